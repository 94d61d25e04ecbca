"""δ graphs: a valuation's own, and the paper's two cases for four goods (section 3.4)."""

import cmath
from collections.abc import Mapping
from decimal import Context, Decimal
from itertools import combinations

from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon

from polysub.formats.exports.delta_graph import DeltaGraph, delta_graph
from polysub.formats.plots.picture import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, Picture, styled
from polysub.formats.writing.names import refuse_non_characters
from polysub.geometry import classify
from polysub.valuations import Valuation
from polysub.valuations.bundles import BundleLike, bundle_text, good_text
from polysub.valuations.exact import Exact, decimal_text

_Pair = tuple[int, int]
_LEVELS = (GREY, BLUE, ORANGE, GREEN, PURPLE, SKY, INK)
_ROOM = {2: 14, 3: 12, 4: 7, 5: 3}  # characters that fit on an edge, by number of goods; else a key is drawn


def draw_delta(valuation: Valuation, given: BundleLike | None) -> Picture:
    refuse_non_characters(valuation.names)
    graph, names = delta_graph(valuation, given), valuation.names
    labels = {pair: _short(delta) for pair, delta in graph.deltas.items()}
    labelled = max(map(len, labels.values())) <= _ROOM.get(len(graph.goods), 0)
    with styled():
        picture = Picture(figsize=(3.4, 3.4) if len(graph.goods) <= 5 else (5, 5))
        axes = picture.add_subplot()
        _draw(axes, graph, {good: good_text(good, names) for good in graph.goods}, labels if labelled else {})
        base = _cut(bundle_text(graph.given, names), 60)
        axes.set_title(f"δ(i, j | A) for A = {base}" if graph.given else "δ(i, j)", parse_math=False)
        if keys := _faults(graph):
            axes.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0))
        if not labelled:
            _explain_levels(picture, axes, sorted(set(graph.deltas.values())))
    return picture


def draw_cases() -> Picture:
    mains = {
        polyhedron.case.number: polyhedron.interior_point
        for polyhedron in classify(4).polyhedra
        if polyhedron.case and (polyhedron.case.subcase, polyhedron.case.labelling) == ("main", (1, 2, 3, 4))
    }
    with styled():
        picture = Picture(figsize=(6, 2.9))
        for number, order in ((1, "a ≤ b ≤ c"), (2, "a ≤ min{b, c}")):
            graph = delta_graph(mains[number], 0)
            least = min(graph.deltas.values())
            # In Case 2 the paper calls the two larger edges b and c even where they are equal.
            rank = {pair: 0 for pair, delta in graph.deltas.items() if delta == least}
            larger = sorted(
                graph.deltas.keys() - rank.keys(), key=lambda p: (graph.deltas[p] * (number == 1), p)
            )
            rank |= {pair: 1 + (pair == larger[-1]) for pair in larger}
            axes = picture.add_subplot(1, 2, number)
            labels = {pair: "abc"[level] for pair, level in rank.items()}
            _draw(axes, DeltaGraph(0, graph.goods, dict(rank), None), dict(enumerate("ijkl", 1)), labels)
            axes.set_title(f"Case {number}: {order}")
    return picture


