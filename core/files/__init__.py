"""Tables and boundaries from users' files, read as people really save them."""

from ._boundaries import Boundaries
from ._boundary_file import read_boundaries
from ._match import Match
from ._read import read_table
from ._table import Question, Table

__all__ = ["Boundaries", "Match", "Question", "Table", "read_boundaries", "read_table"]
