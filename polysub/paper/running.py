"""Running the claims in the paper's order."""

from polysub.paper import assignments, background, beyond, generator, speckles, structure
from polysub.paper.claims import Claim, Result
from polysub.runtime.progress import Progress

CLAIMS = tuple(
    member
    for section in (background, structure, generator, assignments, speckles, beyond)
    for member in vars(section).values()
    if isinstance(member, Claim)
)


def reproduce(*, full: bool = False, progress: Progress | None = None) -> tuple[Result, ...]:
    """One result per claim. ``full`` adds the heavy ones, which take minutes."""
    chosen = [claim for claim in CLAIMS if full or not claim.heavy]
    results = []
    for done, claim in enumerate(chosen):
        if progress:
            progress("claims", done, len(chosen))
        results.append(claim.run())
    return tuple(results)
