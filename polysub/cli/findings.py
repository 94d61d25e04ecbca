"""What ``check`` found for one valuation, of any kind, and the report on one or on several."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Finding:
    """``passed`` sets the status, ``document`` is the answer under --json, and ``show`` prints it for people.

    ``fails`` and ``by`` are a failure's row in the summary of a market: the condition, and the gap.
    """

    passed: bool
    document: dict[str, Any]
    show: Callable[[], None]
    fails: str = ""
    by: str = ""
