"""Random integers that depend on a key alone: not on the platform, on NumPy's version or on threads."""

from hashlib import shake_128
from itertools import count

import numpy as np

from polysub.valuations.table import Integers, integer_type

_BLOCK = 1 << 16


def uniform_integers(key: str, most: int, length: int) -> Integers:
    """Independent integers, exactly uniform from 0 to ``most``.

    Block n = 0, 1, ... is the SHAKE-128 output for the text "key/n", cut into at most 2^16 little-endian
    words. A word keeps as many low bits as ``most`` has, and is dropped if it then exceeds ``most``.
    """
    bits = most.bit_length()
    width = 4 if bits <= 32 else 8 * -(-bits // 64)
    drawn = np.empty(length, dtype=integer_type(most))
    blocks, filled = count(), 0
    while filled < length:
        stream = shake_128(f"{key}/{next(blocks)}".encode()).digest(width * min(2 * length, _BLOCK))
        words = _words(stream, width) & (1 << bits) - 1
        kept = words[words <= most][: length - filled]
        drawn[filled : filled + len(kept)] = kept
        filled += len(kept)
    return drawn


def _words(stream: bytes, width: int) -> Integers:
    if width <= 8:
        return np.frombuffer(stream, dtype=f"<u{width}")
    starts = range(0, len(stream), width)
    return np.array(
        [int.from_bytes(stream[start : start + width], "little") for start in starts], dtype=object
    )
