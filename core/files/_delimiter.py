"""What separates the columns of a text file."""

import csv
import io
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise

from ._marks import is_number

# A character that no table holds stands for "one column".
NO_DELIMITER = "\x1f"
_SAMPLE_ROWS = 300


@dataclass(frozen=True)
class Split:
    """The first rows as one delimiter divides them. `width` is their usual number of fields."""

    delimiter: str
    rows: list[list[str]]
    width: int

    @property
    def fitting(self) -> list[int]:
        return [index for index, row in enumerate(self.rows) if len(row) == self.width]

    @property
    def start(self) -> int:
        """Where rows of the usual width first follow one another."""
        fitting = self.fitting
        return next((index for index, following in pairwise(fitting) if following == index + 1), fitting[0])


def choose_split(sample: str) -> Split:
    comma = _split(sample, ",")
    others = [_split(sample, delimiter) for delimiter in "\t;|"]
    other = max(others, key=_cells)
    if _divides(other) and (not _divides(comma) or _beats_comma(other, comma)):
        return other
    spaces = _split("\n".join(line.strip() for line in sample.split("\n")), " ")
    if _divides(comma) and not _is_one_number_a_row(comma):
        return comma
    if _is_aligned_by_spaces(spaces):
        return spaces
    return Split(NO_DELIMITER, _split(sample, NO_DELIMITER).rows, 1)


def _split(sample: str, delimiter: str) -> Split:
    rows: list[list[str]] = []
    # An unclosed quotation mark overruns the reader's limit on a field. It is reported when the file is parsed.
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
        for row in islice(filter(None, reader), _SAMPLE_ROWS):
            rows.append(row)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return Split(delimiter, rows, max(widths, key=lambda width: (widths[width], width), default=1))


def _cells(split: Split) -> int:
    return len(split.fitting) * split.width if split.width > 1 else 0


def _divides(split: Split) -> bool:
    """False where the delimiter only turns up now and then in a single column."""
    divided = [index for index, row in enumerate(split.rows) if len(row) > 1]
    if len(divided) == 1:
        return divided == [0]
    return bool(divided) and len(divided) > (divided[-1] - divided[0] + 1) / 3


def _beats_comma(other: Split, comma: Split) -> bool:
    """Commas are common inside values, so a rarer delimiter that fits as many rows wins."""
    fitting, fitting_comma = len(other.fitting), len(comma.fitting)
    misses_header = other.start - 1 in comma.fitting and other.start in comma.fitting and fitting_comma > fitting
    return not misses_header and (fitting >= 0.8 * fitting_comma or _cells(other) > _cells(comma))


def _is_one_number_a_row(comma: Split) -> bool:
    return len(comma.rows[0]) == 1 and all(is_number(",".join(row)) for row in comma.rows if len(row) > 1)


def _is_aligned_by_spaces(spaces: Split) -> bool:
    if spaces.width == 1:
        return False
    body = spaces.rows[1:]
    regular = sum(len(row) == spaces.width and any(map(is_number, row)) for row in body)
    return regular > 0.8 * len(body) and len(spaces.rows[0]) > 1
