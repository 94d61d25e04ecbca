"""Valuations to test on, and a switch between the two ways in which kernels run."""

from fractions import Fraction

import pytest
from hypothesis import strategies as st

from polysub import Valuation, generate
from polysub.generation import DISTRIBUTIONS
from polysub.runtime import kernels

# The largest entry of each machine type, and of the compiled kernels.
WIDTH_EDGES = [2**7 - 1, 2**15 - 1, 2**31 - 1, kernels.WORD_BOUND, 2**63 - 1]

numbers = st.one_of(st.integers(-3, 9), st.integers(-3, 9).map(lambda n: Fraction(n, 6)))


def force(monkeypatch, path):
    """Send every job that can go there down one path: interpreted, compiled, or threaded."""
    monkeypatch.setattr(kernels, "_STEPS_WORTH_COMPILING", float("inf") if path == "interpreted" else -1)
    if path == "threaded":
        monkeypatch.setattr(kernels, "STEPS_WORTH_THREADS", 20)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3" if path == "threaded" else "1")


@pytest.fixture(scope="module", params=["interpreted", "compiled"])
def path(request):
    with pytest.MonkeyPatch.context() as monkeypatch:
        force(monkeypatch, request.param)
        yield request.param


@st.composite
def tables(draw, least=1, most=5, entries=numbers):
    """Any valuation."""
    length = 2 ** draw(st.integers(least, most)) - 1
    return Valuation.from_values([0, *draw(st.lists(entries, min_size=length, max_size=length))])


@st.composite
def substitutes(draw, least=1, most=5):
    """Substitute valuations, most of them with many ties."""
    return generate(
        draw(st.integers(least, most)),
        draw(st.integers(0, 10**6)),
        distribution=draw(st.sampled_from(DISTRIBUTIONS)),
        scale=draw(st.sampled_from([1, 2, 5])),
        denominator=draw(st.sampled_from([1, 1, 3])),
    )


@st.composite
def near_substitutes(draw, least=1, most=5):
    """A substitute valuation with one value moved by 1."""
    values = list(draw(substitutes(least, most)).values)
    values[draw(st.integers(1, len(values) - 1))] += draw(st.sampled_from([-1, 1]))
    return Valuation.from_values(values)


def markets(valuations, most_goods=4):
    """One to four buyers of the same goods."""
    return st.integers(1, most_goods).flatmap(lambda k: st.lists(valuations(k, k), min_size=1, max_size=4))


def scaled(valuation, factor):
    return Valuation.from_values([value * factor for value in valuation.values])
