"""A leading apostrophe marks a cell as text, as it does in a spreadsheet.

It counts only before a sign or a dash, so 's-Hertogenbosch keeps its own.
"""

import re

BLANKS = frozenset({"", "-", "–", "—"})
FORMULA_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})
FORMULA_STARTS = ("=", "+", "-", "@")
_MARKED = re.compile(r"'+[=+\-@–—#]")


def marked(text: str) -> str:
    """The cell that a table's reader takes for `text`."""
    misread = text in BLANKS or text in FORMULA_ERRORS or text.startswith('="')
    return f"'{text}" if text and (misread or _MARKED.match(text)) else text


def unmarked(cell: str) -> str:
    return cell[1:] if "'" in cell and _MARKED.match(cell) else cell


def guarded(cell: str) -> str:
    """The cell that a spreadsheet does not take for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(FORMULA_STARTS) else cell
