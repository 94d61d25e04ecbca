"""Cutting one stage of the search into pieces that depend on nothing but the problem."""

import hashlib
import json
from dataclasses import dataclass
from itertools import product

from polysub.errors import InputError
from polysub.geometry.search import engines, fan, records
from polysub.geometry.search.engines import Engine
from polysub.geometry.search.records import Records
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.symmetry import Digits
from polysub.geometry.systems.system import System
from polysub.version import __version__

_MOST_SHARDS = 512
_LONGEST_ROUTE = 4
_RELATIONS_WORTH_ROUTES = 60


@dataclass(frozen=True)
class Shard:
    """Some cones of the stage before, to refine along ``route`` through stage ``level``, counted from 1.

    It carries all that a worker needs. ``shared`` is empty, or has for each parent the faces over which an
    earlier parent searches. Together the shards of a stage give the same orbits on either engine.
    """

    system: System
    level: int
    number: int
    parents: Records
    route: tuple[int, ...] = ()
    shared: tuple[Digits, ...] = ()

    @property
    def stage(self) -> System:
        """The system whose cones it finds."""
        return self.system.stages[self.level - 1]

    @property
    def fingerprint(self) -> bytes:
        """A digest of everything that the result depends on."""
        system = self.system
        problem = system.goods if system.kind == "substitutes" else json.dumps(system.description)
        inputs = b"".join(part.tobytes() for part in (self.parents, *self.shared))
        return hashlib.sha256(f"{problem} {self.level} {self.route} ".encode() + inputs).digest()

    def run(self, engine: Engine, version: str = __version__) -> Records:
        """The sorted orbits of the maximal cones in this shard. ``version`` is the caller's."""
        if version != __version__:
            raise InputError(f"a worker has polysub {__version__}, but the run was started with {version}")
        digits = records.layout(self.system.stages[self.level - 2]).digits(self.parents)
        return records.merge([engines.named(engine).refine(self.stage, digits, self.route, self.shared)])


def plan(system: System, level: int, parents: Records, engine: Engine = "cdd") -> list[Shard]:
    """The shards of one stage, which do not depend on the engine that plans them."""
    count, length = min(len(parents), _MOST_SHARDS), 0
    # A stage that adds many relations to a handful of parents has very many cones over each.
    before, after = system.stages[level - 2 : level]
    if len(after.relations) - len(before.relations) >= _RELATIONS_WORTH_ROUTES:
        while length < _LONGEST_ROUTE and count * 3**length < _MOST_SHARDS:
            length += 1
    # Where a level grows by an element, most leaves lie over faces that several parents share.
    shared = []
    if len(symmetry.blocks(after, len(before.relations))) > 1:
        shared = fan.shared_faces(before, records.layout(before).digits(parents), engines.named(engine))
    # Dealing the parents out like cards makes the shards alike in cost, and so the time left predictable.
    return [
        Shard(system, level, n, parents[start::count], route, tuple(shared[start::count]))
        for n, (route, start) in enumerate(product(product((1, 2, 3), repeat=length), range(count)))
    ]
