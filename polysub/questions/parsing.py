"""Claims from text, by recursive descent, and from SymPy expressions. Nothing is ever evaluated as code.

claim      = conjunct {"or" conjunct}
conjunct   = negation {"and" negation}
negation   = "not" negation | "(" claim ")" | sum comparison sum {comparison sum}
sum        = product {("+" | "-") product}
product    = factor {("*" | "/") factor}
factor     = "-" factor | number | "(" sum ")" | quantity | ("max" | "min" | "abs") "(" sum {"," sum} ")"
quantity   = ("v" | "theta" | "mu") "(" goods ")" | "delta" "(" good "," good ["|" goods] ")"
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, TypeVar

from polysub.errors import InputError, shown
from polysub.questions.formulas import (
    MOST_DEPTH,
    Claim,
    Comparison,
    Expression,
    Formula,
    Linear,
    added,
    compared,
    extreme,
    inequalities,
    joined,
    negated,
    pieces,
    refuse_many,
    scaled,
)
from polysub.questions.spaces import Space
from polysub.valuations.exact import exact

MOST_CHARACTERS = 100_000

_SPELLINGS = {
    "≤": "<=",
    "≥": ">=",
    "==": "=",
    "≠": "!=",
    "−": "-",
    "·": "*",
    "δ": "delta",
    "θ": "theta",
    "μ": "mu",
}
_COMPARISONS = ("<=", ">=", "<", ">", "=", "!=")
_QUANTITIES, _EXTREMES = ("v", "delta", "theta", "mu"), ("max", "min", "abs")
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<word>[^\W\d]\w*)"""
    r"""|(?P<name>"[^"]*"|'[^']*')|(?P<sign>[<>=!]=|\S)"""
)
_Result = TypeVar("_Result")


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    stop: int


class _Placed(InputError):
    """A refusal that names its column already."""


def read_claim(claim: object, space: Space, what: str = "the claim") -> Claim:
    """A claim from its text, or from a SymPy relation. ``what`` names it in a refusal."""
    try:
        return _Parser(claim if isinstance(claim, str) else _from_sympy(claim), space).whole()
    except InputError as error:
        raise InputError(f"{what}{', ' if isinstance(error, _Placed) else ': '}{error}") from None


