"""Tables from users' files, read as people really save them."""

from ._read import read_table
from ._table import Question, Table

__all__ = ["Question", "Table", "read_table"]
