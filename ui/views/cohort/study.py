"""A cohort with the user's question, and each result that `core` gives for it. A result is worked out once."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from core import cohort, prepare

from ... import words, work
from ...blocks import WaitingError
from .follow_up import Clock, Statuses
from .source import Columns, Layout

Result = TypeVar("Result")

EVENT = 1
_SLOW_CELLS = 150_000


@dataclass(frozen=True)
class Model:
    """With `every`, the Cox model counts each person's repeated events and not only the first."""

    strata: str | None = None
    logs: tuple[str, ...] = ()
    references: tuple[tuple[str, Hashable], ...] = ()
    ties: str = "efron"
    start: float | None = None
    every: bool = False
    cluster: str | None = None
    weights: str | None = None
    episode: str | None = None
    weights_count_people: bool = False


@dataclass(frozen=True)
class Question:
    layout: Layout
    clock: Clock
    statuses: Statuses
    exposure: str
    reference: Hashable
    covariates: tuple[str, ...]
    model: Model

    @property
    def terms(self) -> tuple[str, ...]:
        return (self.exposure, *self.covariates)


@dataclass(frozen=True, eq=False)
class Study:
    columns: Columns
    question: Question
    line: cohort.Timeline
    events_name: str = ""
    exposed_name: str = ""

    @property
    def identity(self) -> Hashable:
        return (self.columns.identity, self.question)

    @property
    def is_slow(self) -> bool:
        return len(self.line.exit) * (2 + len(self.question.terms)) > _SLOW_CELLS

    @property
    def events(self) -> str:
        """The events in words, as a plural."""
        statuses, source = self.question.statuses, self.columns.source
        named = self.events_name or source.event_names.get(statuses.event)
        named = named or self.cause_name(statuses.event)
        return f"first {named}" if self.has_repeats else named

    def cause_name(self, statuses: Sequence[str]) -> str:
        said = " or ".join(statuses)
        if said.casefold() == "event":
            return "events"
        is_named = any(map(str.isalpha, said)) and said != "yes"
        return f"events ({said if is_named else f'{self.question.layout.status} {said}'})"

    @property
    def exposed(self) -> str:
        exposure, reference = self.question.exposure, self.question.reference
        is_absence = reference in (False, 0) and set(self.columns[exposure].levels) <= {0, 1}
        usual = exposure if is_absence else f"{exposure} (against {words.level(reference)})"
        return self.exposed_name or self.columns.source.phrases.get((exposure, reference), usual)

    @property
    def allowing(self) -> str:
        question = self.question
        others = [*question.covariates, *filter(None, [question.model.strata, question.clock.age and "age"])]
        allowing = f", allowing for {words.joined(list(dict.fromkeys(others)))}" if others else ""
        return allowing + (f", weighted by {question.model.weights}" if question.model.weights else "")

    @property
    def population(self) -> str:
        filters = [each.text for each in self.columns.filters()]
        return self.columns.source.population + (f", where {words.joined(filters)}" if filters else "")

    @property
    def reading(self) -> str:
        layout, statuses = self.question.layout, self.question.statuses
        times = (
            f"runs from '{layout.origin}' to '{layout.time}'"
            if layout.origin
            else f"is '{layout.time}', in {layout.unit}"
        )
        meanings = {"The event": statuses.event, "Competing": statuses.competing, "No event": statuses.censored}
        said = [f"{meaning}: {', '.join(values)}." for meaning, values in meanings.items() if values]
        return " ".join([f"Follow-up {times}, and ends as '{layout.status}' says.", *said])

    @cached_property
    def start(self) -> float | None:
        """When risk is counted from, if people enter late."""
        model, entry, rows = self.question.model, self.line.entry, self._analysed & self._first
        if model.start is not None or entry is None:
            return model.start
        strata = self.frame[model.strata][rows] if model.strata else None
        steady = self.kept(
            "start", lambda: cohort.steady_start(entry=entry[rows], exit=self.line.exit[rows], strata=strata)
        )
        return math.ceil(round(steady, 9)) if self.question.clock.age else steady

    def by(self, time: float) -> str:
        """The stretch of time that a risk covers."""
        clock = self.question.clock
        return f"from {clock.at(self.start)} to {clock.at(time)}" if self.start else f"by {clock.at(time)}"

    def in_our_words(self, message: str) -> str:
        """Core knows a competing cause only by its code in `frame`."""
        for name, code in self.causes.items():
            message = message.replace(f"with code {code} has", f"({name}) has")
        return message

    @property
    def causes(self) -> dict[str, int]:
        """Each cause's short name and its code in `frame`."""
        statuses = self.question.statuses
        named = self.events_name or self.columns.source.event_names.get(statuses.event)
        names = [named or self.cause_name(statuses.event), *(self.cause_name([each]) for each in statuses.competing)]
        return {_short(name): code for code, name in enumerate(names, EVENT)}

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self.kept("frame", self._frame)

    @cached_property
    def has_repeats(self) -> bool:
        return bool((self._is_event & self._filtered & ~self._first).any())

    def is_fitted_on_request(self) -> bool:
        """False while a large table waits for its button."""
        fit = work.on_request("cohort", self.identity, lambda _: self.fit(), button="Fit the model", slow=self.is_slow)
        return fit is not None

    def fit(self) -> cohort.CoxFit:
        return self.kept("fit", lambda: cohort.fit_cox(self.frame, **self._cox))

    def proportionality(self) -> pd.DataFrame:
        return self.kept("proportionality", self.fit().proportionality)

    def by_cause(self) -> cohort.CauseFits:
        causes: dict[Hashable, int] = dict(self.causes.items())
        return self.kept("causes", lambda: cohort.fit_causes(self.frame, causes=causes, **self._cox))

    def limits(self) -> tuple[float, float]:
        options = {name: value for name, value in self._risk.items() if name not in ("references", "logs", "ties")}
        return self.kept("limits", lambda: cohort.horizon_limits(self.frame, **options))

    def fraction(self, times: Sequence[float], cause: int = EVENT) -> cohort.FractionOverTime:
        question = self.question
        if question.reference is None:
            raise WaitingError(
                f"Column '{question.exposure}' is an amount. For a share of events, enter the value that counts as "
                "unexposed, or cut it into bands. Hazard ratios do not need it."
            )
        options: dict[str, Any] = self._risk | {
            "covariates": question.covariates,
            "references": dict(question.model.references),
        }
        return self.kept(
            ("fraction", cause, len(times) == 1),
            lambda: cohort.attributable_fraction(
                self.frame,
                exposure=question.exposure,
                reference=question.reference,
                times=times,
                cause=cause,
                **options,
            ),
            tuple(times),
        )

    def predicted(self, profiles: pd.DataFrame, times: Sequence[float]) -> cohort.PredictedRisk:
        return self.kept(
            "profiles",
            lambda: cohort.predict_risk(self.frame, profiles=profiles, times=times, **self._risk),
            (profiles.to_json(), tuple(times)),
        )

    def described(self, by: str | None, cause: int = EVENT) -> cohort.Description:
        """For the same people as the model."""
        frame = self.frame
        if by is not None:
            groups = prepare.as_groups(self.columns[by].values)
            frame = frame.assign(
                **{by: groups.cat.rename_categories(words.level) if self.columns[by].is_yes_or_no else groups}
            )
        options: dict[str, Any] = self._follow_up | {"subset": self._analysed & self._first, "start": self.start}
        return self.kept(
            ("curves", cause, by is None), lambda: cohort.describe(frame, by=by, cause=cause, **options), by
        )

    def recurrent(self, episodes: int) -> cohort.RecurrentEvents:
        options: dict[str, Any] = (
            self._follow_up | self._terms | {"subset": self._filtered, "episode": self.question.model.episode}
        )
        return self.kept("repeats", lambda: cohort.recurrent_events(self.frame, episodes=episodes, **options), episodes)

    def kept(self, name: Hashable, compute: Callable[[], Result], inputs: Hashable = None) -> Result:
        results: dict[Hashable, tuple[Hashable, Any]] = work.remembered("cohort.results", self.identity, dict)
        if name not in results or results[name][0] != inputs:
            results[name] = (inputs, compute())
        return results[name][1]  # type: ignore[no-any-return]

    @property
    def _entry(self) -> str | None:
        return None if self.line.entry is None else self.question.layout.entry or f"{self.question.clock.age} at entry"

    @property
    def _follow_up(self) -> dict[str, Any]:
        layout, weights = self.question.layout, self.question.model.weights
        return {
            "time": layout.time,
            "event": layout.status,
            "entry": self._entry,
            "person": layout.person,
            "weights": weights,
        }

    @property
    def _terms(self) -> dict[str, Any]:
        question, model = self.question, self.question.model
        references = dict(model.references)
        if not self.columns[question.exposure].is_number:
            references[question.exposure] = question.reference
        return {
            "covariates": question.terms,
            "references": references,
            "logs": model.logs,
            "strata": model.strata,
            "ties": model.ties,
        }

    @property
    def _risk(self) -> dict[str, Any]:
        model = self.question.model
        return (
            self._follow_up
            | self._terms
            | {"cluster": model.cluster, "subset": self._filtered & self._first, "start": self.start}
        )

    @property
    def _cox(self) -> dict[str, Any]:
        model, options = self.question.model, self._follow_up | self._terms
        if model.every and self.has_repeats:
            return options | {"cluster": model.cluster or self.question.layout.person, "subset": self._filtered}
        return options | {"cluster": model.cluster, "subset": self._filtered & self._first}

    @cached_property
    def _filtered(self) -> pd.Series:
        subset = self.columns.subset()
        return pd.Series(True, self.line.exit.index) if subset is None else subset

    @cached_property
    def _analysed(self) -> pd.Series:
        model = self.question.model
        needed = [*self.question.terms, *filter(None, [model.strata, model.cluster])]
        return self._filtered & self.frame[needed].notna().all(axis="columns")

    @cached_property
    def _is_event(self) -> pd.Series:
        return self.frame[self.question.layout.status] == EVENT

    @cached_property
    def _first(self) -> pd.Series:
        layout = self.question.layout
        if layout.person is None or layout.entry is None:
            return pd.Series(True, self.line.exit.index)
        ended = self._filtered & (self.frame[layout.status] > 0)
        first = self.kept(
            "first",
            lambda: cohort.until_first_event(person=self.frame[layout.person], time=self.line.exit, is_event=ended),
        )
        return pd.Series(first, self.line.exit.index)

    def _frame(self) -> pd.DataFrame:
        """The columns keep the user's names, so that core's messages use them."""
        question, columns, model = self.question, self.columns, self.question.model
        plain = filter(None, [question.layout.person, model.cluster, model.weights, model.episode])
        frame = pd.DataFrame({name: columns.cleaned(name).values for name in plain}, self.line.exit.index)
        for name in filter(None, [*question.terms, model.strata]):
            is_amount = columns[name].is_number and name != model.strata
            frame[name] = columns[name].values if is_amount else prepare.as_groups(columns[name].values)
        if model.weights and not model.weights_count_people and columns.cleaned(model.weights).is_number:
            # Core takes whole numbers for counts. Scaled to average 1, unequal weights cannot all be whole.
            weights = frame[model.weights]
            frame[model.weights] = weights / (
                weights[self._filtered & (weights > 0)].mean() if (weights > 0).any() else 1
            )
        statuses = question.statuses
        codes = dict.fromkeys(statuses.event, EVENT) | {
            text: code for code, text in enumerate(statuses.competing, EVENT + 1)
        }
        status = self.line.status.astype("category")
        by_level = np.array([*(codes.get(words.level(level), 0) for level in status.cat.categories), np.nan])
        frame[question.layout.status], frame[question.layout.time] = by_level[status.cat.codes], self.line.exit
        return frame if self._entry is None else frame.assign(**{self._entry: self.line.entry})


def _short(name: str) -> str:
    return name.removeprefix("events (").removesuffix(")") if name.startswith("events (") else name
