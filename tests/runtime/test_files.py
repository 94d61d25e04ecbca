import json
import os
import subprocess
import sys
import zipfile

import pytest

from polysub import InputError
from polysub.runtime.files import atomic_writer, write_atomically


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    write_atomically(tmp_path / "file", "old")
    with pytest.raises(KeyboardInterrupt), atomic_writer(tmp_path / "file") as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("file", "old")]


def test_links_and_permissions_are_kept(tmp_path):
    (tmp_path / "file").touch(mode=0o600)
    (tmp_path / "link").symlink_to(tmp_path / "file")
    write_atomically(tmp_path / "link", "θ")
    assert (tmp_path / "file").read_bytes() == "θ".encode()
    assert (tmp_path / "file").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["missing/file", "."])
def test_a_bad_place_is_named(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        write_atomically(tmp_path / name, "")


@pytest.mark.parametrize("name", ["表" * 80 + ".json", "a" + "😀" * 62, "x" * 255])
def test_any_name_that_the_file_system_takes_can_be_written(tmp_path, name):
    write_atomically(tmp_path / name, "text")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "text")]


@pytest.mark.skipif(sys.platform != "linux", reason="these are Linux's names")
@pytest.mark.parametrize("name", ["/dev/fd/{n}", "/proc/self/fd/{n}", "/proc/thread-self/fd/{n}", "link"])
@pytest.mark.parametrize("mode", ["ab", "wb"])
def test_an_open_descriptor_is_written_to_where_it_stands(tmp_path, name, mode):
    with open(tmp_path / "log", mode, buffering=0) as log:
        (tmp_path / "link").symlink_to(f"/dev/fd/{log.fileno()}")
        log.write(b"before ")
        write_atomically(tmp_path / name.format(n=log.fileno()), "ours ")
        log.write(b"after")
    assert (tmp_path / "log").read_text() == "before ours after"


@pytest.mark.skipif(sys.platform != "linux", reason="these are Linux's names")
def test_an_archive_survives_being_appended(tmp_path):
    with (
        open(tmp_path / "log", "ab") as log,
        atomic_writer(f"/dev/fd/{log.fileno()}") as stream,
        zipfile.ZipFile(stream, "w") as archive,
    ):
        archive.writestr("entry", "text")
    assert zipfile.ZipFile(tmp_path / "log").read("entry") == b"text"


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/stdout")
def test_a_log_keeps_what_it_held(tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with open(tmp_path / "log", "a") as log:
        subprocess.run([sys.executable, "-m", "polysub", "generate", "2", "-o", "/dev/stdout"], stdout=log)
    earlier, *ours = (tmp_path / "log").read_text().splitlines()
    assert (earlier, json.loads("".join(ours))["goods"]) == ("earlier", 2)
