"""The certificates that come with the package, compressed, in the folder ``proofs``."""

import json
import lzma
from functools import cache
from pathlib import Path
from typing import Any

from polysub.verify.verifier import MAX_GOODS

FOLDER = Path(__file__).with_name("proofs")
MOST_GOODS_CERTIFIED = MAX_GOODS["upper-bound"]


def path_of(goods: int) -> Path:
    return FOLDER / f"upper-bound-{goods}.json.xz"


def stored_certificate(goods: int) -> dict[str, Any]:
    """A fresh copy of the certificate for so many goods."""
    certificate: dict[str, Any] = json.loads(lzma.decompress(path_of(goods).read_bytes()))
    return certificate


@cache
def stored_dimension(goods: int) -> int:
    """The bound that a certificate claims. It stands on a line near the head, so the rest is not unpacked."""
    with lzma.open(path_of(goods), "rt") as lines:
        claim = next(line for line in lines if line.startswith('"dimension":'))
    return int(claim.partition(":")[2].rstrip(",\n"))