class _Parser:
    def __init__(self, text: str, space: Space) -> None:
        if len(text) > MOST_CHARACTERS:
            raise InputError(f"a claim is limited to {MOST_CHARACTERS:,} characters")
        self.text, self.space, self.place, self.depth = text, space, 0, 0
        self.tokens = [
            _Token(str(m.lastgroup), _SPELLINGS.get(m[0], m[0]), *m.span()) for m in _TOKEN.finditer(text)
        ]
        self.tokens.append(_Token("end", "", len(text), len(text)))
        self.comparisons: list[Comparison] = []
        # A bracket holds a claim, and not a sum, if a comparison stands anywhere inside it.
        self.around_claims: set[int] = set()
        opened = [-1]
        for place, token in enumerate(self.tokens):
            if token.text == "(":
                opened.append(place)
            elif token.text in _COMPARISONS or (
                token.text == ")" and len(opened) > 1 and opened.pop() in self.around_claims
            ):
                self.around_claims.add(opened[-1])

    @property
    def next(self) -> _Token:
        return self.tokens[self.place]

    def take(self, *texts: str) -> str | None:
        if self.next.text not in texts:
            return None
        self.place += 1
        return self.tokens[self.place - 1].text

    def expected(self, what: str) -> NoReturn:
        token = self.next
        found = "the end" if token.kind == "end" else shown(self.text[token.start : token.stop])
        raise _Placed(f"column {token.start + 1}: expected {what}, but found {found}")

    def need(self, text: str, what: str | None = None) -> None:
        if not self.take(text):
            self.expected(what or f"'{text}'")

    @contextmanager
    def at(self, token: _Token) -> Iterator[None]:
        """Give a refusal the token's column."""
        try:
            yield
        except _Placed:
            raise
        except InputError as error:
            raise _Placed(f"column {token.start + 1}: {error}") from None

    def nested(self, rule: Callable[[], _Result]) -> _Result:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise _Placed(
                f"column {self.next.start + 1}: a claim is limited to {MOST_DEPTH} levels of nesting"
            )
        result = rule()
        self.depth -= 1
        return result

    def whole(self) -> Claim:
        formula = self.claim()
        if self.next.kind != "end":
            self.expected("an operator, 'and', 'or' or the end")
        return Claim(" ".join(self.text.split()), formula, tuple(self.comparisons))

    def claim(self, every: bool = False) -> Formula:
        parts, size = list[Formula](), 0
        while not parts or self.take("and" if every else "or"):
            with self.at(self.next):
                parts.append(self.negation() if every else self.claim(every=True))
                refuse_many(size := size + len(list(inequalities(parts[-1]))))
        return joined(every, parts)

    def negation(self) -> Formula:
        if self.take("not"):
            return negated(self.nested(self.negation))
        if self.place in self.around_claims and self.take("("):
            formula = self.nested(self.claim)
            self.need(")", "an operator, 'and', 'or' or ')'")
            return formula
        left, parts, size = self.side(), list[Formula](), 0
        while operator := self.take(*_COMPARISONS):
            if operator + self.next.text == "=>":
                raise InputError("=> is not read: write >=, or give what implies the rest as a hypothesis")
            right = self.side()
            parts.append(compared(left[1], operator, right[1]))
            refuse_many(size := size + len(list(inequalities(parts[-1]))))
            self.comparisons.append(Comparison(*left, operator, *right))
            left = right
        if not parts:
            self.expected("an operator, or a comparison such as <=")
        return joined(True, parts)

    def side(self) -> tuple[str, Expression]:
        start, expression = self.next.start, self.sum()
        return " ".join(self.text[start : self.next.start].split()), expression

    def sum(self) -> Expression:
        total = self.product()
        while sign := self.take("+", "-"):
            with self.at(self.next):
                total = added(total, scaled(self.product(), 1 if sign == "+" else -1))
        return total

    def product(self) -> Expression:
        result = self.factor()
        while (token := self.next) and self.take("*", "/"):
            other = self.factor()
            with self.at(token):
                if token.text == "*" and _is_number(result):
                    result, other = other, result
                if not isinstance(other, Linear) or other.weights:
                    raise InputError(
                        "a claim must be linear, so values are multiplied and divided by numbers only"
                    )
                if token.text == "/" and not other.constant:
                    raise InputError("this divides by zero")
                result = scaled(result, other.constant if token.text == "*" else 1 / Fraction(other.constant))
        if self.next.text == "^":
            raise _Placed(f"column {self.next.start + 1}: a claim must be linear, so it has no powers")
        if self.next.text in (*_QUANTITIES, *_EXTREMES, "("):
            self.expected("an operator, such as *")
        return result

    def factor(self) -> Expression:
        token = self.next
        with self.at(token):
            if sign := self.take("-", "+"):
                return scaled(self.nested(self.factor), 1 if sign == "+" else -1)
            if token.kind == "number":
                self.place += 1
                return Linear({}, exact(token.text))
            if self.take("("):
                inner = self.nested(self.sum)
                self.need(")", "an operator or ')'")
                return inner
            if not self.take(*_QUANTITIES, *_EXTREMES):
                if token.text == "*" and self.place and self.tokens[self.place - 1].text == "*":
                    raise InputError("a claim must be linear, so it has no powers")
                self.expected("a number, v, delta, theta, mu, max, min, abs or '('")
            if token.text == "v" and self.space.counted and self.take("["):
                return self.quantity("v", "]")
            self.need("(")
            if token.text in _QUANTITIES:
                return self.quantity(token.text, ")")
            parts = [self.nested(self.sum)]
            size = pieces(parts[0])
            while token.text != "abs" and self.take(","):
                parts.append(self.nested(self.sum))
                refuse_many(size := size + pieces(parts[-1]))
            self.need(")", "an operator or ')'" if token.text == "abs" else "an operator, ',' or ')'")
            return extreme(
                token.text != "min", [*parts, scaled(parts[0], -1)] if token.text == "abs" else parts
            )

    def quantity(self, name: str, closing: str) -> Linear:
        """v(A), θ(A) = μ·A − v(A), μ(i) = v(i), or δ(i,j|A) = v(Ai) + v(Aj) − v(Aij) − v(A)."""
        empty = (0,) * self.space.system.goods
        if name == "mu":
            terms = [(_plus(empty, self.good()), 1)]
        elif name == "delta":
            i = self.good()
            self.need(",")
            j, base = self.good(), self.bundle() if self.take("|") else empty
            if not self.space.counted and (i == j or base[i] or base[j]):
                raise InputError("delta(i,j|A) needs two different goods outside A")
            terms = [(_plus(base, i), 1), (_plus(base, j), 1), (_plus(_plus(base, i), j), -1), (base, -1)]
        else:
            terms = [(bundle := self.bundle(), 1 if name == "v" else -1)]
            terms += [(_plus(empty, good), x) for good, x in enumerate(bundle) if x and name == "theta"]
        self.need(closing, "')'" if name == "mu" else f"',' or '{closing}'")
        weights: dict[int, int] = {}
        for point, weight in terms:
            if point not in self.space.coordinates:
                raise InputError(self.outside(point))
            n = self.space.coordinates[point]
            weights[n] = weights.get(n, 0) + weight * self.space.sign
        return Linear({n: weight for n, weight in weights.items() if weight and n in self.space.free})

    def outside(self, point: Sequence[int]) -> str:
        if self.space.counted:
            return f"the bundle {tuple(point)} lies outside the box {self.space.system.points[-1]}"
        sizes = ",".join(map(str, self.space.system.description["levels"]))
        return f"this needs a bundle of size {sum(point)}, but the levels are {sizes}"

    def bundle(self) -> tuple[int, ...]:
        """Goods, or for a box a quantity of each type. Nothing at all is the empty bundle."""
        if self.next.text == "{" and not self.space.counted and self.tokens[self.place - 1].text != "{":
            self.place += 1  # as ``check`` writes a bundle
            inner = self.bundle()
            self.need("}", "',' or '}'")
            return inner
        point = [0] * self.space.system.goods
        if self.next.text in (")", "}"):
            return tuple(point)
        if self.space.counted:
            for good in range(len(point)):
                if good:
                    self.need(",", f"',' and a quantity for each of the {len(point)} types")
                point[good] = self.whole_number("a quantity")
            if self.next.text == ",":
                self.expected(f"no more than a quantity for each of the {len(point)} types")
            return tuple(point)
        while not any(point) or self.take(","):
            with self.at(self.next):
                if point[good := self.good()]:
                    raise InputError("this good is in the bundle already")
            point[good] = 1
        return tuple(point)

    def whole_number(self, what: str) -> int:
        if self.next.kind != "number" or not self.next.text.isdecimal() or len(self.next.text) > 18:
            self.expected(what)
        self.place += 1
        return int(self.tokens[self.place - 1].text)

    def good(self) -> int:
        """Its number, from 0. A name goes before a number."""
        token, names, goods = self.next, self.space.names or (), self.space.system.goods
        name = self.text[token.start : token.stop]
        name = name[1:-1] if token.kind == "name" else name
        with self.at(token):
            if name in names and token.kind != "sign":
                self.place += 1
                return names.index(name)
            if token.kind in ("word", "name"):
                known = f"are {', '.join(names)}" if names else f"are numbered from 1 to {goods}"
                raise InputError(f"no good is named {shown(name)}: the goods {known}")
            if not 1 <= (number := self.whole_number("a good")) <= goods:
                hint = ", with commas between them" * (number > 10)
                raise InputError(f"there is no good {number}: the goods are numbered from 1 to {goods}{hint}")
        return number - 1


