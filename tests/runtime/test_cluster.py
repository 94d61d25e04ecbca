"""Real Dask schedulers and workers on the loopback interface, some of them unfit."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import polysub
from polysub.geometry import load_classification

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

FIVE_GOODS = Path(__file__).parents[2] / "data" / "k5"
RUN = [sys.executable, "-m", "polysub", "classify", "5", "--engine", "cdd", "--scheduler"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
NO_POLYSUB = "raise ModuleNotFoundError(\"No module named 'polysub'\")"


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def dask(program, *arguments, folder, polysub_is=None):
    """A Dask process. ``polysub_is`` is the text of a module that hides the installed polysub from it."""
    folder.mkdir()
    if polysub_is:
        (folder / "polysub.py").write_text(polysub_is)
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments, *LOOPBACK]
    return running(command, cwd=folder, stderr=subprocess.DEVNULL)


def worker(address, **options):
    return dask("worker", address, "--no-nanny", "--nthreads", "1", **options)


@contextmanager
def scheduler(**options):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    with (
        dask("scheduler", "--port", str(port), **options) as process,
        distributed.Client(address, timeout=120, set_as_default=False) as client,
    ):
        yield address, process, client


@pytest.fixture
def client():
    """Connected to a scheduler in this process, which has no workers."""
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=0, **options) as cluster, distributed.Client(cluster) as client:
        yield client


def test_a_cluster_classifies_another_system(tmp_path, client):
    with worker(address := client.scheduler.address, folder=tmp_path / "a"):
        client.wait_for_workers(1, timeout=120)
        assert len(polysub.classify(6, levels=3, positive=True, engine="cdd", scheduler=address)) == 48


@pytest.mark.slow
def test_a_cluster_survives_the_loss_of_a_worker(tmp_path, client):
    address = client.scheduler.address
    with worker(address, folder=tmp_path / "a") as lost, worker(address, folder=tmp_path / "b") as kept:

        def report(stage, done, total):
            if stage.startswith("S3(4)") and done == 10:
                assert all(client.processing().values())
                lost.kill()

        client.wait_for_workers(2, timeout=120)
        found = polysub.classify(5, engine="cdd", scheduler=address, progress=report)
        assert (lost.poll(), kept.poll()) == (-signal.SIGKILL, None)
    assert found == load_classification(FIVE_GOODS)


def test_a_worker_with_another_version_is_named_on_connecting(tmp_path, client):
    with worker(client.scheduler.address, folder=tmp_path / "a", polysub_is="__version__ = '0.1.0'"):
        client.wait_for_workers(1, timeout=120)
        with pytest.raises(polysub.InputError, match=r"worker at tcp://127\S+ has polysub 0\.1\.0: install"):
            polysub.classify(4, scheduler=client.scheduler.address)


def test_a_run_says_that_it_waits_and_names_a_late_worker_that_lacks_polysub(tmp_path, client):
    address = client.scheduler.address
    with running([*RUN, address], stderr=subprocess.PIPE, text=True) as run:
        assert run.stderr.readline() == f"polysub: waiting for workers: the scheduler at {address} has none\n"
        with worker(address, folder=tmp_path / "a", polysub_is=NO_POLYSUB):
            (line,) = run.communicate(timeout=120)[1].splitlines()
    assert run.returncode == 2
    assert "worker" in line and "No module named 'polysub'" in line


def test_a_scheduler_that_lacks_polysub_is_named(tmp_path):
    with (
        scheduler(folder=tmp_path / "a", polysub_is=NO_POLYSUB) as (address, _, _),
        pytest.raises(polysub.InputError, match=r"scheduler at \S+ cannot import polysub \(No module named"),
    ):
        polysub.classify(4, scheduler=address)


def test_an_older_scheduler_is_not_called_unreachable(client, monkeypatch):
    """Dask 2024.8 does not know an argument that later clients send on connecting."""
    handlers = client.cluster.scheduler.handlers
    monkeypatch.setitem(handlers, "versions", lambda: {"packages": {"distributed": "2024.1.0"}})
    monkeypatch.setitem(handlers, "identity", lambda unknown_to_the_client: None)
    with pytest.raises(polysub.InputError, match=r"has Dask 2024\.1\.0, which does not work with"):
        polysub.classify(4, scheduler=client.scheduler.address)


def test_a_malformed_address_gets_one_line():
    run = subprocess.run([*RUN, "127.0.0.1:abc"], capture_output=True, text=True)
    assert (run.returncode, len(run.stderr.splitlines())) == (2, 1)


def test_the_loss_of_the_scheduler_gets_one_line(tmp_path):
    with scheduler(folder=tmp_path / "a") as (address, _, client):
        run = subprocess.Popen([*RUN, address], stderr=subprocess.PIPE, text=True)
        while run.poll() is None and not client.run_on_scheduler(
            lambda dask_scheduler: len(dask_scheduler.tasks)
        ):
            time.sleep(0.01)
    waiting, *lines = run.communicate(timeout=60)[1].splitlines()
    assert run.returncode == 2 and "waiting for workers" in waiting
    assert lines == [f"polysub: the connection to the Dask scheduler at {address} was lost"]
