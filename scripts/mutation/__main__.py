"""Put one fault at a time into the verifier and into every holds_for, and see that some test fails.

The status is 1 if a mutant survives that harmless.toml does not explain, or if that file lists one that no
longer survives. With NAMES, only those functions and constants are mutated. No file is changed: each mutant
lives in a fork of one pytest process, which runs the tests that reach it until one fails.
"""

import ast
import gc
import importlib
import inspect
import os
import resource
import signal
import sys
import time
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from textwrap import indent
from types import FrameType, ModuleType
from typing import Any

import click
import pytest
from _pytest.runner import runtestprotocol

from scripts.mutation.mutants import Mutant, lines_of, mutants

ROOT = Path(__file__).parents[2]
HARMLESS = Path(__file__).with_name("harmless.toml")
_MOST_BYTES = 4 << 30


@dataclass(frozen=True)
class Target:
    """A function or a constant, by its qualified name."""

    module: ModuleType
    name: str
    definition: ast.stmt

    def function(self) -> Any:
        """The plain function, or None for a constant."""
        if not isinstance(self.definition, ast.FunctionDef):
            return None
        return _plain(reduce(inspect.getattr_static, self.name.split("."), self.module))

    def become(self, mutant: Mutant) -> None:
        source = ast.unparse(ast.fix_missing_locations(mutant.source))
        if function := self.function():
            scope = vars(self.module).copy()  # and inside a class, so that super() compiles as it did
            exec("class Holder:\n" + indent(source, " "), scope)
            function.__code__ = _plain(vars(scope["Holder"])[function.__name__]).__code__
        else:
            exec(source, vars(self.module))


def _plain(decorated: Any) -> Any:
    return inspect.unwrap(getattr(decorated, "fget", None) or getattr(decorated, "func", decorated))


def targets() -> Iterator[Target]:
    for path in sorted((ROOT / "polysub").rglob("*.py")):
        whole, text = path.parent.name == "verify" and not path.name.startswith("_"), path.read_text()
        if whole or "def holds_for" in text:
            module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            found = _definitions(ast.parse(text).body, "")
            yield from (Target(module, name, node) for name, node in found if whole or "holds_for" in name)


def _definitions(body: list[ast.stmt], prefix: str) -> Iterator[tuple[str, ast.stmt]]:
    for node in body:
        match node:
            case ast.ClassDef(name=name):
                yield from _definitions(node.body, f"{name}.")
            case ast.FunctionDef(name=name):
                yield prefix + name, node
            case ast.Assign([ast.Name(name) | ast.Tuple([ast.Name(name), *_])]) if name.isupper():
                yield name, node


class Run:
    """A pytest plugin that takes the place of its loop over the tests."""

    def __init__(self, chosen: list[Target]) -> None:
        self._targets = chosen
        self._seconds: dict[pytest.Item, float] = {}
        self._reached: dict[pytest.Item, set[tuple[str, int]]] = {}  # files and lines
        self.count = 0
        self.survivors: dict[str, int] = {}

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("the tests cannot be collected")
        for test in session.items:
            if not self._measure(test):
                pytest.exit(f"{test.nodeid} fails before anything is mutated")
        gc.freeze()  # or each fork would copy the whole heap
        for target in self._targets:
            costs = dict(self._seconds)
            same = Mutant("no change", lines_of(target.definition), target.definition)
            if self._killer(target, same, self._reaching(target, same, costs)[:3]):
                pytest.exit(f"{target.name} fails when replaced by itself, so a failure would mean nothing")
            for mutant in mutants(target.name, target.definition):
                self.count += 1
                if killer := self._killer(target, mutant, self._reaching(target, mutant, costs)):
                    costs[killer] /= 8  # it will probably kill the next one too
                else:
                    self.survivors[mutant.name] = mutant.lines.start
            click.echo(f"{self.count:,} mutants through {target.name}", err=True)
        return True

    def _reaching(self, target: Target, mutant: Mutant, costs: dict[pytest.Item, float]) -> list[pytest.Item]:
        """The tests that run a mutant's statement, the cheapest first."""
        lines = {(target.module.__file__, line) for line in mutant.lines}
        tests = (test for test in costs if not target.function() or lines & self._reached[test])
        return sorted(tests, key=costs.__getitem__)

    def _measure(self, test: pytest.Item) -> bool:
        """Whether a test passes. Its time is noted, and the lines of the targets that it runs."""
        reached = self._reached[test] = set()
        files = {target.module.__file__ for target in self._targets}

        def note(frame: FrameType, *_: object) -> Any:
            if frame.f_code.co_filename not in files:
                return None
            reached.add((frame.f_code.co_filename, frame.f_lineno))
            return note

        self._forget()
        start = time.process_time()
        sys.settrace(note)
        passed = _passes(test)
        sys.settrace(None)
        self._seconds[test] = time.process_time() - start
        self._forget()
        return passed

    def _forget(self) -> None:
        """Empty the caches, in which a right result would hide a fault."""
        for module in {target.module for target in self._targets}:
            for thing in vars(module).values():
                if hasattr(thing, "cache_clear"):
                    thing.cache_clear()

    def _killer(self, target: Target, mutant: Mutant, tests: list[pytest.Item]) -> pytest.Item | None:
        """The first test that fails, runs away or crashes. None if they all pass."""
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
                target.become(mutant)
                for test in tests:
                    signal.setitimer(signal.ITIMER_PROF, 1 + 2 * self._seconds[test])
                    if not _passes(test):
                        os._exit(1)
                    os.write(writing, b".")
                os._exit(0)
            finally:
                os._exit(1)
        os.close(writing)
        with open(reading, "rb") as passes:
            passed = len(passes.read())
        return tests[passed] if os.waitpid(child, 0)[1] and tests else None


def _passes(test: pytest.Item) -> bool:
    """A test without fixtures is called directly, which spares the making of a report."""
    assert isinstance(test, pytest.Function)
    arguments = test.callspec.params if hasattr(test, "callspec") else {}
    if inspect.signature(test.obj).parameters.keys() - arguments.keys():
        return not any(report.failed for report in runtestprotocol(test, log=False))
    try:
        test.obj(**arguments)
    except (Exception, pytest.fail.Exception):
        return False
    return True


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
def main(names: tuple[str, ...]) -> None:
    chosen = [target for target in targets() if not names or target.name in names]
    if unknown := set(names) - {target.name for target in chosen}:
        raise click.UsageError(f"there is nothing to mutate by the name {min(unknown)}")
    listed = tomllib.loads(HARMLESS.read_text())
    run = Run(chosen)
    os.chdir(ROOT)
    if pytest.main(["-q", "--tb=no", "-p", "no:cacheprovider", *listed["tests"]], [run]):
        raise SystemExit(2)
    harmless = {name for group in listed["harmless"] for name in group["mutants"]}
    faults = [f"Line {line} survives: {name}" for name, line in run.survivors.items() if name not in harmless]
    stale = (name for name in harmless - set(run.survivors) if not names or name.partition(":")[0] in names)
    faults += [f"Listed, but no survivor: {name}" for name in sorted(stale)]
    explained = len(harmless & set(run.survivors))
    summary = f"{run.count:,} mutants: {run.count - len(run.survivors):,} killed, {explained} harmless."
    click.echo("\n".join([*faults, summary]))
    raise SystemExit(bool(faults))


if __name__ == "__main__":
    main()
