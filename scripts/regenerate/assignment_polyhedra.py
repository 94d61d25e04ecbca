"""Find the maximal polyhedra of three to five goods that consist of assignment valuations.

Writes data/assignment-polyhedra.json, or the file given.
"""

import json
import sys
from pathlib import Path
from typing import Any

from polysub import classify
from polysub.paper.assignment_cones import interior_is_assignment
from polysub.runtime.files import write_atomically


def census(goods: int) -> dict[str, Any]:
    """The counts, and the signature and size of each orbit that is counted."""
    found = classify(goods)
    orbits = {o.signature: o.size for o in found.orbits if interior_is_assignment(o.representative)}
    return {
        "goods": goods,
        "all_polyhedra": len(found),
        "all_orbits": len(found.orbits),
        "polyhedra": sum(orbits.values()),
        "orbits": orbits,
    }


if __name__ == "__main__":
    target = sys.argv[1] if sys.argv[1:] else Path(__file__).parents[2] / "data" / "assignment-polyhedra.json"
    counts = [census(goods) for goods in (3, 4, 5)]
    document = {"format": "polysub.assignment-polyhedra/1", "counts": counts}
    write_atomically(target, json.dumps(document, indent=1) + "\n")
    for row in counts:
        print("K = {goods}: {polyhedra:,} of {all_polyhedra:,} polyhedra".format(**row))
