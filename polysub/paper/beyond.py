"""Classifications and families that go beyond the paper. The figures are those of the manual."""

import json
from importlib.resources import files
from typing import Any

import polysub
from polysub.paper import speckles, structure
from polysub.paper.claims import BEYOND, EXHAUSTIVE, PROOF, Finding, claim, verified

_ABSENT = "Not in the paper."
_SIX_GOODS = {21: 3_569_776_920, 22: 1_379_025, 23: 2_430}


def _stored(name: str) -> Any:
    """One of the extracts for six goods, which ship inside the package."""
    return json.loads(files("polysub.geometry.search").joinpath("k6", f"{name}.json").read_bytes())


@claim(BEYOND, "Five goods", _ABSENT, EXHAUSTIVE)
def five_goods() -> Finding:
    found = polysub.classify(5)
    text = f"{structure.by_dimension(found.dimensions)}, in {len(found.orbits)} orbits"
    return Finding(text, (found.dimensions, len(found.orbits)) == ({15: 49_245}, 580))


@claim(BEYOND, "Five goods, certified", _ABSENT, PROOF, heavy=True)
def five_goods_certified() -> Finding:
    return structure.certified(5, {15: 49_245})


@claim(BEYOND, "Six goods", _ABSENT, "read from stored data; --full recomputes it", "cited")
def six_goods() -> Finding:
    summary = _stored("summary")
    dimensions = {int(dimension): count for dimension, count in summary["dimensions"].items()}
    return Finding(
        f"{structure.by_dimension(dimensions)}, in {summary['orbits']:,} orbits", dimensions == _SIX_GOODS
    )


@claim(BEYOND, "Six goods, recomputed", _ABSENT, EXHAUSTIVE, heavy=True)
def six_goods_recomputed() -> Finding:
    found = polysub.classify(6)
    text = f"{len(found):,} polyhedra, with SHA-256 {found.checksum[:16]}…"
    return Finding(text, found.dimensions == _SIX_GOODS and found.checksum == _stored("summary")["sha256"])


@claim(BEYOND, "The largest cell of six goods", _ABSENT, f"{PROOF}, read from stored data and verified")
def largest_cell() -> Finding:
    certificate = _stored("largest-cell")
    text = f"dimension {certificate['dimension']}"
    return verified("cell-6", certificate, text, certificate["dimension"] == max(_SIX_GOODS))


@claim(BEYOND, "The Z-channel family for 8 goods", "Its general bound is 31.", PROOF)
def z_channel_eight() -> Finding:
    return speckles.certified(8, "zchannel", 49)


@claim(BEYOND, "The Z-channel family for 9 goods", "Its general bound is 46.", PROOF)
def z_channel_nine() -> Finding:
    return speckles.certified(9, "zchannel", 78)


@claim(BEYOND, "The Z-channel family for 16 goods", "Its bound is 2,727.", PROOF)
def z_channel_sixteen() -> Finding:
    return speckles.certified(16, "zchannel", 4_067)


@claim(BEYOND, "The Z-channel family for 24 goods", "Its bound is 424,607.", PROOF)
def z_channel_twenty_four() -> Finding:
    return speckles.certified(24, "zchannel", 671_149)
