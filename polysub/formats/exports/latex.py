"""Tables in LaTeX. Each is a fragment to ``\\input``, which names the packages that it needs."""

import re
from collections import Counter
from collections.abc import Sequence

from polysub.errors import InputError, shown
from polysub.formats.exports.bounds import AnyBounds, bounds_table
from polysub.formats.exports.latex_text import CHARACTER, CHARACTER_DEFINITION, typeset
from polysub.geometry import Classification, Polyhedron
from polysub.geometry.polyhedra.cases import SUBCASES
from polysub.geometry.polyhedra.conditions import theta_equalities
from polysub.valuations import Buyer, as_valuation
from polysub.valuations.bundles import good_text, members
from polysub.valuations.exact import Exact, number_text

FORMAT = "polysub.latex/1"

_MOST_GOODS = 12
_ROWS_ON_A_PAGE = 40
_SYMBOLS = {"δ": r"\delta", "θ": r"\theta", "μ": r"\mu"}


def to_latex(subject: Buyer | Polyhedron | Classification | Sequence[AnyBounds]) -> str:
    """A table of a valuation's values, a polyhedron's conditions, a classification, or dimension bounds.

    >>> from polysub import Valuation
    >>> print(to_latex(Valuation.from_values([0, "1/2"], names=["R&D"])), end="")
    % polysub.latex/1: needs \\usepackage{booktabs}
    \\begin{tabular}{lr}
    \\toprule
    bundle $A$ & $v(A)$ \\\\
    \\midrule
    $\\emptyset$ & $0$ \\\\
    \\{R\\&D\\} & $1/2$ \\\\
    \\bottomrule
    \\end{tabular}
    """
    if isinstance(subject, Buyer):
        return _values(subject)
    if isinstance(subject, Polyhedron):
        title = str(subject.case or f"signature {subject.signature or '(empty)'}")
        own = subject._system.kind == "coordinates"  # its names are a user's text
        return _table("l", [title], [[(_text if own else _formula)(each)] for each in subject.conditions])
    if isinstance(subject, Classification):
        return _cases(subject) if subject.orbits[0].representative.case else _census(subject)
    if isinstance(subject, Sequence) and subject and all(isinstance(row, AnyBounds) for row in subject):
        columns, header, rows = bounds_table(subject)
        cells = [[cell if isinstance(cell, str) else _number(cell) for cell in row] for row in rows]
        return _table(columns, header, cells)
    raise InputError(f"there is no LaTeX table for {shown(subject)}")


def _values(buyer: Buyer) -> str:
    if buyer.goods > _MOST_GOODS:
        raise InputError(f"a LaTeX table lists up to {_MOST_GOODS} goods, not {buyer.goods}")
    valuation, rows = as_valuation(buyer), []
    for bundle in sorted(range(len(valuation.values)), key=lambda b: (b.bit_count(), members(b))):
        goods = ", ".join(typeset(good_text(good, valuation.names)) for good in members(bundle))
        rows.append([rf"\{{{goods}\}}" if bundle else r"$\emptyset$", _number(valuation.values[bundle])])
    return _table("lr", ["bundle $A$", "$v(A)$"], rows)


def _census(classification: Classification) -> str:
    rows = [(dimension, size, n, size * n) for (dimension, size), n in classification.census.items()]
    total = ["total", "", _number(len(classification.orbits)), _number(len(classification))]
    header = ["dimension", "orbit size", "orbits", "polyhedra"]
    return _table("rrrr", header, [*(list(map(_number, row)) for row in rows), total])


def _cases(classification: Classification) -> str:
    named = [(polyhedron.case, polyhedron) for polyhedron in classification.polyhedra if polyhedron.case]
    counts = Counter(case.name for case, _ in named)
    rows = []
    for case, polyhedron in sorted(named, key=lambda pair: (pair[0].number, SUBCASES.index(pair[0].subcase))):
        if case.labelling == (1, 2, 3, 4):
            equalities = map(_formula, theta_equalities(4, polyhedron.equalities))
            counted = map(_number, (counts[case.name], polyhedron.dimension))
            rows.append([case.name, *counted, ", ".join(equalities)])
    header = ["subcase", "polyhedra", "dimension", r"equalities in $\theta$, for $(i,j,k,l) = (1,2,3,4)$"]
    return _table("lrrl", header, rows)


def _formula(condition: str) -> str:
    text = re.sub("([δθμ])([0-9]+)", lambda match: f"{_SYMBOLS[match[1]]}_{{{match[2]}}}", condition)
    return "$" + text.replace("≥", r"\geq") + "$"


def _text(condition: str) -> str:
    return r" $\geq$ ".join(map(typeset, condition.split(" ≥ ")))


def _number(number: Exact) -> str:
    if isinstance(number, int):
        return f"${number:,}$".replace(",", "{,}")
    return f"${min(str(number), number_text(number), key=len)}$"


def _table(columns: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    long = len(rows) > _ROWS_ON_A_PAGE
    environment = "longtable" if long else "tabular"
    head, *body = (" & ".join(cells) + r" \\" for cells in (header, *rows))
    lines = [
        rf"% {FORMAT}: needs \usepackage{{booktabs{',longtable' * long}}}",
        rf"\begin{{{environment}}}{{{columns}}}",
        r"\toprule",
        head,
        r"\midrule" + r"\endhead" * long,
        *body,
        r"\bottomrule",
        rf"\end{{{environment}}}",
    ]
    if any(CHARACTER in line for line in body):
        lines.insert(1, CHARACTER_DEFINITION)
    return "\n".join(lines) + "\n"
