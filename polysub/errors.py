"""The one exception that polysub raises for input it cannot use."""

from numbers import Integral


class InputError(ValueError):
    """Unusable input, or a request past a stated limit. The message names the cause and the place."""


def shown(thing: object) -> str:
    """A user's value, quoted and cut short enough for a one-line message."""
    try:
        text = repr(thing)
    except (ValueError, RecursionError):  # Python refuses to print huge integers and deep lists
        return f"a huge {type(thing).__name__}"
    return text if len(text) <= 48 else text[:45] + "..."


def whole_number(value: object, what: str, least: int, most: int | None = None) -> int:
    """``value`` as an int, refused unless it is an integer from ``least`` to ``most``."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if least <= number and (most is None or number <= most):
            return number
    span = f"of at least {least}" if most is None else f"from {least} to {most}"
    raise InputError(f"{what} must be a whole number {span}, not {shown(value)}")
