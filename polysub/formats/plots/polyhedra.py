"""The maximal polyhedra of four goods, and which of them share a facet."""

import cmath
import math
from collections import Counter
from itertools import permutations
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from polysub.formats.plots.picture import BLUE, GREY, INK, ORANGE, Picture, styled
from polysub.geometry import Case, classify

if TYPE_CHECKING:
    import networkx as nx

_COLOURS = {1: BLUE, 2: ORANGE}
_PETAL = 0.105  # from a main subcase to the other four
_DISC = 0.168
# Polar coordinates for a third of the discs, chosen so that no edge crosses a disc that it does not end in.
_SEATS = ((0.51, 117), (1.0, -81), (0.72, 65), (0.97, 122), (1.0, 90))


def draw_polyhedra() -> Picture:
    classification = classify(4)
    graph = classification.adjacency_graph()
    cases = {polyhedron.signature: polyhedron.case for polyhedron in classification if polyhedron.case}
    centres = {signature: _centre(case) for signature, case in cases.items()}
    at = _positions(graph, cases, centres)
    with styled():
        picture = Picture(figsize=(6.5, 6.5))
        axes = picture.add_axes((0, 0, 1, 1), xlim=(-1.33, 1.33), ylim=(-1.28, 1.28), aspect="equal")
        axes.set_axis_off()
        for within, colour, width in ((False, GREY, 0.4), (True, INK, 0.8)):
            ends = [(at[p], at[q]) for p, q in graph.edges if (centres[p] == centres[q]) == within]
            segments = [[(end.real, end.imag) for end in pair] for pair in ends]
            axes.add_collection(LineCollection(segments, colors=colour, linewidths=width, zorder=1 + within))
        ink = [at[p] + (at[q] - at[p]) * n / 20 for p, q in graph.edges for n in range(21)]
        rims = [
            centre + cmath.rect(1.5 * _DISC, n / 3) for centre in set(centres.values()) for n in range(19)
        ]
        for signature, case in cases.items():
            _draw_node(axes, at[signature], case)
            if case.subcase == "main":
                others = [spot for spot in rims if abs(abs(spot - at[signature]) - 1.5 * _DISC) > 1e-9]
                _label_disc(axes, at[signature], case, ink + others)
        axes.legend(handles=_keys(graph, cases), loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=3)
    return picture


def _centre(case: Case) -> complex:
    """The middle of a case's disc. Turning the picture by a third permutes goods 1 to 3.

    Each way to split the goods in two pairs has five discs: the four of Case 1 with such a pair as {k,l},
    and that of Case 2 whose larger δ's are those pairs.
    """
    i, j, k, _ = case.labelling
    pair = {i, j} if case.number == 1 else {i, k}
    partner = min(pair if 4 in pair else {1, 2, 3} - pair)  # of good 4
    seat = (4, partner, (partner + 1) % 3 + 1, partner % 3 + 1).index(i) if case.number == 1 else 4
    radius, degrees = _SEATS[seat]
    return cmath.rect(radius, math.radians(degrees - 120 * (partner - 1)))


def _positions(
    graph: "nx.Graph[str]", cases: dict[str, Case], centres: dict[str, complex]
) -> dict[str, complex]:
    """Seat each disc's four outer subcases so that their edges are short."""
    at = dict(centres)
    discs = [
        [s for s in cases if centres[s] == centres[main] and s != main]
        for main in cases
        if cases[main].subcase == "main"
    ]
    for petals in discs * 3:
        centre = centres[petals[0]]
        seats = [
            centre + cmath.rect(_PETAL, cmath.phase(centre) + cmath.pi * (n / 2 + 1 / 4)) for n in range(4)
        ]

        def cost(order: tuple[complex, ...], petals: list[str] = petals) -> float:
            trial = at | dict(zip(petals, order, strict=True))
            # A pair of petals across the disc would hide its edge behind the main subcase.
            hidden = sum(
                abs(trial[p] - trial[q]) > 1.5 * _PETAL for p in petals for q in graph[p] if q in petals
            )
            lengths = sum(abs(trial[p] - trial[q]) for p in petals for q in graph[p])
            return round(100 * hidden + lengths, 6)  # rounded, so that ties break alike on every machine

        at.update(zip(petals, min(permutations(seats), key=cost), strict=True))
    return at


def _draw_node(axes: Axes, spot: complex, case: Case) -> None:
    colour, main = _COLOURS[case.number], case.subcase == "main"
    face = colour if main else "white"
    axes.plot(spot.real, spot.imag, "o", ms=10.5, mfc=face, mec=colour, mew=1.4, zorder=3)
    if not main:
        axes.text(
            spot.real, spot.imag, case.subcase, size=7, style="italic", ha="center", va="center_baseline"
        )
        return
    axes.add_patch(Circle((spot.real, spot.imag), _DISC, facecolor=f"{colour}24", lw=0, zorder=0))


def _label_disc(axes: Axes, centre: complex, case: Case, ink: list[complex]) -> None:
    """Write the labelling beside its disc, as far from other ink as it can be."""
    around = (cmath.rect(1, cmath.pi * n / 12) for n in range(24))
    spots = [centre + complex(d.real * (_DISC + 0.085), d.imag * (_DISC + 0.05)) for d in around]
    spot = max(spots, key=lambda spot: round(min(abs(spot - other) for other in ink), 6))
    text = "".join(map(str, case.labelling))
    box = {"facecolor": "white", "lw": 0, "pad": 0.5}
    axes.text(spot.real, spot.imag, text, size=7.5, ha="center", va="center", bbox=box)


def _keys(graph: "nx.Graph[str]", cases: dict[str, Case]) -> list[Line2D]:
    counts = Counter(case.number for case in cases.values())
    return [
        *(
            Line2D([], [], ls="", marker="o", ms=8, color=colour, label=f"Case {n}: {counts[n]} polyhedra")
            for n, colour in _COLOURS.items()
        ),
        Line2D([], [], ls="", marker="o", ms=8, color=GREY, label="main subcase"),
        Line2D([], [], ls="", marker="o", ms=8, color=GREY, mfc="white", label="subcase i, j, k or l"),
        Line2D([], [], color=GREY, lw=0.8, label=f"shared facet: {graph.number_of_edges()} pairs"),
        Line2D([], [], ls="", marker="o", ms=11, mew=0, color=f"{GREY}44", label="one labelling ijkl"),
    ]
