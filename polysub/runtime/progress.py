"""How a long job reports its progress."""

from collections.abc import Callable
from typing import TypeAlias

# Called with the stage, the steps done and the steps in all.
Progress: TypeAlias = Callable[[str, int, int], None]


def silent(stage: str, done: int, total: int) -> None:
    """The report of a job that nobody watches."""
