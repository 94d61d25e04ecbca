"""A claim, the function that tests it, and the row that results."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import polysub
from polysub import verify
from polysub.valuations import Valuation

Status: TypeAlias = Literal["confirmed", "corrected", "cited", "failed"]

SEED = 1
PROOF, EXHAUSTIVE, SAMPLED = "exact proof", "exhaustive", f"sampled, seed {SEED}"
BEYOND = "beyond"


@dataclass(frozen=True)
class Finding:
    """What a test computed, whether that bears out the row, and any certificates that it verified."""

    computed: str
    holds: bool
    certificates: Mapping[str, dict[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Result:
    """One row of ``reproduce``. ``where`` is a section of the paper, or "beyond"."""

    where: str
    claim: str
    paper: str
    computed: str
    method: str
    status: Status
    certificates: Mapping[str, dict[str, Any]] = field(repr=False)


@dataclass(frozen=True)
class Claim:
    """A statement and its test. ``status`` is what the row says if the finding holds.

    For a corrected claim, that takes both a counterexample to the printed form and the corrected form.
    """

    where: str
    title: str
    paper: str
    method: str
    test: Callable[[], Finding]
    status: Status = "confirmed"
    heavy: bool = False

    def run(self) -> Result:
        found = self.test()
        status = self.status if found.holds else "failed"
        return Result(
            self.where, self.title, self.paper, found.computed, self.method, status, found.certificates
        )


def claim(
    where: str, title: str, paper: str, method: str, status: Status = "confirmed", *, heavy: bool = False
) -> Callable[[Callable[[], Finding]], Claim]:
    """Turn a test into a claim. A module's claims run in the order in which they are defined."""
    return lambda test: Claim(where, title, paper, method, test, status, heavy)


def verified(name: str, certificate: dict[str, Any], computed: str, holds: bool) -> Finding:
    """A finding that stands only if the stand-alone verifier accepts its certificate."""
    try:
        verify.verify(certificate)
    except (verify.Rejected, verify.Unreadable) as error:
        return Finding(f"{computed}, but the certificate is rejected: {error}", False)
    return Finding(f"{computed}; certificate verified", holds, {name: certificate})


def tally(outcomes: list[bool], what: str) -> Finding:
    """The finding that every one of some trials, and at least one, came out right."""
    return Finding(f"{sum(outcomes):,} of {len(outcomes):,} {what}", bool(outcomes) and all(outcomes))


def samples(goods: range, each: int, stream: int = 0) -> Iterator[Valuation]:
    """Seeded substitute valuations. Small numbers give many ties, which is where mistakes hide."""
    for count in goods:
        for index in range(each):
            distribution, scale = (("generic", 1000), ("generic", 2), ("uniform", 4))[index % 3]
            yield polysub.generate(
                count, SEED, index=stream * each + index, distribution=distribution, scale=scale
            )
