"""Controls for where a table records follow-up, on which clock it runs, and what each status means."""

from dataclasses import dataclass

import streamlit as st

from core import InputError, cohort, prepare

from ... import blocks, controls, words, work
from ...uploads import roles
from ...uploads.columns import Column
from ...uploads.sheet import matching
from .source import Columns, Layout, guess_censored

OF_A_STATUS = ("event", "censored")

_UNITS = {unit: unit.capitalize() for unit in cohort.DAYS_IN}
_CLOCKS = {"study": "Time since follow-up began", "age": "Age (with delayed entry)"}
_DAYS_BEST_IN_YEARS = 3 * 365


@dataclass(frozen=True)
class Clock:
    """The unit of the results, and on an age scale the column of ages."""

    unit: str
    age: str | None = None

    @property
    def title(self) -> str:
        return "Age" if self.age else f"{self.unit.capitalize()} of follow-up"

    def at(self, time: float) -> str:
        return f"age {words.figure(time, 4)}" if self.age else words.plural(time, self.unit.removesuffix("s"))


@dataclass(frozen=True)
class Statuses:
    """Each status's text, by what it means."""

    event: tuple[str, ...]
    censored: tuple[str, ...]
    competing: tuple[str, ...]


def layout(columns: Columns) -> Layout:
    guess, frame, settings = columns.source.layout, columns.source.frame, columns.settings
    if not columns.source.is_upload:
        return guess
    time = roles.column(columns, "time", "Time or date at the end of follow-up", guess.time, resets=["unit", "horizon"])
    origin, unit = None, "days"
    if time and frame[time].dtype.kind == "M":
        origin = roles.column(columns, "origin", "Date when follow-up began", guess.origin)
    elif time:
        named = next((each for each in _UNITS if each.removesuffix("s") in time.casefold()), None)
        label = "Those times are in"
        unit = controls.choice(settings, "unit", label, _UNITS, default=named or "days", resets=["horizon"])
    status = roles.column(columns, "status", "What happened then (status)", guess.status, resets=OF_A_STATUS)
    with st.expander("Late entry, several rows, other events"):
        entry = roles.column(columns, "entry", "Time or date when the row starts (entry)", guess.entry, empty="None")
        person = roles.column(columns, "person", "Person's identifier", guess.person, empty="None")
        others = _other_events(columns, taken=[time, status, entry, origin, person])
    return Layout(time, status, entry, origin, unit, others, person)


def clock(columns: Columns, where: Layout) -> Clock:
    settings, frame = columns.settings, columns.source.frame
    if controls.choice(settings, "clock", "Time scale", _CLOCKS, default="study", resets=["horizon", "start"]) == "age":
        guess = matching(r"birth|^dob$|^age$|^age", columns.source.token_of)
        if age := roles.column(columns, "age", "Age at the start, or date of birth", guess):
            return Clock("years", age)
    is_long = where.origin is not None or (
        where.unit == "days"
        and where.time is not None
        and frame[where.time].dtype.kind in "iuf"
        and frame[where.time].max() > _DAYS_BEST_IN_YEARS
    )
    default = "years" if is_long else where.unit
    return Clock(
        controls.choice(settings, "scale", "Show time in", _UNITS, default=default, resets=["horizon", "start"])
    )


def timeline(columns: Columns, where: Layout, on: Clock) -> cohort.Timeline:
    if where.time is None or where.status is None:
        raise InputError("Choose the columns that say when follow-up ended, and what happened then.")
    time, status = where.time, where.status

    def build() -> cohort.Timeline:
        used = {name: columns.cleaned(name).values for name in {*where.columns, on.age} if name is not None}
        return cohort.timeline(
            columns.source.frame.assign(**used),
            time=time,
            status=status,
            entry=where.entry,
            origin=where.origin,
            unit=where.unit,
            scale=on.unit,
            age=on.age,
            other_events=dict(where.other_events),
            subset=columns.subset(),
        )

    return work.remembered("cohort.timeline", (columns.identity, where, on), build)


def statuses(columns: Columns, line: cohort.Timeline) -> Statuses:
    status, settings = Column(line.status), columns.settings
    if not status.by_token:
        raise InputError(
            f"Column '{line.status.name}' has {len(prepare.levels(line.status)):,} different values, so it cannot say "
            "what happened. Choose another."
        )
    options, guess = status.options, guess_censored(status.options)
    label = "Values that mean no event (censored)"
    censored = controls.choices(settings, "censored", label, options, default=guess, placeholder="Choose")
    unsure = {*map(words.level, status.suspects)}
    usual = next(iter(columns.source.event_names), [token for token in options if censored and token not in unsure])
    event = controls.choices(
        settings, "event", "Values that count as the event", options, default=usual, withheld=censored
    )
    present = set(map(words.level, line.status[line.exit.notna()].dropna().unique()))
    competing = tuple(token for token in options if token in present - {*event, *censored})
    if present and present <= set(censored):
        raise InputError(
            f"Every row of '{line.status.name}' is {' or '.join(sorted(present))}, so there are no events."
        )
    if event and competing:
        blocks.small_print(f"Competing events, which rule it out: {', '.join(competing)}.")
    return Statuses(tuple(token for token in options if token in event), tuple(censored), competing)


def _other_events(columns: Columns, *, taken: list[str | None]) -> tuple[tuple[str, str | None], ...]:
    options = {name: columns.source.label(name) for name in columns.source.frame}
    times = controls.choices(
        columns.settings,
        "others",
        "Times of other events, each in its own column",
        options,
        default=[],
        withheld=[name for name in taken if name],
        resets=OF_A_STATUS,
    )
    flags = []
    for time in times:
        guess = max((name for name in options if name != time and name in time), key=len, default=None)
        blocks.small_print(f"For {time}:")
        label, empty = "Column that says whether it happened", "None: any time means that it did"
        flags.append(roles.column(columns, f"happened.{time}", label, guess, empty=empty, resets=OF_A_STATUS))
    return tuple(zip(times, flags, strict=True))
