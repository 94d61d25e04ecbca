import os
import signal

import pytest

from polysub import InputError
from polysub.runtime.processes import process_workers


def test_each_task_comes_back_with_its_result_or_its_error():
    with process_workers(2) as workers:
        assert dict(workers(abs, range(-9, 0))) == {-n: n for n in range(1, 10)}
        assert list(workers(print, [""])) == [("", None)]
        with pytest.raises(ValueError, match="invalid literal"):
            list(workers(int, ["x"]))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_only_a_killed_worker_is_blamed_on_memory():
    with pytest.raises(InputError, match="killed; if memory ran out"), process_workers(1) as workers:
        list(workers(signal.raise_signal, [signal.SIGKILL]))
    with pytest.raises(InputError, match="ended with status 3"), process_workers(1) as workers:
        list(workers(os._exit, [3]))
