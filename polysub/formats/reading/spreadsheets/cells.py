"""Single cells: a name in a title, and a workbook's cell that does not hold what it seems to."""

import unicodedata
from collections.abc import Iterable

from polysub.errors import InputError


class Unusable(str):
    """A stand-in that lets the table be found. Its ``fault`` is raised if the table turns out to use it."""

    fault: str

    @classmethod
    def of(cls, text: str, fault: str) -> "Unusable":
        cell = cls(text)
        cell.fault = fault
        return cell


def refuse_unusable(cells: Iterable[str]) -> None:
    for cell in cells:
        if type(cell) is Unusable:
            raise InputError(cell.fault)


def is_quoted(title: str) -> bool:
    return len(title) > 2 and title[0] == title[-1] == "'"


def name_in_title(title: str) -> str:
    """A good's name, which single quotes keep exactly as it is."""
    return title[1:-1] if is_quoted(title) else unicodedata.normalize("NFC", title)
