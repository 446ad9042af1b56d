"""A table as a LaTeX float that needs only booktabs, and fits the page of a plain article."""

import re
import textwrap
from dataclasses import replace
from itertools import groupby
from numbers import Integral

from acodsa.pages.exports.cells import Cell, Column, Table
from acodsa.pages.exports.escaping import FALLBACK, escape
from acodsa.study.judging.stats import Estimate

LABEL = r"\label{tab:unnamed}"  # the file's name is known only once the page is built
LINES = 40  # of one float; a longer table continues in further ones
SIZES = {r"\small": 72, r"\footnotesize": 78, r"\scriptsize": 88}  # characters across the page
FLUSH = r"\ifnum\deadcycles>50 \clearpage\fi % LaTeX gives up if too many floats wait"
SHRINK = (
    r"\ifdefined\resizebox\ifdim\wd0>\linewidth"
    r"\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi"
)


def latex(table: Table, caption: str, digits: int) -> str:
    given = table.columns or [Column(("",), [])]
    numeric = [column.numeric and not column.is_index for column in given]
    columns = [replace(c, cells=[_shown(cell, digits) for cell in c.cells]) for c in given]
    widths = _widths(columns, numeric)
    room = sum(widths) + 2 * len(widths)
    size = next((size for size, fits in SIZES.items() if room <= fits), r"\scriptsize")
    kinds = [
        "r" if right else "l" if _longest(column) <= width else f"p{{{width * 0.49:.1f}em}}"
        for column, right, width in zip(columns, numeric, widths, strict=True)
    ]
    head = _head(columns, kinds, widths)
    floats: list[str] = []
    for rows in _parts(columns, widths):
        title = (
            rf"\addtocounter{{table}}{{-1}}\caption[]{{{escape(caption)} (Continued.)}}"
            if floats
            else rf"\caption{{{escape(caption)}}}{LABEL}"
        )
        body = [_row(columns, kinds, row, first=row == rows[0]) for row in rows]
        floats += [
            *(FLUSH, r"\begin{table}[htbp]", r"\centering", title, r"\smallskip"),
            size + r"\setlength{\tabcolsep}{4pt}",
            rf"\sbox0{{\begin{{tabular}}{{{''.join(kinds)}}}",
            *(r"\toprule", *head, r"\midrule", *body, r"\bottomrule", r"\end{tabular}}%"),
            *(SHRINK, r"\usebox0", r"\end{table}"),
        ]
    notes = [r"% Needs \usepackage{booktabs}. With graphicx, it also shrinks to a narrow column."]
    if any(FALLBACK in line for line in floats):
        notes += [
            rf"% If your fonts have every letter, put \newcommand{{{FALLBACK}}}[2]{{#1}} first.",
            rf"\providecommand{{{FALLBACK}}}[2]{{#2}}",
        ]
    return "\n".join([*notes, *floats, ""])


def _shown(cell: Cell, digits: int) -> str:
    """The cell as on the page, with a true minus sign."""
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return cell
    if not isinstance(cell, Estimate):
        cell = Estimate(float(cell), spec=",.0f" if isinstance(cell, Integral) else f",.{digits}f")
    text = re.sub("^-", "−", str(cell))
    return _Bold(text) if cell.bold else text


class _Bold(str):
    pass


def _longest(column: Column) -> int:
    return max((len(str(cell)) for cell in column.cells), default=0)


def _widths(columns: list[Column], numeric: list[bool]) -> list[int]:
    """Each column's width in characters. Headings break, and so does long text if it must."""
    widths = [max(_longest(c), *map(len, c.heading[-1].split()), 1) for c in columns]
    while sum(widths) + 2 * len(widths) > SIZES[r"\footnotesize"]:
        if not (wordy := [k for k, width in enumerate(widths) if width > 20 and not numeric[k]]):
            break
        widths[max(wordy, key=widths.__getitem__)] -= 1
    return widths


def _parts(columns: list[Column], widths: list[int]) -> list[range]:
    """The rows of each float, shared out evenly."""
    heights = [
        max(len(textwrap.wrap(str(c.cells[row]), w)) for c, w in zip(columns, widths, strict=True))
        for row in range(len(columns[0].cells))
    ]
    total = sum(heights)
    share = total / max(1, -(-total // LINES))
    cuts, lines = [0], 0
    for row, height in enumerate(heights):
        if lines >= len(cuts) * share:
            cuts.append(row)
        lines += height
    return [range(a, b) for a, b in zip(cuts, [*cuts[1:], len(heights)], strict=True)]


def _head(columns: list[Column], kinds: list[str], widths: list[int]) -> list[str]:
    lines = []
    for level in range(1, len(columns[0].heading)):
        cells, rules = [], []
        above = [column.heading[:level] for column in columns]
        for heading, group in groupby(range(len(columns)), above.__getitem__):
            span = list(group)
            text = _stacked(heading[-1], sum(widths[k] + 2 for k in span), "c")
            cells.append(rf"\multicolumn{{{len(span)}}}{{c}}{{{text}}}")
            rules += [rf"\cmidrule(lr){{{span[0] + 1}-{span[-1] + 1}}}"] if text else []
        lines.append(" & ".join(cells) + r" \\ " + "".join(rules))
    spare = max(0, SIZES[r"\small"] - sum(widths) - 2 * len(widths)) // len(widths)
    cells = [
        _stacked(column.heading[-1], width + spare, "r" if kind == "r" else "l")
        for column, kind, width in zip(columns, kinds, widths, strict=True)
    ]
    return [*lines, " & ".join(cells) + r" \\"]


def _stacked(heading: str, width: int, side: str) -> str:
    lines = textwrap.wrap(heading, width, break_long_words=False, break_on_hyphens=False)
    text = r"\\".join(map(escape, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if lines[1:] else text


def _row(columns: list[Column], kinds: list[str], row: int, first: bool) -> str:
    """A label that groups several rows is written only in the first of them."""
    cells, repeated = [], not first
    for k, (column, kind) in enumerate(zip(columns, kinds, strict=True)):
        groups = k + 1 < len(columns) and columns[k + 1].is_index
        repeated = repeated and groups and column.cells[row] == column.cells[row - 1]
        text = "" if repeated else escape(str(column.cells[row]))
        text = rf"\textbf{{{text}}}" if isinstance(column.cells[row], _Bold) else text
        cells.append(rf"\raggedright {text}" if kind.startswith("p") else text)
    return " & ".join(cells) + (r" \tabularnewline" if kinds[-1].startswith("p") else r" \\")
