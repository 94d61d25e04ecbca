"""A classification as a folder. The files are specified in docs/reference/classification.md."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.geometry.polyhedra.polyhedron import Polyhedron
from polysub.geometry.search import records
from polysub.geometry.search.classification import Classification, Orbit
from polysub.geometry.systems.relations import MOST_GOODS, top_level
from polysub.geometry.systems.system import System
from polysub.runtime.files import FilePath, atomic_writer, write_atomically

FORMAT, LISTING_FORMAT = "polysub.classification", "polysub.polyhedra"
MANIFEST, ORBITS, LISTING = "classification.json", "orbits.bin", "polyhedra.json"

_MOST_HEADER_BYTES = 1 << 20
_MOST_ORBITS_LISTED = 10_000
_MOST_GOODS_WHOLE = 4


def save(classification: Classification, folder: Path) -> None:
    """Write the files. The manifest comes last, so a folder that has one is complete."""
    with atomic_writer(folder / ORBITS) as stream:
        stream.write(classification._records.data)
    if len(classification.orbits) <= _MOST_ORBITS_LISTED:
        write_atomically(folder / LISTING, listing(classification.system, classification.orbits))
    write_atomically(folder / MANIFEST, manifest(classification))


def header(name: str, system: System) -> dict[str, Any]:
    """How a file starts. Version 1 of each format is for S_K, and version 2 for the other systems."""
    return {"format": f"{name}/{1 if system.kind == 'substitutes' else 2}", **system.description}


def manifest(classification: Classification) -> str:
    """The text of ``classification.json``."""
    summary = classification.summary()
    census = summary.pop("census")
    return _json_by_line({**header(FORMAT, classification.system), **summary}, {"census": census})


def listing(system: System, orbits: Iterable[Orbit]) -> str:
    """The text of ``polyhedra.json``: the orbits, and for S_K up to four goods every polyhedron in full."""
    orbits = list(orbits)
    lists = {"orbits": [{"signature": o.signature, "dimension": o.dimension, "size": o.size} for o in orbits]}
    if system.kind == "substitutes" and system.goods <= _MOST_GOODS_WHOLE:
        lists["polyhedra"] = [
            {"orbit": number, **details(polyhedron)}
            for number, orbit in enumerate(orbits)
            for polyhedron in orbit.representative.orbit()
        ]
    return _json_by_line(header(LISTING_FORMAT, system), lists)


def details(polyhedron: Polyhedron) -> dict[str, Any]:
    """All that is known of a polyhedron, ready for JSON."""
    return {
        "signature": polyhedron.signature,
        "case": str(polyhedron.case) if polyhedron.case else None,
        "dimension": polyhedron.dimension,
        "conditions": polyhedron.conditions,
        "interior_point": polyhedron.interior_point.values[:],
        "equalities": polyhedron.equalities,
        "facets": polyhedron.facets,
        "rays": polyhedron.rays,
    }


def _json_by_line(plain: dict[str, Any], lists: dict[str, list[Any]]) -> str:
    """One line per key and per list entry, so that the file can be read and compared."""
    parts = [f' "{key}": {json.dumps(value)}' for key, value in plain.items()]
    for key, entries in lists.items():
        lines = ",\n".join(f"  {json.dumps(entry, ensure_ascii=False)}" for entry in entries)
        parts.append(f' "{key}": [\n{lines}\n ]')
    return "{\n" + ",\n".join(parts) + "\n}\n"


def read_header(path: Path, name: str = FORMAT) -> tuple[System, dict[str, Any]]:
    """The system that a small JSON file of the format ``name`` describes, and all its keys."""
    try:
        with path.open("rb") as stream:
            keys = json.loads(stream.read(_MOST_HEADER_BYTES))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged ({error}); remove it") from None
    found = keys.get("format") if isinstance(keys, dict) else None
    if found not in (f"{name}/1", f"{name}/2"):
        raise InputError(
            f"{path} has the format {shown(found)}, and this version reads {name}/1 and {name}/2"
        )
    if found.endswith("1"):
        goods = whole_number(keys.get("goods"), f'{path}: "goods"', 1, MOST_GOODS)
        whole_number(keys.get("through_level"), f'{path}: "through_level"', 1, top_level(goods))
    try:
        system = System.from_description(keys)
    except InputError as error:
        raise InputError(f"{path} is damaged: {error}") from None
    if any(keys.get(key) != value for key, value in header(name, system).items()):
        raise InputError(f"{path} is damaged: it does not describe its system as {found} does")
    return system, keys


def load_classification(folder: FilePath) -> Classification:
    """Open what ``classify(…, output=folder)`` saved, and check its checksum and counts.

    The orbits stay on disk and are read as they are needed.
    """
    (system, keys), path = read_header(Path(folder, MANIFEST)), Path(folder, ORBITS)
    width = records.layout(system).width
    try:
        packed = np.memmap(path, np.uint8, "r").reshape(-1, width)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{path} is damaged: it does not hold whole records") from None
    classification = Classification._of(system, np.asarray(packed))
    keys.setdefault("lineality", classification.lineality)  # version 1 may lack it
    for key, value in classification.summary().items():
        if keys.get(key) != value:
            raise InputError(f'{path} does not match "{key}" in {MANIFEST}: one of them is damaged')
    return classification
