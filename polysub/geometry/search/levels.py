"""The driver: impose the relations stage by stage, and keep one maximal cone per orbit."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.geometry.polyhedra.cone import lineality
from polysub.geometry.search import engines, records
from polysub.geometry.search.checkpoint import Checkpoint, claim
from polysub.geometry.search.classification import Classification
from polysub.geometry.search.engines import Engine
from polysub.geometry.search.estimate import refuse_if_too_large
from polysub.geometry.search.records import Records
from polysub.geometry.search.shards import Shard, plan
from polysub.geometry.search.storage import load_classification, save
from polysub.geometry.systems.relations import MOST_GOODS
from polysub.geometry.systems.system import System
from polysub.runtime.cluster import cluster_workers
from polysub.runtime.files import FilePath
from polysub.runtime.processes import process_workers
from polysub.runtime.progress import Progress, silent
from polysub.runtime.threads import available_cores
from polysub.runtime.workers import MOST_JOBS, Workers, in_this_thread, thread_workers
from polysub.valuations import PartialValuation
from polysub.valuations.bundles import members
from polysub.valuations.exact import listed
from polysub.version import __version__


def classify(
    goods: int | System | None = None,
    *,
    levels: int | Iterable[int] | None = None,
    positive: bool = False,
    units: Iterable[int] | None = None,
    matroid: Iterable[Iterable[int]] | PartialValuation | None = None,
    engine: Engine | None = None,
    through_level: int | None = None,
    output: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Classification:
    """The maximal polyhedra of S_K, for K = ``goods``, or of a ``System`` given in its place.

    ``levels`` makes it a Dressian or a flag Dressian, and ``positive`` its positive part. ``units`` is a box,
    and ``matroid`` a list of bases. ``through_level=L`` imposes only S3(2) to S3(L) of S_K.

    ``engine`` is "cdd" or "compiled"; they give the same result, and by default the quicker one runs. With
    ``output``, finished shards and then the result are saved in that folder, and the same call resumes from
    it. ``jobs`` local workers share the search, or those of the Dask scheduler at ``scheduler``. They are
    threads for the compiled engine, by default one per core where that pays. For "cdd" they are processes,
    which are started only if ``jobs`` asks for them. ``progress`` is called with a stage, the shards done and
    their total.

    >>> found = classify(3)
    >>> len(found), found.dimensions
    (3, {6: 3})
    >>> classify(6, levels=2).dimensions
    {9: 105}
    """
    system = chosen_system(goods, levels, positive, units, matroid, through_level)
    if engine not in (None, "cdd", "compiled"):
        raise InputError(f'the engine is "cdd" or "compiled", not {shown(engine)}')
    if jobs is not None:
        jobs = whole_number(jobs, "the number of jobs", 1, MOST_JOBS)
        if scheduler is not None:
            raise InputError("give either --jobs or --scheduler: a cluster decides its own number of workers")
    # An unset shell variable must not come to mean the current folder, or Dask's default scheduler.
    if output == "":
        raise InputError("the name of the output folder is empty")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"a scheduler's address looks like tcp://HOST:PORT, not {shown(scheduler)}")
    refuse_if_too_large(system)
    with ExitStack() as held:
        checkpoint = None
        if output is not None:
            checkpoint = held.enter_context(claim(output, system))
            with suppress(InputError):  # not finished, or damaged: either way it is computed now
                return load_classification(output)
        engine = engine or engines.quicker(system)
        if jobs is None:
            jobs = available_cores() if engine == "compiled" and not engines.is_small(system) else 1
        orbits = _search(system, engine, jobs, scheduler, checkpoint, progress or silent)
        classification = Classification._of(system, orbits)
        if output is not None:
            save(classification, Path(output))
        return classification


def chosen_system(
    goods: int | System | None,
    levels: int | Iterable[int] | None = None,
    positive: bool = False,
    units: Iterable[int] | None = None,
    matroid: Iterable[Iterable[int]] | PartialValuation | None = None,
    through_level: int | None = None,
) -> System:
    """The system that the arguments of ``classify`` name."""
    options = {"--levels": levels, "--units": units, "--matroid": matroid, "--through-level": through_level}
    given = ["a System"] * isinstance(goods, System) + [key for key in options if options[key] is not None]
    if len(given) > 1:
        raise InputError(f"{given[0]} and {given[1]} name different systems: give one of them")
    if positive and levels is None:
        raise InputError("--positive is the positive part of a Dressian, so it needs --levels")
    if isinstance(goods, System):
        return goods
    if isinstance(matroid, PartialValuation):
        return System.on_matroid(goods or matroid.goods, map(members, matroid.bundles.tolist()))
    if matroid is not None:
        return System.on_matroid(goods, matroid)
    if units is not None:
        units = listed(units, "the units")
        if goods not in (None, len(units)):
            raise InputError(f"--units lists {len(units)} types, but K is {shown(goods)}: leave K out")
        return System.on_box(units)
    if goods is None:
        raise InputError("give the number of goods K" + ", or --units or --matroid" * (levels is None))
    if levels is not None:
        return System.on_levels(goods, levels, positive)
    return System.substitutes(
        whole_number(goods, "the number of goods to classify", 1, MOST_GOODS), through_level
    )


def _search(
    system: System,
    engine: Engine,
    jobs: int,
    scheduler: str | None,
    checkpoint: Checkpoint | None,
    progress: Progress,
) -> Records:
    first = system.stages[0]
    orbits = records.layout(first).pack(np.zeros((1, 0), np.uint8), [lineality(first).dimension], [1])
    with ExitStack() as held:
        workers = in_this_thread if scheduler is None else held.enter_context(cluster_workers(scheduler))
        for level in range(2, len(system.stages) + 1):
            shards = plan(system, level, orbits, engine)
            # The first stage is mostly one small shard. Running it here compiles the kernels for all workers.
            if workers is in_this_thread and jobs > 1 and len(shards) > 1:
                # Compiled code releases the GIL, and pycddlib does not.
                workers = held.enter_context((process_workers if engine == "cdd" else thread_workers)(jobs))
            name = f"S3({level})" if system.pointed else f"stage {level - 1} of {len(system.stages) - 1}"
            stage = f"{name} on {len(orbits):,} orbit{'s' * (len(orbits) > 1)}"
            orbits = _refine(shards, engine, workers, checkpoint, partial(progress, stage))
    return orbits


def _refine(
    shards: list[Shard],
    engine: Engine,
    workers: Workers,
    checkpoint: Checkpoint | None,
    progress: Callable[[int, int], None],
) -> Records:
    done, remaining = [], []
    for shard in shards:
        saved = checkpoint.load(shard) if checkpoint else None
        if saved is None:
            remaining.append(shard)
        else:
            done.append(saved)
    progress(len(done), len(shards))
    for shard, result in workers(partial(Shard.run, engine=engine, version=__version__), remaining):
        if checkpoint:
            checkpoint.save(shard, result)
        done.append(result)
        progress(len(done), len(shards))
    return records.merge(done)
