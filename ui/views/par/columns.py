"""A source's columns once the user's steps are applied, and the controls for those steps."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd
import streamlit as st

from core import prepare

from ... import blocks, controls, words
from ...controls import Range
from ...settings import Settings
from .source import Source

STEPS = ("missing", "kind", "bands", "keep", "from", "to")
ANY_NUMBER = Range(-1e12, 1e12, 1)

_MOST_LISTED = 60
_KINDS = {"number": "Amounts (continuous)", "groups": "Codes for groups (factor)"}


@dataclass(frozen=True, eq=False)
class Column:
    values: pd.Series

    @cached_property
    def levels(self) -> tuple[Hashable, ...]:
        return prepare.levels(self.values)

    @cached_property
    def by_token(self) -> dict[str, Hashable]:
        """Its levels by their text, if they are few enough to list."""
        return {words.level(level): level for level in self.levels} if len(self.levels) <= _MOST_LISTED else {}

    @property
    def options(self) -> dict[str, str]:
        return {token: token for token in self.by_token}

    @property
    def is_yes_or_no(self) -> bool:
        return bool(pd.api.types.is_bool_dtype(self.values))

    @property
    def is_number(self) -> bool:
        return pd.api.types.is_numeric_dtype(self.values) and not self.is_yes_or_no

    @cached_property
    def suspects(self) -> tuple[Hashable, ...]:
        return prepare.suspect_codes(self.values)

    @cached_property
    def looks_coded(self) -> bool:
        return self.is_number and prepare.looks_coded(self.values)

    @cached_property
    def missing_candidates(self) -> dict[str, Hashable]:
        """Every level, or for a measurement its stray text and extremes, which is where codes are found."""
        if self.by_token:
            return self.by_token
        odd = [*self.suspects, *prepare.stray_text(self.values)][:_MOST_LISTED]
        return {words.level(level): level for level in (*odd, *self.levels[:5], *self.levels[-5:])}


@dataclass(frozen=True)
class Steps:
    """What the user has asked for one column. `kind` is empty where it is left to be guessed."""

    missing: tuple[Hashable, ...] = ()
    kind: str = ""
    edges: tuple[float, ...] = ()


@dataclass(frozen=True)
class Filter:
    column: str
    keep: tuple[Hashable, ...] = ()
    low: float | None = None
    high: float | None = None

    @property
    def text(self) -> str:
        if self.keep:
            return f"{self.column} is {' or '.join(map(words.level, self.keep))}"
        ends = (("at least", self.low), ("at most", self.high))
        return f"{self.column} is {' and '.join(f'{side} {words.level(end)}' for side, end in ends if end is not None)}"


@dataclass(eq=False)
class Columns:
    """Reads the steps from `settings` without drawing them. `made` keeps prepared columns between runs."""

    source: Source
    settings: Settings
    made: dict[tuple[str, Steps | None], Column] = field(repr=False)

    def __getitem__(self, name: str) -> Column:
        steps = self.steps(name)
        if (name, steps) not in self.made:
            for stale in [
                key for key in self.made if key[0] == name and key[1] not in (None, Steps(steps.missing, "number"))
            ]:
                del self.made[stale]
            cleaned = self.cleaned(name)
            if steps.edges:
                self.made[name, steps] = Column(prepare.bands(cleaned.values, steps.edges))
            elif cleaned.is_number and (steps.kind or _guessed_kind(cleaned)) == "groups":
                self.made[name, steps] = Column(prepare.as_groups(cleaned.values))
            else:
                self.made[name, steps] = cleaned
        return self.made[name, steps]

    def raw(self, name: str) -> Column:
        return self.made.setdefault((name, None), Column(self.source.frame[name]))

    def cleaned(self, name: str) -> Column:
        """With its missing codes marked, but neither grouped nor cut."""
        missing = self._missing(name)
        if not missing:
            return self.raw(name)
        key = (name, Steps(missing, "number"))
        if key not in self.made:
            self.made[key] = Column(prepare.mark_missing(self.source.frame[name], missing))
        return self.made[key]

    def key(self, step: str, name: str) -> str:
        return f"{step}.{self.source.token_of.get(name, name)}"

    def steps(self, name: str) -> Steps:
        missing = self._missing(name)
        if not self.cleaned(name).is_number:
            return Steps(missing)
        kind = self.settings.read(self.key("kind", name), "", lambda text: controls.option(_KINDS, text))
        return Steps(missing, kind, self.settings.read(self.key("bands", name), (), _parse_edges))

    def touched(self) -> list[str]:
        names = [key.partition(".") for key in self.settings.departures]
        tokens = {token for step, _, token in names if step in STEPS}
        return [column for token, column in self.source.tokens.items() if token in tokens]

    def filters(self) -> tuple[Filter, ...]:
        found = []
        for name in self.touched():
            if self[name].is_number:
                low, high = (self.settings.read(self.key(end, name), None, ANY_NUMBER.parse) for end in ("from", "to"))
                found.append(Filter(name, low=low, high=high))
            else:
                kept = controls.read_choices(self.settings, self.key("keep", name), self[name].options, default=[])
                found.append(Filter(name, tuple(self[name].by_token[token] for token in kept)))
        return tuple(each for each in found if each != Filter(each.column))

    def described(self) -> list[str]:
        done = []
        for name in self.touched():
            steps = self.steps(name)
            if steps.missing:
                done.append(
                    f"In {name}, {words.joined([words.level(code) for code in steps.missing])} count as missing."
                )
            if steps.edges:
                done.append(
                    f"{words.capitalised(name)} is cut at {words.joined([words.level(e) for e in steps.edges])}."
                )
        return done + [f"Only rows where {each.text}." for each in self.filters()]

    def _missing(self, name: str) -> tuple[Hashable, ...]:
        if self.key("missing", name) not in self.settings.departures:
            return ()
        candidates = self.raw(name).missing_candidates
        tokens = controls.read_choices(
            self.settings, self.key("missing", name), dict.fromkeys(candidates, ""), default=[]
        )
        return tuple(candidates[token] for token in tokens)


def step_controls(columns: Columns, first: str | None) -> None:
    """The steps for one column at a time, starting with `first`, then a list of all that are in force."""
    source, settings = columns.source, columns.settings
    with st.expander("Missing codes, bands and filters"):
        options = {token: source.label(column) for token, column in source.tokens.items()}
        default = source.token_of.get(first or "", next(iter(options)))
        name = source.tokens[controls.choice(settings, "column", "Column to prepare", options, default=default)]
        candidates = {token: token for token in columns.raw(name).missing_candidates}
        controls.choices(settings, columns.key("missing", name), "Values that mean missing", candidates, default=[])
        if columns.cleaned(name).is_number:
            _number_steps(columns, name)
        if columns[name].is_number:
            controls.optional_number(settings, columns.key("from", name), "Keep only rows from", ANY_NUMBER)
            controls.optional_number(settings, columns.key("to", name), "Keep only rows up to", ANY_NUMBER)
        elif columns[name].by_token:
            key, label = columns.key("keep", name), "Keep only rows with"
            controls.choices(settings, key, label, columns[name].options, default=[], placeholder="Any value")
        if columns.touched():
            blocks.small_print(" ".join(columns.described()))
            st.button("Undo all of these", on_click=lambda: settings.write("column", None, resets=STEPS))


def _number_steps(columns: Columns, name: str) -> None:
    cleaned, settings = columns.cleaned(name), columns.settings
    if cleaned.by_token:
        controls.choice(settings, columns.key("kind", name), "Its numbers are", _KINDS, default=_guessed_kind(cleaned))
    controls.checked_text(
        settings, columns.key("bands", name), "Cut into bands at", _parse_edges, placeholder="Such as 25, 30"
    )


def _guessed_kind(column: Column) -> str:
    return "groups" if column.looks_coded else "number"


def _parse_edges(text: str) -> tuple[float, ...]:
    # A comma must have a space after it: 2,5 could be one number or two.
    parts: Sequence[str] = re.split(r"[,;]?\s+|;", text.strip(" ,;"))
    try:
        return tuple(sorted({ANY_NUMBER.parse(part) for part in parts}))
    except ValueError:
        raise ValueError("it must be numbers with spaces between them, such as 18.5, 25, 30") from None
