"""Small faults in a piece of source: a check left out, a bound off by one, a loop that misses an end."""

import ast
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

_COMPARISONS: dict[type, tuple[type[ast.cmpop], ...]] = {
    ast.Lt: (ast.LtE,),
    ast.LtE: (ast.Lt,),
    ast.Gt: (ast.GtE,),
    ast.GtE: (ast.Gt,),
    ast.Eq: (ast.LtE, ast.GtE),
}
_OPPOSITES = {"all": "any", "any": "all", "min": "max", "max": "min"}
_COPIES = ("dict", "set", "list", "sorted", "abs")


@dataclass(frozen=True)
class Mutant:
    """``source`` replaces a definition, and differs from it in the statement on these ``lines``.

    ``name`` says what changed, and does not depend on line numbers.
    """

    name: str
    lines: range
    source: ast.stmt


def mutants(owner: str, definition: ast.stmt) -> Iterator[Mutant]:
    """Every mutant of a function, or of the assignment of a constant."""
    repeats: Counter[str] = Counter()
    statements = [node for node in ast.walk(definition) if isinstance(node, ast.stmt)]
    for position, (parent, node) in enumerate(_places(definition)):
        lines = min((lines_of(each) for each in statements if node.lineno in lines_of(each)), key=len)
        for fault in _faults(parent, node):
            source = deepcopy(definition)
            changed, old = list(_places(source))[position]
            _replace(changed, old, fault)
            before, after = (parent, changed) if isinstance(node, ast.Constant) else (node, fault)
            name = f"{owner}: {_change(before, after)}"
            repeats[name] += 1
            yield Mutant(name + f" ({repeats[name]})" * (repeats[name] > 1), lines, source)


def lines_of(statement: ast.stmt) -> range:
    return range(statement.lineno, (statement.end_lineno or 0) + 1)


def _places(parent: ast.AST) -> Iterator[tuple[ast.AST, Any]]:
    """Each expression and statement with its parent, less those that only make a message or a type."""
    if isinstance(parent, ast.Raise | ast.JoinedStr | ast.arguments):
        return
    ignored = [getattr(parent, field, None) for field in ("annotation", "returns")]
    ignored += getattr(parent, "decorator_list", [])
    for node in ast.iter_child_nodes(parent):
        if node not in ignored:
            if isinstance(node, ast.expr | ast.stmt):
                yield parent, node
            yield from _places(node)


def _faults(parent: ast.AST, node: ast.AST) -> Iterator[ast.AST]:
    if node is getattr(parent, "iter", None):
        yield from (_parsed(f"[*({ast.unparse(node)})][{part}]") for part in ("1:", ":-1", ":1", "-1:"))
    if node is getattr(parent, "test", None) or node in getattr(parent, "ifs", ()):
        yield from (ast.Constant(False), ast.Constant(True))
    match node:
        case ast.Expr(ast.Call()) | ast.Raise() | ast.AugAssign() | ast.Assign([ast.Subscript()]):
            yield ast.Pass()
        case ast.BoolOp(op, values):
            yield from (ast.BoolOp(op, rest) if rest[1:] else rest[0] for rest in _without_one(values))
        case ast.Compare(_, _, [ast.Constant(str())]):
            pass  # the order of words means nothing
        case ast.Compare(left, ops, rights):
            for n, comparison in enumerate(ops):
                for other in _COMPARISONS.get(type(comparison), ()):
                    yield ast.Compare(left, [*ops[:n], other(), *ops[n + 1 :]], rights)
            if len(ops) > 1:
                yield from (
                    ast.Compare(left, ops[:-1], rights[:-1]),
                    ast.Compare(rights[0], ops[1:], rights[1:]),
                )
        case ast.BinOp(left, _, right):
            yield from (left, right)
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.Constant(value) if type(value) is int:
            yield from (ast.Constant(value - 1), ast.Constant(value + 1))
        case ast.Call(ast.Name(name), arguments, keywords) if name in _OPPOSITES:
            yield ast.Call(ast.Name(_OPPOSITES[name], ast.Load()), arguments, keywords)
        case ast.Call(ast.Name(name), [argument]) if name in _COPIES:
            yield argument


def _without_one(values: list[ast.expr]) -> Iterator[list[ast.expr]]:
    return (values[:n] + values[n + 1 :] for n in range(len(values)))


def _parsed(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def _replace(parent: ast.AST, old: ast.AST, new: ast.AST) -> None:
    for field, value in ast.iter_fields(parent):
        if value is old:
            setattr(parent, field, new)
        elif isinstance(value, list):
            value[:] = [new if each is old else each for each in value]


def _change(before: ast.AST, after: ast.AST) -> str:
    """In few words: ``…`` stands for all that was there before."""
    if isinstance(before, ast.BoolOp) and not isinstance(after, ast.Constant):
        kept = [after] if after in before.values else getattr(after, "values", [])
        if len(gone := [each for each in before.values if each not in kept]) == 1:
            return f"without {ast.unparse(gone[0])}"
    old, new = (ast.unparse(each).partition("\n")[0] for each in (before, after))
    return f"{old} => {new.replace(f'[*{old}]', '…')}"
