"""Certificates that ``polysub.verify`` checks. docs/reference/certificates.md specifies them."""

import json
from typing import Any

from polysub.errors import InputError, shown
from polysub.geometry.cell import locate
from polysub.geometry.proofs.branch_trees import Stage
from polysub.geometry.search.classification import Classification
from polysub.geometry.search.levels import classify
from polysub.geometry.systems.relations import top_level
from polysub.runtime.files import FilePath, write_atomically
from polysub.runtime.progress import Progress
from polysub.valuations.valuation import Buyer, as_valuation
from polysub.verify.verifier import FORMAT, MAX_DIGITS, MAX_GOODS


def classification_certificate(
    classification: Classification, *, progress: Progress | None = None
) -> dict[str, Any]:
    """A proof that a classification of up to five goods is right and complete.

    It depends on the polyhedra alone, not on the engine that found them.

    >>> from polysub.verify import verify
    >>> verify(classification_certificate(classify(3))).endswith("3 (3 of dimension 6). Orbits: 1.")
    True
    """
    if not isinstance(classification, Classification):
        raise InputError(f"expected the result of classify, not {shown(classification)}")
    goods, most = classification.goods, MAX_GOODS["classification"]
    if goods > most or classification.through_level != top_level(goods):
        raise InputError(f"a certificate needs a classification through every level, of at most {most} goods")
    summary = classification.summary()
    return {
        "format": FORMAT,
        "kind": "classification",
        **{key: summary[key] for key in ("goods", "polyhedra", "orbits", "dimensions", "orbit_sizes")},
        "representatives": [
            {
                "signature": orbit.signature,
                "dimension": orbit.dimension,
                "orbit_size": orbit.size,
                "witness": list(orbit.representative.interior_point.values),
            }
            for orbit in classification.orbits
        ],
        "stages": _stages(classification, progress or (lambda *_: None)),
    }


def _stages(classification: Classification, progress: Progress) -> list[dict[str, Any]]:
    goods, last = classification.goods, classification.through_level
    stages, reached = [], [""]
    for level in range(2, last + 1):
        found = (
            classification if level == last else classify(goods, through_level=level, engine="cdd", jobs=1)
        )
        targets = [orbit.signature for orbit in found.orbits]
        stage, trees = Stage(goods, level, targets), []
        for signature in reached:
            trees.append(stage.tree(signature))
            progress(f"proving S3({level})", len(trees), len(reached))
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
