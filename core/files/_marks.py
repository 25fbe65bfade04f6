"""The ways in which tables say "no data", and a quick test for numbers."""

import re

_EXCEL_ERRORS = r"#(?:n/a|div/0!|value!|ref!|name\?|num!|null!|spill!|calc!|nv|wert!)"
# Eurostat's flags: a break in the series, confidential, defined differently, estimated, provisional, revised and so on.
_LETTERS = r"[bcdefnprsuz]{1,3}"
_SYMBOLS = rf"\.{{1,4}}|…|\*{{1,3}}|:(?: ?{_LETTERS})?|-{{2,3}}|[–—]|\?"
_SHORTHAND = r"\[(?:[a-z]{1,2}|low)\]|\((?:x|s|d|na)\)|\.[a-z]"

# No data wherever they stand.
ALWAYS = rf"{_EXCEL_ERRORS}|{_SYMBOLS}|{_SHORTHAND}|n/a|n\.a\.?|<na>|null|\\n|suppressed|no data|redacted"
# These can be real labels, but not among numbers, dates or yes and no.
NOT_AMONG_LABELS = r"na|nan|nat|-"
# These are answers in their own right, but a column of numbers or dates cannot hold them.
NOT_AMONG_NUMBERS = (
    r"[xcsuz~^†‡_]|#+|n[./]?[dr]\.?|dna|missing|unknown|unreliable|confidential|withheld|masked|supp?\.?"
    r"|(?:data )?not (?:available|applicable|known|stated|recorded|reported)|(?:data )?unavailable"
)
ANY = f"{ALWAYS}|{NOT_AMONG_LABELS}|{NOT_AMONG_NUMBERS}"
# Disclosure control hides counts under a small threshold.
SMALL_COUNT = r"(?:<=?|≤) ?(?:[1-9]|1\d|20)"
LETTER_FLAG = r"(?i)\d [bdeprsu]{1,3}$"
# What may follow a number without changing it.
FLAG = (
    r"(?i) ?(?:\((?:unreliable|provisional|estimated?|revised|[a-z])\)|\[(?:[a-z]{1,2}|note \d+)\]|[*†‡]+"
    r"| [bdeprsu]{1,3})$"
)
# A flag's letter may touch only a long number, since 2b is more likely a stage.
TOUCHING_FLAG = r"^(\d{4,}|\d+\.\d+)([bepru]{1,3})$"

_NUMBER = re.compile(r"[-+−<£$€]?[.,]?\d(?:[\d.,'’]|\s\d{3})*(?:e[-+]?\d+)?\s?[%*]?", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}([-/])\d{1,2}\1\d{1,4}(?:[ T][\d:.]+)?")
_MARK = re.compile(ANY, re.IGNORECASE)


def is_number(cell: str) -> bool:
    """Roughly, for finding the table within a file."""
    return _NUMBER.fullmatch(cell.strip()) is not None


def is_value(cell: str) -> bool:
    """Whether a cell holds a number or a date, rather than a label."""
    return is_number(cell) or _DATE.fullmatch(cell) is not None


def is_mark(cell: str) -> bool:
    # A lone letter is more often a column's name.
    return not (len(cell) == 1 and cell.isalpha()) and _MARK.fullmatch(cell) is not None
