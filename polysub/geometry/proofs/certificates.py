"""Certificates that ``polysub.verify`` checks. docs/reference/certificates.md specifies them."""

import json
from typing import Any

from polysub.errors import InputError, shown
from polysub.geometry.cell import locate
from polysub.geometry.polyhedra.tables import table_of
from polysub.geometry.proofs.branch_trees import Stage
from polysub.geometry.search import records
from polysub.geometry.search.classification import Classification
from polysub.geometry.search.engines import cdd_engine
from polysub.geometry.search.estimate import size_of
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.system import System
from polysub.runtime.files import FilePath, write_atomically
from polysub.runtime.progress import Progress
from polysub.valuations.valuation import Buyer, as_valuation
from polysub.verify import verifier
from polysub.verify.verifier import FORMAT, MAX_DIGITS

MOST_GOODS, MOST_POLYHEDRA, MOST_RELATIONS = 5, 100_000, 500


def classification_certificate(
    classification: Classification, *, progress: Progress | None = None
) -> dict[str, Any]:
    """A proof that a classification is right and complete, for S_K up to five goods and for small systems.

    It depends on the polyhedra alone, not on the engine that found them.

    >>> from polysub import classify
    >>> from polysub.verify import verify
    >>> verify(classification_certificate(classify(3))).endswith("3 (3 of dimension 6). Orbits: 1.")
    True
    """
    if not isinstance(classification, Classification):
        raise InputError(f"expected the result of classify, not {shown(classification)}")
    system, summary = classification.system, classification.summary()
    refuse_uncertifiable(system, len(classification))
    return {
        "format": FORMAT,
        "kind": "classification",
        **_described(system),
        **{key: summary[key] for key in ("polyhedra", "orbits", "dimensions", "orbit_sizes")},
        "representatives": [
            {
                "signature": orbit.signature,
                "dimension": orbit.dimension,
                "orbit_size": orbit.size,
                "witness": list(table_of(system, orbit.representative.interior_point)),
            }
            for orbit in classification.orbits
        ],
        "stages": _stages(classification, progress or (lambda *_: None)),
    }


def refuse_uncertifiable(system: System, polyhedra: int | None = None) -> None:
    """Refuse a system whose classification gets no certificate. By default its size is sampled."""
    if system.kind == "substitutes":
        if system.goods > MOST_GOODS:
            raise InputError(
                f"a classification is certified for up to {MOST_GOODS} goods, not {system.goods}"
            )
        if system != System.substitutes(system.goods):
            raise InputError("a certificate needs a classification through every level")
        return
    if len(system.relations) > MOST_RELATIONS:
        raise InputError(
            f"a certificate takes up to {MOST_RELATIONS} relations, and {system.name} has"
            f" {len(system.relations):,}"
        )
    try:
        _as_read(system)
    except verifier.Unreadable as error:
        raise InputError(f"{system.name} is too large for a certificate: {error}") from None
    count = (size_of(system) or {}).get("polyhedra", 0) if polyhedra is None else polyhedra
    if count > MOST_POLYHEDRA:
        raise InputError(
            f"a certificate takes up to {MOST_POLYHEDRA:,} maximal polyhedra, and {system.name} has"
            f" {'about ' * (polyhedra is None)}{count:,}"
        )


def _described(system: System) -> dict[str, Any]:
    """The keys from which the verifier builds a system and its group."""
    if system.kind == "substitutes":
        return {"goods": system.goods}
    keys = system.description
    if system.kind == "coordinates":
        relations = [[n for term in relation.terms for n in term] for relation in system.relations]
        keys = {"goods": system.goods, "relations": relations + list(map(list, system.equations))}
    return keys | {"symmetries": [[good + 1 for good in each] for each in system.generators]}


def _as_read(system: System) -> tuple[verifier.System, verifier.Relabellings]:
    if system.goods > (most := verifier.MAX_GOODS["classification"]):
        raise verifier.Unreadable(f"it may have {most} goods or coordinates")
    read = verifier.read_system(system.goods, _described(system))
    generators = [[good + 1 for good in each] for each in system.generators]
    return read, verifier.relabellings(system.goods, read, generators)


def _stages(classification: Classification, progress: Progress) -> list[dict[str, Any]]:
    whole, group = _as_read(classification.system)
    stages, reached = [], [""]
    for level, system in enumerate(classification.system.stages[1:], 2):
        if system == classification.system:
            targets = [orbit.signature for orbit in classification.orbits]
        else:
            found = records.merge([cdd_engine.refine(system, symmetry.stack(reached, len(reached[0])))])
            targets = symmetry.to_signatures(records.layout(system).digits(found))
        stage, trees = Stage(system, targets, whole, group), []
        for signature in reached:
            trees.append(stage.tree(signature))
            name = f"S3({level})" if system.pointed else f"stage {level - 1}"
            progress(f"proving {name}", len(trees), len(reached))
        stages.append({"targets": targets, "trees": trees})
        reached = targets
    return stages


def cell_certificate(valuation: Buyer) -> dict[str, Any]:
    """A proof that a valuation of up to 12 goods is a substitute valuation, and of its cell's dimension.

    >>> from polysub import Valuation
    >>> cell_certificate(Valuation.from_values([0, 1, 1, 1, 1, 1, 1, 1]))["dimension"]
    5
    """
    location, valuation = locate(valuation), as_valuation(valuation)
    if max(valuation.values.bound, valuation.values.denominator) >= 10**MAX_DIGITS:
        raise InputError(
            f"over their common denominator a certificate's values are limited to {MAX_DIGITS} digits"
        )
    return {
        "format": FORMAT,
        "kind": "cell",
        "goods": valuation.goods,
        "dimension": location.cell_dimension,
        "denominator": valuation.values.denominator,
        "numerators": valuation.values.numerators.tolist(),
        "signature": location.signature,
    }


def certificate_text(certificate: dict[str, Any]) -> str:
    """Compact JSON with one top-level key a line, so that the claims can be read at the head of the file."""
    lines = (
        f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'))}" for key, value in certificate.items()
    )
    return "{" + ",\n".join(lines) + "}\n"


def write_certificate(certificate: dict[str, Any], path: FilePath) -> None:
    """Save a certificate atomically."""
    write_atomically(path, certificate_text(certificate))
