"""The one place that decides among the readings of a file, and the account that a reading gives of it.

A layout never settles a doubt. It hands the ways to ``choose``, and goes on as if the one that it gets were
right. ``decide`` runs the rest of the reading along every way, up to the finished buyers, and compares.
"""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from polysub.errors import InputError

_T = TypeVar("_T")


class Doubt(InputError):
    """A question for the user. Unlike a fault, it does not rule out the reading that raised it."""


@dataclass(frozen=True)
class Way(Generic[_T]):
    """One way to take a part of the file, and the option that says so."""

    meaning: str
    option: str
    value: _T


class _Fork(NamedTuple):
    subject: str
    ways: Sequence[Way[Any]]
    firm: bool


@dataclass
class Account:
    """One reading: the ways that it takes, its result or fault, and what it has to say.

    ``parts`` has what each part of the file was taken for, and why. ``unread`` has the other parts.
    """

    path: tuple[int, ...] = ()
    forks: list[_Fork] = field(default_factory=list)
    result: Any = None
    notes: dict[str, None] = field(default_factory=dict)
    parts: dict[str, tuple[str, str]] = field(default_factory=dict)
    unread: dict[str, None] = field(default_factory=dict)

    @property
    def fits(self) -> bool:
        return isinstance(self.result, Doubt) or not isinstance(self.result, InputError)

    def said(self) -> list[str]:
        return [*self.notes, *[f"not read: {some(list(self.unread), 12)}"] * bool(self.unread)]


_current: ContextVar[Account] = ContextVar("account")


def note(*messages: str) -> None:
    """Tell the user of a convention that the file cannot confirm."""
    _current.get().notes.update(dict.fromkeys(messages))


def explain(part: str, meaning: str, why: str) -> None:
    _current.get().parts.setdefault(part, (meaning, why))


def leave(*parts: str) -> None:
    """Name the rows, columns or keys that play no part in the result."""
    _current.get().unread.update(dict.fromkeys(parts))


def some(things: Sequence[str], most: int = 5, total: int = 0) -> str:
    more = max(total, len(things)) - most
    return ", ".join(things[:most]) + f" and {more:,} more" * (more > 0)


def choose(subject: str, ways: Sequence[Way[_T]], firm: bool = False) -> _T:
    """The way to go on. If ``firm``, a fault under the first is too weak a reason to take another."""
    if len(ways) == 1:
        return ways[0].value
    account = _current.get()
    way = ways[account.path[len(account.forks)] if len(account.forks) < len(account.path) else 0]
    account.forks.append(_Fork(subject, ways, firm))
    explain(subject, way.meaning, "no other reading fits, or it gives the same")
    return way.value


def doubt(subject: str, ways: Sequence[Way[Any]]) -> Doubt:
    meanings, options = (" or ".join({getattr(w, key): 0 for w in ways}) for key in ("meaning", "option"))
    return Doubt(f"{subject} may be {meanings}: say which with {options}")


def attempt(read: Callable[[], Any], path: tuple[int, ...] = ()) -> Account:
    """Run a reading with an account of its own. Beyond ``path`` it takes the first way at every fork."""
    token = _current.set(account := Account(path))
    try:
        account.result = read()
    except InputError as error:
        account.result = type(error)(str(error))  # without the frames, which hold the file's cells
    finally:
        _current.reset(token)
    return account


def decide(read: Callable[[], Any], path: tuple[int, ...] = ()) -> Account:
    """The one reading that fits the whole file. Otherwise the account's result is the refusal."""
    account = attempt(read, path)
    for depth, fork in reversed(list(enumerate(account.forks))[len(path) :]):
        stem = path + (0,) * (depth - len(path))
        account = _best(fork, [account, *(decide(read, (*stem, n)) for n in range(1, len(fork.ways)))])
    return account


def _best(fork: _Fork, accounts: list[Account]) -> Account:
    fitting = [n for n, account in enumerate(accounts) if account.fits]
    ways, first = [fork.ways[n] for n in fitting], accounts[min(fitting, default=0)]
    if fork.firm and first is not accounts[0]:
        cures = (f"If {fork.subject} is {way.meaning}, give {way.option}" for way in ways)
        accounts[0].result = Doubt(". ".join([str(accounts[0].result), *cures]))
        return accounts[0]
    results = [str(r) if isinstance(r, Doubt) else r for r in (accounts[n].result for n in fitting)]
    if any(result != results[0] for result in results[1:]):
        return Account(result=doubt(fork.subject, ways))
    return first
