"""An uploaded table with its columns' roles: guessed from their names, shown, and open to correction."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import pandas as pd

from core import InputError, prepare

from .. import controls, words
from ..controls import NONE
from ..maps.atlas import Geography
from ..settings import Settings, for_columns
from . import picker

_MOST_LISTED = 2000
_MOST_OFFERED = 10_000
_MOST_FILTERS = 3


@dataclass(frozen=True)
class Role:
    label: str
    pattern: str
    optional: bool = False


CODE = Role("Area code", r"(area|county|district).?code|^code$|fips|geoid|cd$|county|district|^area|name")
SEX = Role("Sex", r"^(sex|gender)$", optional=True)


@dataclass(eq=False)
class Sheet:
    """Choosing from it draws a control. `identity` grows with each choice, and so covers them all."""

    what: str
    upload: picker.Upload
    frame: pd.DataFrame
    settings: Settings
    identity: tuple[object, ...]
    notes: list[str]
    cautions: list[str]
    missing: str = ""
    narrowed_to: str = ""

    @classmethod
    def ask(cls, slot: str, what: str, label: str, template: pd.DataFrame) -> Self | None:
        upload = picker.table_box(slot, label, template)
        if upload is None:
            return None
        if upload.table is None:
            return cls(what, upload, pd.DataFrame(), Settings("unread"), (), [], [], f"The {what}: {upload.problem}")
        frame = upload.table.frame
        settings = for_columns(slot, frame.columns)
        notes = [f"{words.capitalised(what)}: {note}" for note in upload.table.notes]
        return cls(what, upload, frame, settings, (upload.identity,), notes, picker.open_questions(upload))

    def column(self, name: str, role: Role) -> str | None:
        chosen = set(self.identity)
        free = [column for column in self.frame if column not in chosen]
        guess = matching(role.pattern, free) or NONE
        options = {NONE: "None" if role.optional else "Choose a column"} | {column: column for column in self.frame}
        column = controls.choice(self.settings, name, role.label, options, default=guess)
        self.identity += (name, column) if column != NONE else ()
        if column == NONE and not role.optional:
            self.missing = self.missing or f"In the {self.what}, choose the column for “{role.label}”."
        return None if column == NONE else column

    def columns(self, name: str, label: str, pattern: str) -> list[str]:
        free = [column for column in self.frame if column not in self.identity]
        guess = [column for column in free if re.search(pattern, column, re.IGNORECASE)]
        chosen = controls.choices(self.settings, name, label, {column: column for column in self.frame}, default=guess)
        self.identity += (name, *chosen)
        return chosen

    def pick(self, name: str, label: str, options: Mapping[str, str], default: str) -> str:
        token = controls.choice(self.settings, name, label, options, default=default)
        self.identity += ((name, token),)
        return token

    def filter(self) -> None:
        """One indicator, period or sex, from a file that holds several. Each filter brings up the next."""
        for number in range(_MOST_FILTERS):
            options = {NONE: "All rows"} | {column: column for column in self.frame}
            label = "Use only rows where" if number == 0 else "And where"
            column = controls.choice(
                self.settings, f"where{number}", label, options, default=NONE, resets=[f"is{number}"]
            )
            levels = (
                {}
                if column == NONE
                else {words.level(level): level for level in prepare.levels(self.frame[column])[:_MOST_OFFERED]}
            )
            if not levels:
                return
            token = controls.choice(
                self.settings, f"is{number}", "Is", {each: each for each in levels}, default=next(iter(levels))
            )
            self.frame = self.frame[self.frame[column] == levels[token]]
            self.identity += ((column, token),)
            self.narrowed_to += f". {column}: {token}"
            self.notes.append(f"From the {self.what}, only rows where {column} is {token}.")

    def on_map(self, code: str | None, geography: Geography) -> pd.DataFrame:
        """Its rows that belong to an area on the map, indexed by that area's code."""
        self.require()
        match = geography.boundaries.match(self.frame[code])
        if match.codes.isna().all():
            raise InputError(
                f"No value of '{code}' in the {self.what} is on this map: it has {_some(match.unknown)}, and the map "
                f"has {_some(geography.boundaries.codes)}. Choose other boundaries, or another column."
            )
        self.notes += match.notes
        if match.unknown:
            self.cautions.append(
                f"{words.plural(len(match.unknown), 'code')} in the {self.what} had no area on the map, and went "
                "unused. See “Data”."
            )
            self.notes.append(f"In the {self.what} but not on the map: {_some(match.unknown, _MOST_LISTED)}.")
        if match.without_data:
            self.notes.append(f"On the map but not in the {self.what}: {_some(match.without_data, _MOST_LISTED)}.")
        if blank := int(self.frame[code].isna().sum()):
            self.cautions.append(f"{words.plural(blank, 'row')} of the {self.what} had no area code, and went unused.")
        return self.frame[match.codes.notna()].set_axis(match.codes.dropna().rename(None))

    def once_each(self, rows: pd.DataFrame) -> pd.DataFrame:
        if rows.index.has_duplicates:
            raise InputError(
                f"The {self.what} has several rows for {_some(rows.index[rows.index.duplicated()].unique())}. Narrow "
                "it to one each with “Use only rows where”."
            )
        return rows

    def amounts(self, rows: pd.DataFrame, column: str | None) -> pd.Series:
        values = pd.to_numeric(rows[column], errors="coerce")
        if (bad := values.isna() & rows[column].notna()).any():
            raise InputError(
                f"Column '{column}' of the {self.what} has {_some(rows[column][bad].astype(str).unique())} for "
                f"{_some(rows.index[bad].unique())}. It must hold numbers: choose another, or correct the file."
            )
        return values.astype(float)

    def require(self) -> None:
        if self.missing:
            raise InputError(self.missing)


def matching(pattern: str, names: Iterable[str]) -> str | None:
    """The name that best fits `pattern`, whose earlier alternatives are the surer ones."""
    parts, names = re.findall(r"(?:\([^)]*\)|[^|])+", pattern), list(names)
    return next((name for part in parts for name in names if re.search(part, name, re.IGNORECASE)), None)


def _some(values: Sequence[object], most: int = 3) -> str:
    rest = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(str, list(values)[:most])) + rest
