"""Relabelling goods, and complementing bundles, as maps on signatures."""

from collections.abc import Iterable
from functools import cache
from itertools import permutations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.geometry.systems.relations import triples

# Signatures as digits 0 to 3 along the last axis.
Digits: TypeAlias = NDArray[np.uint8]


class Action(NamedTuple):
    """Maps on signatures. Map m gives triple t the digit ``digit[t, m, old[source[t, m]]]``."""

    source: NDArray[np.uint16]
    digit: Digits

    def images(self, digits: Digits) -> Digits:
        """The image of one signature under every map, a row each."""
        count, maps = len(digits), self.source.shape[1]
        old = digits[self.source[:count]]
        return self.digit[np.arange(count)[:, None], np.arange(maps), old].T


def to_digits(signature: str) -> Digits:
    """A signature as an array."""
    return np.frombuffer(signature.encode(), np.uint8) - np.uint8(ord("0"))


def to_signatures(digits: Digits) -> list[str]:
    """The rows of an array as signatures."""
    return [row.tobytes().decode() for row in digits + np.uint8(ord("0"))]


@cache
def relabellings(goods: int) -> Action:
    """All K! relabellings, in the order of ``itertools.permutations``.

    Under π the image of v is the valuation A ↦ v(π(A)).
    """
    present = np.arange(1 << goods)[:, None] >> np.arange(goods) & 1
    return _action(goods, present @ (1 << np.array(list(permutations(range(goods))))).T)


@cache
def complementing(goods: int) -> Action:
    """The one map from v to A ↦ v(complement of A), which keeps S3. It needs whole signatures."""
    return _action(goods, np.arange(1 << goods)[::-1, None])


def _action(goods: int, bundle_images: NDArray[np.int64]) -> Action:
    terms = np.array([triple.terms for triple in triples(goods)], np.intp).reshape(-1, 3, 2)
    number = np.zeros((1 << goods, 1 << goods), np.uint16)  # of a term, by its two bundles in either order
    number[terms[..., 0], terms[..., 1]] = np.arange(terms.size // 2).reshape(-1, 3)
    number |= number.T
    source, position = np.divmod(number[bundle_images[terms[..., 0]], bundle_images[terms[..., 1]]], 3)
    digit = np.zeros((len(terms), bundle_images.shape[1], 4), np.uint8)
    digit[..., 1:] = np.argsort(position, axis=1).transpose(0, 2, 1) + 1
    return Action(np.ascontiguousarray(source[:, 0]), digit)


def orbit(goods: int, signature: str) -> list[str]:
    """The distinct relabellings of a signature, in order. The first is its canonical form."""
    return sorted(set(images(goods, signature)))


def images(goods: int, signature: str) -> list[str]:
    """A signature under each of the K! relabellings."""
    return to_signatures(relabellings(goods).images(to_digits(signature)))


def stack(signatures: Iterable[str], length: int) -> Digits:
    """Signatures of one length as the rows of an array."""
    listed = list(signatures)
    return to_digits("".join(listed)).reshape(len(listed), length)


def holding(signatures: Digits, signature: str) -> Digits:
    """The rows whose polyhedra hold that of ``signature``: ``triples.lies_in``, for many at once."""
    digits = to_digits(signature)
    agreeing: Digits = signatures[np.all((signatures == digits) | (digits == 0), axis=1)]
    return agreeing
