"""The local test for substitutes: nondecreasing, submodular and S3 (section 2 of the paper)."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from polysub.valuations.box import Sets
from polysub.valuations.bundles import bundle_text, mask_of
from polysub.valuations.checks.local import KINDS as KINDS
from polysub.valuations.checks.local import Kind as Kind
from polysub.valuations.checks.local import condition_text, counts_as_substitute, gap_of, worst_conditions
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact, number_text
from polysub.valuations.valuation import Buyer, Valuation, as_valuation


@brief
@dataclass(frozen=True)
class Violation:
    """One local condition that fails, at the bundle A = ``bundle`` and ``goods`` outside it.

    ``terms[0]`` exceeds all the other terms, which the condition forbids:

    - monotonicity, goods (i): v(A), v(Ai)
    - submodularity, goods (i, j): v(Aij) + v(A), v(Ai) + v(Aj)
    - s3, goods (i, j, k): v(Aij) + v(Ak), v(Aik) + v(Aj), v(Ajk) + v(Ai)
    """

    kind: Kind
    bundle: tuple[int, ...]
    goods: tuple[int, ...]
    terms: tuple[Exact, ...]

    @property
    def gap(self) -> Exact:
        """By how much the condition fails."""
        return gap_of(self.terms)

    def describe(self, names: tuple[str, ...] | None = None) -> str:
        """The failing condition, with its bundles and numbers."""
        return condition_text(
            self.kind, self.goods, self.terms, lambda more: f"v({Sets.text([*self.bundle, *more], names)})"
        )


@brief
@dataclass(frozen=True)
class PriceWitness:
    """Prices 0 ≤ p ≤ q that break the definition of substitutes.

    ``bundle`` is demanded at p, and no bundle demanded at q keeps its goods whose price did not rise.
    """

    p: tuple[Exact, ...]
    q: tuple[Exact, ...]
    bundle: tuple[int, ...]


@brief
@dataclass(frozen=True)
class Verdict:
    """The result of ``check``: true for a valuation in S_K, which is a nondecreasing substitute valuation.

    ``violations`` has one entry for each kind of condition that fails, in the order monotonicity,
    submodularity, S3, and each has the largest gap of its kind. ``prices`` is set for a nondecreasing
    valuation that is not a substitute.
    """

    violations: tuple[Violation, ...]
    prices: PriceWitness | None

    @property
    def substitute(self) -> bool:
        return not self.violations

    @property
    def m_natural_concave(self) -> bool:
        """Whether nothing but monotonicity fails. Such a valuation has the substitutes property."""
        return all(violation.kind == "monotonicity" for violation in self.violations)

    @property
    def summary(self) -> str:
        """What was decided, in a sentence without its full stop.

        Without monotonicity, a valuation that is not M♮-concave may still meet the definition at all
        nonnegative prices, so it is not said to be no substitute.
        """
        if not self.violations or self.violations[0].kind != "monotonicity":
            return "A substitute valuation" if self else "Not a substitute valuation"
        if self.m_natural_concave:
            return "Not nondecreasing, and so outside S_K, but M♮-concave: it has the substitutes property"
        return "Not nondecreasing, and so outside S_K, and not M♮-concave either"

    @property
    def violation(self) -> Violation | None:
        """The first of ``violations``."""
        return self.violations[0] if self.violations else None

    def __bool__(self) -> bool:
        return self.substitute

    def _repr_html_(self) -> str:
        failed = {
            found.kind: f"fails by {number_text(found.gap)}: {found.describe()}" for found in self.violations
        }
        rows = [(kind.capitalize(), failed.get(kind, "holds")) for kind in KINDS]
        html = html_table(("condition", "finding"), rows, self.summary)
        if prices := self.prices:
            title = (
                f"{bundle_text(mask_of(prices.bundle))} is demanded at p, and no bundle demanded at q keeps"
                " its goods whose price did not rise"
            )
            html += html_table(("good", "p", "q"), zip(count(1), prices.p, prices.q), title)
        return html


def is_substitute(valuation: Buyer) -> bool:
    """Whether a valuation is in S_K: nondecreasing and a substitute. See also ``check_concavity``."""
    if (verdict := _own_verdict(valuation)) is not None:
        return verdict.substitute
    return counts_as_substitute(as_valuation(valuation))


def check(valuation: Buyer) -> Verdict:
    """Test monotonicity, submodularity and S3, and return the evidence for any failure.

    Bids and the compact families decide this without a table. Any other buyer's table is built and tested.

    >>> verdict = check(Valuation.from_values([0, 0, 0, 3]))
    >>> verdict.violation.describe()
    'v({1,2}) + v({}) = 3 exceeds v({1}) + v({2}) = 0'
    >>> verdict.prices
    PriceWitness(p=(1, 1), q=(4, 1), bundle=(1, 2))
    """
    if (verdict := _own_verdict(valuation)) is not None:
        return verdict
    if is_substitute(valuation := as_valuation(valuation)):
        return Verdict((), None)
    violations = tuple(Violation(*condition) for condition in worst_conditions(valuation))
    if violations[0].kind == "monotonicity":
        return Verdict(violations, None)
    return Verdict(violations, _price_witness(valuation, violations[0]))


def _own_verdict(buyer: object) -> Verdict | None:
    decide = None if isinstance(buyer, type) else getattr(buyer, "verdict", None)
    return verdict if callable(decide) and isinstance(verdict := decide(), Verdict) else None


def _price_witness(valuation: Valuation, violation: Violation) -> PriceWitness:
    """Make A free and every good outside the violation too dear, so that only i, j (and k) are in play.

    The valuation is nondecreasing, and also submodular if the violation is of S3. Each good in play is
    priced to leave a chosen surplus over its marginal value at A, so that Aij is demanded, and j is
    dropped once i is too dear. This is the argument of section 2 of the paper, given A.
    """
    v, base = valuation.values, mask_of(violation.bundle)
    step = Fraction(violation.gap, 3)
    i, j = violation.goods[:2]
    if violation.kind == "submodularity":
        surplus = {i: -step, j: -step}
    else:  # δ(i,j|A) < surplus of j < surplus of i and of k < min(δ(i,k|A), δ(j,k|A))
        least = valuation.delta(i, j, base)
        surplus = {j: least + step, i: least + 2 * step, violation.goods[2]: least + 2 * step}
    too_dear = v[-1] + 1
    p = [0 if base >> bit & 1 else too_dear for bit in range(valuation.goods)]
    for good, left in surplus.items():
        p[good - 1] = exact(v[base | 1 << (good - 1)] - v[base] - left)
    q = [*p[: i - 1], too_dear, *p[i:]]
    return PriceWitness(tuple(p), tuple(q), tuple(sorted((*violation.bundle, i, j))))
