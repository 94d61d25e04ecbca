"""The driver: impose S3 level by level, and keep one maximal cone per orbit."""

from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.geometry.search import records
from polysub.geometry.search.checkpoint import Checkpoint, claim
from polysub.geometry.search.classification import Classification
from polysub.geometry.search.estimate import refusal
from polysub.geometry.search.records import Records
from polysub.geometry.search.shards import Engine, Shard, plan
from polysub.geometry.search.storage import load_classification, save
from polysub.geometry.systems.relations import MOST_GOODS, omitted_dimensions, top_level
from polysub.runtime.cluster import cluster_workers
from polysub.runtime.files import FilePath
from polysub.runtime.processes import process_workers
from polysub.runtime.progress import Progress, silent
from polysub.runtime.threads import available_cores
from polysub.runtime.workers import MOST_JOBS, Workers, in_this_thread, thread_workers
from polysub.version import __version__

_MOST_LEVELS_AT_SEVEN = 3


def classify(
    goods: int,
    *,
    engine: Engine | None = None,
    through_level: int | None = None,
    output: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Classification:
    """The maximal polyhedra of S_K, for K = ``goods``.

    ``engine`` is "cdd" or "compiled"; they give the same result, and by default the quicker one runs.
    ``through_level=L`` imposes only S3(2) to S3(L). With ``output``, finished shards and then the result
    are saved in that folder, and the same call resumes from it. ``jobs`` local workers share the search, or
    those of the Dask scheduler at ``scheduler``. They are threads for the compiled engine, by default one per
    core where that pays. For "cdd" they are processes, which are started only if ``jobs`` asks for them.
    ``progress`` is called with a stage, the shards done and their total.

    >>> found = classify(3)
    >>> len(found), found.dimensions
    (3, {6: 3})
    """
    goods, last = _checked_problem(goods, through_level)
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
    with ExitStack() as held:
        checkpoint = None
        if output is not None:
            checkpoint = held.enter_context(claim(output, goods, last))
            with suppress(InputError):  # not finished, or damaged: either way it is computed now
                return load_classification(output)
        engine = engine or _quicker_engine(goods)
        if jobs is None:
            jobs = available_cores() if engine == "compiled" and goods >= 6 else 1
        orbits = _search(goods, last, engine, jobs, scheduler, checkpoint, progress or silent)
        classification = Classification(goods, last, orbits)
        if output is not None:
            save(classification, Path(output))
        return classification


def _checked_problem(goods: int, through_level: int | None) -> tuple[int, int]:
    goods = whole_number(goods, "the number of goods to classify", 1, MOST_GOODS)
    last = top_level(goods)
    if through_level is not None:
        last = whole_number(through_level, f"for {goods} goods the level", 1, last)
    if goods == MOST_GOODS and last > _MOST_LEVELS_AT_SEVEN:
        raise InputError(f"{refusal(goods, last)} Use --through-level {_MOST_LEVELS_AT_SEVEN} or less.")
    return goods, last


def _quicker_engine(goods: int) -> Engine:
    """At five goods the compiled engine wins only if it need not be compiled first."""
    if goods == 5:
        from polysub.geometry.search.engines.compiled_engine import is_cached

        return "compiled" if is_cached() else "cdd"
    return "cdd" if goods < 5 else "compiled"


def _search(
    goods: int,
    last: int,
    engine: Engine,
    jobs: int,
    scheduler: str | None,
    checkpoint: Checkpoint | None,
    progress: Progress,
) -> Records:
    orbits = records.pack(np.zeros((1, 0), np.uint8), [omitted_dimensions(goods, 1)], [1])
    with ExitStack() as held:
        workers = in_this_thread if scheduler is None else held.enter_context(cluster_workers(scheduler))
        for level in range(2, last + 1):
            # Level 2 is one small shard. Running it here compiles the kernels once, for all the workers.
            if level == 3 and scheduler is None and jobs > 1:
                # Compiled code releases the GIL, and pycddlib does not.
                workers = held.enter_context((process_workers if engine == "cdd" else thread_workers)(jobs))
            orbits = _refine_level(goods, level, orbits, engine, workers, checkpoint, progress)
    return orbits


def _refine_level(
    goods: int,
    level: int,
    parents: Records,
    engine: Engine,
    workers: Workers,
    checkpoint: Checkpoint | None,
    progress: Progress,
) -> Records:
    shards = plan(goods, level, parents)
    done, remaining = [], []
    for shard in shards:
        saved = checkpoint.load(shard) if checkpoint else None
        if saved is None:
            remaining.append(shard)
        else:
            done.append(saved)
    stage = f"S3({level}) on {len(parents):,} orbit{'s' * (len(parents) > 1)}"
    progress(stage, len(done), len(shards))
    for shard, result in workers(partial(Shard.run, engine=engine, version=__version__), remaining):
        if checkpoint:
            checkpoint.save(shard, result)
        done.append(result)
        progress(stage, len(done), len(shards))
    return records.merge(done)
