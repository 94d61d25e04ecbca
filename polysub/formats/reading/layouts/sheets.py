"""From a text or a workbook to one grid, and the layouts that its table may have."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import dropwhile, islice
from typing import NamedTuple

from polysub.errors import InputError, shown
from polysub.formats.reading.containers.grid import HEAD, Grid, Row, refuse_unusable
from polysub.formats.reading.containers.text import Text, folded, line_at
from polysub.formats.reading.containers.workbook import NOT_COMPUTED, Workbook
from polysub.formats.reading.decision import Way, choose, explain, leave, note
from polysub.formats.reading.layouts import bundles, lists, matrices, rows, squares, tables
from polysub.formats.reading.layouts.titles import is_header, role_of, titled_header
from polysub.formats.reading.listing import Entry
from polysub.formats.reading.numbers import is_one_number, is_value
from polysub.formats.reading.options import SEPARATORS, Hints

_LAYOUTS: dict[str, tuple[str, Callable[[tables.Table, Hints], list[Entry]]]] = {
    "rows": ("a row for each bundle or good", rows.entries),
    "titles": ("a row for each bidder, with bundles as titles", partial(matrices.entries, as_bundles=True)),
    "lists": ("a list of values for each bidder", matrices.entries),
    "pairs": ("a matrix with a value for each pair of goods", squares.pairs),
    "grid": ("a grid of the quantities of two types", squares.quantities),
}
_SPLIT = {"comma": "cells with commas between", "space": "cells with spaces between", "none": "one number"}
_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', re.I)  # Excel's first line
_RAYS = re.compile(r"(?s)_application fan\n.*?\nRAYS\n(.*?\n)(?:\n|\Z)")  # in gfan's file of a fan
_AFTER_NUMBERS = re.compile(r"(?m)^([-+0-9./][-+0-9./eEinf \t]*)(?<=[ \t])#(?![A-Z]).*")
_COMMENT = re.compile(r"(?m)^#(?![A-Z]).*")
_BARE = re.compile(r"[-+0-9.][-+0-9.,/ eE]*")
# A comma that cannot be one between thousands. Those in brackets and quotes are passed over.
_SEPARATING = re.compile(r"""^(?:[^,"{(\[]|"[^"]*"|[{(\[][^})\]]*.|(?<=\d),\d{3}\b)*+,""")


def entries(container: Text | Workbook | Grid, hints: Hints) -> list[Entry]:
    if not isinstance(container, Workbook):
        return _of_grid(_split(container, hints) if isinstance(container, Text) else container, hints)
    sheet = container.sheet(_chosen_sheet(container, hints))
    try:
        found = _of_grid(sheet.grid, hints)
    except InputError as error:  # a formula with no result can hide the table, or bend it out of shape
        cause = f". The cause may lie in {sheet.fault}" * bool(sheet.fault and NOT_COMPUTED not in str(error))
        raise type(error)(f"{error}{cause}") from None
    note(*sheet.remarks)
    return found


def _chosen_sheet(book: Workbook, hints: Hints) -> str:
    """A hidden sheet is read only when named."""
    visible = [title for title in book.sheets if book.sheets[title]]
    titles = ", ".join(shown(each) + " (hidden)" * (each not in visible) for each in islice(book.sheets, 30))
    if hints.sheet is not None:
        for title in (title for title in book.sheets if folded(title) == folded(hints.sheet)):
            return title
        raise InputError(f"no sheet is named {shown(hints.sheet)}; there are {titles}")
    heads = {title: book.sheet(title, whole=len(visible) == 1).grid.head for title in visible}
    filled = [title for title in heads if heads[title]]
    titled = [title for title in heads if titled_header(heads[title], hints) is not None]
    numeric = [title for title in heads if any(is_value(cell) for _, row in heads[title] for cell in row)]
    if len(found := titled or numeric or filled or visible) != 1 or (not filled and "(hidden)" in titles):
        raise InputError(f"choose one of the sheets {titles} with --sheet" if titles else "there is no sheet")
    explain(f"sheet {shown(found[0])}", "the table", "it is the one visible sheet that holds a table")
    leave(*(f"sheet {shown(title)}" for title in filled if title != found[0]))
    return found[0]


def _split(source: Text, hints: Hints) -> Grid:
    if declared := _DECLARED.match(text := source.text):
        return replace(source, text=text[declared.end() :]).grid(declared[1])
    if rays := _RAYS.match(text):
        text = "\n" * (line_at(text, rays.start(1)) - 1) + rays[1]
        leave("gfan's sections other than RAYS")
    if hints.explains_lists and text != (text := _AFTER_NUMBERS.sub(lambda line: line[1].rstrip(), text)):
        explain("what follows # in a line of numbers", "a comment", "gfan and NumPy write them so")
    plain = _COMMENT.sub(lambda line: line[0] if is_header(re.split('[ \t"]', line[0]), hints) else "", text)
    spaced = replace(source, text=plain)
    name = hints.separator or _separator(replace(source, text=text), spaced, hints)
    explain("the separator", name, "--separator" if hints.separator else "it fits the lines best")
    if name in ("space", "none"):
        leave(*["the lines that begin with #"] * (plain != text))
    return (spaced if name in ("space", "none") else replace(source, text=text)).grid(SEPARATORS[name])


class _Score(NamedTuple):
    """Whether a separator reveals a header, and how many rows below it get a value, or are split at all."""

    titled: bool = False
    valued: int = 0
    split: int = 0


def _score(head: list[Row], spaces: bool, hints: Hints) -> _Score:
    header = None if hints.transpose else titled_header(head, hints)
    split = [cells for _, cells in head[len(head) > 1 if header is None else header + 1 :] if cells[1:]]
    if spaces and head:  # they also stand inside cells, so they must give a table
        ragged = any(len(cells) != len(head[-1][1]) for cells in split[header is None :])
        if ragged or (header is not None and abs(len(head[header][1]) - len(head[-1][1])) > 1):
            return _Score()
    titled = header is not None and (bool(split) or header == len(head) - 1)
    return _Score(titled, sum(any(map(is_value, cells)) for cells in split), len(split))


def _separator(source: Text, spaced: Text, hints: Hints) -> str:
    """The one with the best score. A comma may also set off thousands, so it may leave a choice."""
    marks = {name: mark for name, mark in SEPARATORS.items() if mark.strip(" ") and mark in source.text}
    scores = {name: _score(source.grid(mark).head, False, hints) for name, mark in marks.items()}
    spaces = _score(spaced.grid(" ").head, True, hints) if " " in spaced.text else _Score()
    lines = list(islice(filter(str.strip, spaced.lines()), HEAD)) or [""]
    if (inner := not any(map(_SEPARATING.search, lines))) and "comma" in scores:
        rival = max(scores.get(name, _Score()).split for name in ("tab", "semicolon"))
        scores["comma"] = _Score() if rival >= scores["comma"].split else scores["comma"]
    best = max(scores.values(), default=_Score())
    telling = best.titled or best.valued or (best.split and not spaces.valued)
    names = [name for name in scores if scores[name] == best and telling]
    beats_comma = names == ["comma"] and spaces.valued >= best.valued and (inner or spaces.split > 1)
    if spaces.titled > best.titled and (beats_comma or not names):
        return "space"
    if names and (best.titled or names[0] != "comma") and names[:2] != ["comma", "bar"]:
        return names[0]
    if spaces.valued > best.valued or (
        (inner or not names) and spaces.split >= best.split and " " in spaced.text
    ):
        names.append("space")
    if "bar" in names:  # the more even split goes first, since its fault is the one to report
        names.sort(key=lambda name: len({line.count(SEPARATORS[name]) for line in lines}))
    if "bar" in names or not _BARE.fullmatch(last := lines[-1].strip()) or (names[1:] and "," not in last):
        ways = [Way(f"cells with {name}s between", f"--separator {name}", name) for name in names or ["none"]]
        return choose(f"the line {shown(lines[-1].strip())}", ways)
    if names == ["comma"] and not hints.explains_lists:
        return "comma"
    return _between_numbers(spaced, "comma" in names, hints)


def _between_numbers(source: Text, commas: bool, hints: Hints) -> str:
    """Spaces and commas also stand inside numbers, so in lines of bare numbers they may leave a choice."""
    lines = [(n, line.strip()) for n, line in enumerate(islice(source.lines(), HEAD), 1) if line.strip()]
    body = list(dropwhile(lambda line: not _BARE.fullmatch(line[1]), lines))
    above = "".join(line for _, line in lines[: len(lines) - len(body)][-1:])
    inner = [(n, line) for n, line in body or lines[-1:] if " ,"[commas] in line]
    if not inner or (commas and (not body or _SEPARATING.search(above))):
        return "comma" if commas else "none"
    whole = all(is_one_number(line) for _, line in body or lines[-1:])
    groups = [re.split("[ ,]", line.partition(".")[0]) for _, line in inner]
    # Signs of thousands: no value begins with a 0, and not every first group would lack a third digit.
    padded = any(re.match("0[0-9]", group) for line in groups for group in line[1:])
    short = all(len(first) < 3 and set(map(len, rest)) == {3} for first, *rest in groups)
    if whole and (not body or role_of(above) == "value" or (hints.decimal == "comma" if commas else padded)):
        return "none"
    names = ["comma", *["none"] * (whole and bool(short or padded or above or len(inner) < len(body)))]
    if not commas:
        matrix = len(set(map(len, groups))) == 1 < len(groups[0]) - 1 and not short
        names = ["space", *["none"] * (whole and not matrix)]
    elif any(re.search("[0-9] [0-9]", line) for _, line in inner):
        names = ["comma", "space", *["none"] * whole]
    subject, ways = f"line {inner[0][0]}: {shown(inner[0][1])}", [_way(name) for name in names]
    name = choose(subject, ways, firm=names == ["comma", "none"])
    if whole:
        other = _way(names[0] if name == "none" else "none")
        note(f"{subject} is read as {_SPLIT[name]}; if it is {other.meaning}, give {other.option}")
    return name


def _way(name: str) -> Way[str]:
    return Way(_SPLIT[name], f"--separator {name}", name)


def _of_grid(grid: Grid, hints: Hints) -> list[Entry]:
    if not grid.head:
        next(grid.rows(), None)  # a fault may be the reason
        raise InputError("the table is empty")
    if hints.bases or lists.REVLEX.fullmatch("".join(grid.head[0][1])):
        return _bases(grid, hints)
    table = tables.table_of(grid, hints)
    if hints.transpose:
        tables.account_for_headings(table, len(table.titles), False)
        table = table.transposed()
    elif hints.header is None:
        hints = replace(hints, header=grid.header)
    names = [hints.layout] if hints.layout else squares.layouts(table, hints)
    ways = [Way(_LAYOUTS[name][0], f"--layout {name}", name) for name in names]
    name = choose(f"the table from {table.place(0)} on", ways)
    explain("the layout", f"{name}: {_LAYOUTS[name][0]}", "--layout" if hints.layout else "no other fits")
    return _LAYOUTS[name][1](table, hints)


def _bases(grid: Grid, hints: Hints) -> list[Entry]:
    """A row for each basis, or a string of * and 0 for each matroid."""
    if not hints.bases or hints.transpose:
        raise InputError("for a basis in each row, or a matroid as * and 0, give --bases, and no --transpose")
    given = [(f"{grid.unit} {number}", "+".join(filter(None, cells))) for number, cells in grid.rows()]
    refuse_unusable(cell for _, cells in grid.rows() for cell in cells)
    words = [bool(re.search(r"[\d*]", cell)) for _, cell in (given[0], given[-1])] == [False, True]
    titled = words or re.fullmatch(r"bas[ie]s|bundles?", folded(given[0][1]))
    if len(given) > 1 and (titled if hints.header is None else hints.header):
        if "value" in map(role_of, grid.head[0][1]):
            raise InputError("--bases takes no values; for bases with values, give --levels and --sparse")
        explain(given.pop(0)[0], "titles", "it holds words")
    if any("*" in cell for _, cell in given):
        return [Entry(partial(lists.revlex_listing, cell, place, hints)) for place, cell in given]
    return [Entry(partial(bundles.read_bases, [cell for _, cell in given], lambda n: given[n][0], hints))]
