"""Running the claims, and listing them in the paper's order."""

from contextlib import nullcontext

from polysub.errors import whole_number
from polysub.paper import (
    answers,
    assignments,
    background,
    beyond,
    generator,
    interaction,
    lemmas,
    speckles,
    structure,
    sweeps,
    tropical,
)
from polysub.paper.claims import Claim, Result
from polysub.runtime.processes import process_workers
from polysub.runtime.progress import Progress, silent
from polysub.runtime.workers import MOST_JOBS, in_this_thread

CLAIMS = tuple(
    member
    for section in (
        background,
        interaction,
        structure,
        generator,
        lemmas,
        sweeps,
        assignments,
        speckles,
        beyond,
        tropical,
        answers,
    )
    for member in vars(section).values()
    if isinstance(member, Claim)
)


def reproduce(*, full: bool = False, jobs: int = 1, progress: Progress | None = None) -> tuple[Result, ...]:
    """One result per claim, from ``jobs`` processes. ``full`` adds the heavy ones, which take minutes."""
    jobs, report = whole_number(jobs, "the number of jobs", 1, MOST_JOBS), progress or silent
    chosen = [number for number, claim in enumerate(CLAIMS) if full or not claim.heavy]
    results: dict[int, Result] = {}
    report("claims", 0, len(chosen))
    with process_workers(min(jobs, len(chosen))) if jobs > 1 else nullcontext(in_this_thread) as workers:
        for number, result in workers(_run, reversed(chosen)):  # the last take longest
            results[number] = result
            report("claims", len(results), len(chosen))
    return tuple(results[number] for number in chosen)


def _run(number: int) -> Result:
    return CLAIMS[number].run()
