"""The paper's loops in C, for other scripts to call. The C file is built on first use, with $CC or cc."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# The check adds two entries at a time.
_LARGEST_CHECKED = 1 << 61


@cache
def _library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        built, source = Path(folder, "literal_loops.so"), Path(__file__).with_suffix(".c")
        subprocess.run(
            [os.environ.get("CC", "cc"), "-O3", "-shared", "-fPIC", "-o", built, source], check=True
        )
        return ctypes.CDLL(str(built))


def _pointer(array: NDArray[np.int64]) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def literal_check(values: NDArray[np.integer]) -> bool:
    """Whether a table of integers is nondecreasing, submodular and satisfies S3."""
    if max(int(values.max()), -int(values.min())) > _LARGEST_CHECKED:
        raise OverflowError("the C loops add in 64 bits")
    table = np.ascontiguousarray(values, dtype=np.int64)
    return bool(_library().literal_check(len(table).bit_length() - 1, _pointer(table)))


def literal_repair(
    theta: NDArray[np.integer], mu: NDArray[np.integer]
) -> tuple[NDArray[np.int64], NDArray[np.int64], list[int]]:
    """θ and μ after Steps 2 and 3, and the sweeps at levels 2 to K. Nothing guards against overflow."""
    new_theta, new_mu = np.array(theta, dtype=np.int64), np.array(mu, dtype=np.int64)
    sweeps = np.zeros(len(mu) + 1, dtype=np.int64)
    _library().literal_repair(len(mu), _pointer(new_theta), _pointer(new_mu), _pointer(sweeps))
    return new_theta, new_mu, sweeps[2:].tolist()
