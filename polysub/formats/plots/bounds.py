"""The bounds on the largest dimension of a polyhedron in S_K."""

from matplotlib.ticker import MaxNLocator

from polysub.dimension.bounds import bounds_of
from polysub.formats.plots.picture import BLUE, GREEN, INK, ORANGE, PURPLE, RED, Picture, styled
from polysub.speckled import lower_bounds


def draw_bounds(up_to: int) -> Picture:
    bounds = lower_bounds(up_to)
    goods = [bound.goods for bound in bounds]
    best = list(map(bounds_of, goods))
    curves = (
        ("best upper bound", RED, "v", [bound.upper for bound in best]),
        ("best lower bound", PURPLE, "D", [bound.lower for bound in best]),
        ("speckled, polysub", BLUE, "o", [max(bound.zchannel, bound.even) for bound in bounds]),
        ("speckled, Hajek", ORANGE, "s", [bound.paper for bound in bounds]),
        ("assignment", GREEN, "^", [bound.assignment for bound in bounds]),
    )
    with styled():
        picture = Picture(figsize=(7.4, 3.2))
        left, right = picture.subplots(1, 2, gridspec_kw={"wspace": 0.3})
        left.plot(goods, [2**k for k in goods], "--", color=INK, lw=1, label="$2^K$, all bundles")
        for label, colour, marker, dimensions in curves:
            style = {"color": colour, "marker": marker, "ms": 3, "lw": 1.1}
            left.plot(goods, dimensions, label=label, **style)
            right.plot(goods, [d * k / 2**k for d, k in zip(dimensions, goods, strict=True)], **style)
        ends = ([d * k / 2**k for d, k in zip(curve[-1], goods, strict=True)] for curve in curves[:2])
        right.fill_between(goods, *ends, color="#f0f0f0", lw=0)
        left.set(yscale="log", ylabel="dimension")
        right.set(ylabel="dimension ÷ ($2^K/K$)", ylim=(0, None))
        left.legend(loc="upper left", fontsize=8, borderaxespad=0.2)
        for axes in (left, right):
            axes.set_xlabel("goods, $K$")
            axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 4, 10]))
            axes.grid(axis="y", color="#e6e6e6", lw=0.6)
    return picture
