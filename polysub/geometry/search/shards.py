"""Cutting one level of the search into pieces that depend on nothing but the problem."""

import hashlib
from dataclasses import dataclass
from itertools import product
from typing import Literal, TypeAlias

from polysub.errors import InputError
from polysub.geometry.search import records
from polysub.geometry.search.engines import cdd_engine
from polysub.geometry.search.records import Records
from polysub.geometry.systems.relations import triple_count
from polysub.version import __version__

Engine: TypeAlias = Literal["cdd", "compiled"]

_MOST_SHARDS = 512
_ROUTE_LENGTH = 4


@dataclass(frozen=True)
class Shard:
    """Some cones of the level before, to refine through ``level`` along ``route``.

    It carries all that a worker needs, and both engines give it the same result.
    """

    goods: int
    level: int
    number: int
    parents: Records
    route: tuple[int, ...] = ()

    @property
    def fingerprint(self) -> bytes:
        """A digest of everything that the result depends on."""
        settings = f"{self.goods} {self.level} {self.route} "
        return hashlib.sha256(settings.encode() + self.parents.tobytes()).digest()

    def run(self, engine: Engine, version: str = __version__) -> Records:
        """The sorted orbits of the maximal cones in this shard. ``version`` is the caller's."""
        if version != __version__:
            raise InputError(f"a worker has polysub {__version__}, but the run was started with {version}")
        if engine == "cdd":
            refine = cdd_engine.refine
        else:
            from polysub.geometry.search.engines.compiled_engine import refine
        digits = records.digits_of(self.parents, triple_count(self.goods, self.level - 1))
        return records.merge([refine(self.goods, self.level, digits, self.route)])


def plan(goods: int, level: int, parents: Records) -> list[Shard]:
    """The shards of one level."""
    count = min(len(parents), _MOST_SHARDS)
    # From six goods on, level 3 has a handful of parents with very many cones over each.
    routes = list(product((1, 2, 3), repeat=_ROUTE_LENGTH if goods >= 6 and level == 3 else 0))
    # Dealing the parents out like cards makes the shards alike in cost, and so the time left predictable.
    pieces = product(routes, range(count))
    return [Shard(goods, level, n, parents[start::count], route) for n, (route, start) in enumerate(pieces)]