def _plus(point: tuple[int, ...], good: int) -> tuple[int, ...]:
    return (*point[:good], point[good] + 1, *point[good + 1 :])


def _is_number(expression: Expression) -> bool:
    return isinstance(expression, Linear) and not expression.weights


def _from_sympy(claim: Any, depth: int = 0) -> str:
    """The text of a SymPy relation in functions named v, theta, mu and delta, whose goods follow i and j."""
    if not hasattr(claim, "free_symbols"):
        raise InputError(f"expected text or a SymPy relation, not {shown(claim)}")
    if depth > MOST_DEPTH:
        raise InputError(f"a claim is limited to {MOST_DEPTH} levels of nesting")
    kind, parts = type(claim).__name__, [_from_sympy(part, depth + 1) for part in claim.args]
    if claim.is_Rational or claim.is_Float:
        return str(exact(claim if claim.is_Rational else float(claim)))
    if claim.is_Symbol:
        return claim.name if claim.name.isidentifier() else f'"{claim.name}"'
    if claim.is_Relational:
        return f" {claim.rel_op} ".join(parts)
    if kind in ("BooleanTrue", "BooleanFalse"):
        return "0 = 0" if claim else "0 = 1"
    if kind == "Implies":
        return f"not ({parts[0]}) or ({parts[1]})"
    if kind in ("And", "Or"):
        return f" {kind.lower()} ".join(f"({part})" for part in parts)
    if kind == "Add":
        return " + ".join(parts).replace("+ -1*", "- ").replace("+ -", "- ")
    if kind == "Mul":
        return "*".join(
            f"({text})" if part.is_Add else text for part, text in zip(claim.args, parts, strict=True)
        )
    if _SPELLINGS.get(kind, kind) == "delta" and len(parts) > 2:
        return f"delta({parts[0]},{parts[1]}|{','.join(parts[2:])})"
    if _SPELLINGS.get(kind, kind) in _QUANTITIES or kind in ("Max", "Min", "Abs", "Not"):
        return f"{kind.lower()}({','.join(parts)})"
    raise InputError(f"a claim must be linear in v, delta, theta and mu, so it cannot hold {shown(claim)}")
