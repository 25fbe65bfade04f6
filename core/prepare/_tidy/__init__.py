"""From an agency's table, with its totals, rates and wide headings, to a long one in which every row counts once."""

from ._result import Tidy, paired_areas
from ._tidy import tidy

__all__ = ["Tidy", "paired_areas", "tidy"]
