"""What every long job shares: how it reports progress, and how many cores it may use."""

import os
from collections.abc import Callable
from typing import TypeAlias

# Called with the stage, the steps done and the steps in all.
Progress: TypeAlias = Callable[[str, int, int], None]


def available_cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