def _draw(axes: Axes, graph: DeltaGraph, names: Mapping[int, str], labels: Mapping[_Pair, str]) -> None:
    count = len(graph.goods)
    first = cmath.pi / 2 + (cmath.pi / count if count % 2 == 0 else 0)
    at = {good: cmath.rect(1, first - 2 * cmath.pi * n / count) for n, good in enumerate(graph.goods)}
    levels = sorted(set(graph.deltas.values()))
    if graph.violated:
        corners = [(at[good].real, at[good].imag) for good in graph.violated]
        axes.add_patch(Polygon(corners, facecolor=f"{RED}26", edgecolor=f"{RED}70", lw=7, joinstyle="round"))
    for i, j in sorted(combinations(graph.goods, 2), key=graph.deltas.__getitem__):
        delta = graph.deltas[i, j]
        colour, width = _stroke(levels.index(delta), len(levels))
        style = "--" if delta < 0 else "-"
        axes.plot([at[i].real, at[j].real], [at[i].imag, at[j].imag], style, color=colour, lw=width)
        if (i, j) in labels:
            crossing = abs(at[i] + at[j]) < 1e-9 and count > 2
            spot = at[i] + (at[j] - at[i]) * (0.29 if crossing else 0.5)
            box = {"boxstyle": "round,pad=0.22", "facecolor": "white", "edgecolor": colour, "lw": 0.6}
            axes.text(spot.real, spot.imag, labels[i, j], ha="center", va="center", bbox=box)
    inside = all(len(name) <= 2 for name in names.values())
    for good, spot in at.items():
        face, size = ("white", 19) if inside else (INK, 6)
        axes.plot(spot.real, spot.imag, "o", ms=size, mfc=face, mec=INK, zorder=4)
        name = _cut(names[good], 40)
        side = "center" if inside or abs(spot.real) < 0.01 else "left" if spot.real > 0 else "right"
        spot *= 1 if inside else 1.12
        # Not parsed, since a good may be called "$5 or $6".
        axes.text(spot.real, spot.imag, name, ha=side, va="center_baseline", zorder=5, parse_math=False)
    xs, ys = [spot.real for spot in at.values()], [spot.imag for spot in at.values()]
    axes.set(xlim=(min(xs) - 0.2, max(xs) + 0.2), ylim=(min(ys) - 0.2, max(ys) + 0.2), aspect="equal")
    axes.set_axis_off()


def _stroke(level: int, levels: int) -> tuple[str, float]:
    """Equal δ's look alike, and a larger one is thicker, so that the picture survives in grey."""
    share = level / max(levels - 1, 1)
    colour = _LEVELS[level] if levels <= len(_LEVELS) else to_hex(colormaps["viridis_r"](share))
    return colour, 0.9 + 1.9 * share


def _faults(graph: DeltaGraph) -> list[Artist]:
    keys: list[Artist] = []
    if graph.violated:
        keys.append(
            Patch(facecolor=f"{RED}26", edgecolor=RED, label="S3 fails: the least δ occurs only once")
        )
    if min(graph.deltas.values()) < 0:
        keys.append(Line2D([], [], ls="--", color=INK, lw=1, label="submodularity fails: δ < 0"))
    return keys


def _explain_levels(picture: Picture, axes: Axes, levels: list[Exact]) -> None:
    overhang = max(len(text.get_text()) for text in axes.texts)  # of the names, to the right
    if len(levels) < 24:  # a substitute valuation has fewer levels than goods
        strokes = (_stroke(n, len(levels)) for n in range(len(levels)))
        keys = [Line2D([], [], color=colour, lw=width) for colour, width in strokes]
        picture.legend(
            keys,
            list(map(_short, levels)),
            title="δ",
            loc="center left",
            bbox_to_anchor=(1 + 0.025 * overhang, 0.5),
            bbox_transform=axes.transAxes,
        )
        return
    scale = ScalarMappable(Normalize(0, len(levels) - 1), "viridis_r")
    ticks = [n * (len(levels) - 1) // 4 for n in range(5)]
    bar = picture.colorbar(
        scale, ax=axes, shrink=0.6, pad=min(0.05 + 0.02 * overhang, 0.5), label="δ, by rank"
    )
    bar.set_ticks(ticks, labels=[_short(levels[n]) for n in ticks])


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def _short(number: Exact) -> str:
    """The exact number if it is short, and otherwise five digits of it, marked as approximate."""
    text = min(decimal_text(number) or str(number), str(number), key=len)
    if len(text) > 11:
        text = f"≈{Context(prec=5).divide(Decimal(number.numerator), Decimal(number.denominator)):g}"
    return text.replace("-", "−")
