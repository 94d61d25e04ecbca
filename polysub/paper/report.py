"""The results of ``reproduce`` as a Markdown or LaTeX document, with the certificates beside it."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from polysub.errors import InputError
from polysub.formats.exports.latex_text import escaped
from polysub.geometry import write_certificate
from polysub.paper.claims import BEYOND, Result, Status
from polysub.runtime.files import FilePath, write_atomically
from polysub.version import __version__

FORMAT = "polysub.report/1"

_TITLE = "Substitute Valuations: Generation and Structure, reproduced"
_HEADER = ("where", "claim", "the paper", "computed", "how", "status")
_WIDTHS = (4, 15, 23, 30, 12, 7)  # percent of a line
_MATHEMATICS = {
    "θ": r"\theta",
    "δ": r"\delta",
    "μ": r"\mu",
    "ε": r"\varepsilon",
    "Θ": r"\Theta",
    "≥": r"\geq",
    "≤": r"\leq",
    "≺": r"\prec",
    "−": "-",
    "Ŵ": r"\widehat{W}",
    "…": r"\ldots",
    "§": r"\S",
}


def parts(results: Sequence[Result]) -> dict[str, list[Result]]:
    """The results under their two headings."""
    return {
        "The paper's claims": [result for result in results if result.where != BEYOND],
        "Beyond the paper": [result for result in results if result.where == BEYOND],
    }


def totals(results: Sequence[Result]) -> list[str]:
    """How many rows have each status: a sentence for the paper's claims, and one for ours."""
    sentences = []
    for heading, rows in parts(results).items():
        counts = Counter(result.status for result in rows)
        shown = (status for status in get_args(Status) if counts[status] or status in ("confirmed", "failed"))
        sentences.append(f"{heading}: {', '.join(f'{counts[status]} {status}' for status in shown)}.")
    return sentences


def report_path(path: FilePath) -> Path:
    """A place for a report, refused if its format is unknown or its folder is missing."""
    target = Path(path)
    if target.suffix.lower() not in (".md", ".tex"):
        raise InputError(f"{target}: a report's name must end in .md or .tex")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {target.parent}")
    return target


def write_report(results: Sequence[Result], path: FilePath) -> None:
    """Write NAME.md or NAME.tex, and the certificates to the folder NAME-certificates beside it."""
    target = report_path(path)
    folder = target.with_name(f"{target.stem}-certificates")
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from None
    for result in results:
        for name, certificate in result.certificates.items():
            write_certificate(certificate, folder / f"{name}.json")
    opening = " ".join(
        [f"By polysub {__version__}.", *totals(results), "Check a certificate with polysub verify FILE."]
    )
    render = _markdown if target.suffix.lower() == ".md" else _latex
    write_atomically(target, "\n".join(render(results, opening)) + "\n")


def _cells(result: Result) -> list[str]:
    computed = result.computed + "".join(f" ({name}.json)" for name in result.certificates)
    where = "" if result.where == BEYOND else result.where
    return [where, result.claim, result.paper, computed, result.method, result.status]


def _markdown(results: Sequence[Result], opening: str) -> list[str]:
    lines = [f"<!-- {FORMAT} -->", f"# {_TITLE}", "", opening]
    for heading, rows in parts(results).items():
        lines += ["", f"## {heading}", ""]
        for cells in (_HEADER, ["---"] * len(_HEADER), *map(_cells, rows)):
            lines.append("| " + " | ".join(re.sub(r"[|_*<\[\\]", r"\\\g<0>", cell) for cell in cells) + " |")
    return lines


def _typeset(text: str) -> str:
    """Subscripts and powers such as S_4 and 2^(K−1) become mathematics, and the rest stays text."""
    pieces = re.split(r"([_^])(\([^)]*\)|[0-9]+|[A-Za-z])", text)
    typeset = escaped(pieces[0])
    for mark, script, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        typeset += f"${{}}{mark}{{{script.strip('()').replace('−', '-')}}}${escaped(after)}"
    return typeset.translate({ord(sign): rf"\ensuremath{{{name}}}" for sign, name in _MATHEMATICS.items()})


def _latex(results: Sequence[Result], opening: str) -> list[str]:
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{0.{width:02}\linewidth}}" for width in _WIDTHS)
    lines = [
        f"% {FORMAT}",
        r"\documentclass{article}",
        r"\usepackage[landscape,margin=15mm]{geometry}",
        r"\usepackage{array,booktabs,longtable}",
        r"\begin{document}",
        rf"\section*{{{_TITLE}}}",
        _typeset(opening),
        r"\small\setlength{\tabcolsep}{4pt}",
    ]
    for heading, rows in parts(results).items():
        lines += [rf"\subsection*{{{heading}}}", rf"\begin{{longtable}}{{{columns}}}"]
        lines.append(r"\toprule " + " & ".join(_HEADER) + r" \\ \midrule \endhead")
        lines += [" & ".join(map(_typeset, _cells(row))) + r" \\ \addlinespace" for row in rows]
        lines += [r"\bottomrule", r"\end{longtable}"]
    return [*lines, r"\end{document}"]
