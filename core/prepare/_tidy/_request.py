"""What `tidy` was asked for, checked and in one form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from ..._checks import InputError, as_names, listed, one_of
from ..._labels import text

BLANK = "(blank)"


@dataclass(frozen=True)
class Kind:
    """`figure` is the role of its main column. Several such columns at once are each a value of `across`."""

    figure: str
    noun: str
    labels: tuple[str, ...]
    companions: tuple[str, ...]
    across: str | None
    adds_up: bool = False


KINDS = {
    "outcomes": Kind(
        "count",
        "number of deaths or cases",
        ("area", "sex", "age", "period", "group", "cause", "codes"),
        ("population", "expected", "life_expectancy"),
        "cause",
        adds_up=True,
    ),
    "population": Kind(
        "population", "number of people", ("area", "sex", "age", "period", "group"), (), "group", adds_up=True
    ),
    "shares": Kind(
        "share",
        "share of people exposed",
        ("area", "sex", "age", "period", "group", "cause", "factor", "level"),
        ("lower", "upper"),
        "level",
    ),
    "indicator": Kind(
        "value", "figure to show", ("area", "sex", "age", "period", "group", "cause"), ("lower", "upper", "count"), None
    ),
    "risks": Kind(
        "relative_risk",
        "relative risk",
        ("sex", "age", "cause", "codes", "factor", "level"),
        ("lower", "upper", "baseline_risk"),
        "level",
    ),
}


@dataclass(frozen=True)
class Request:
    """Values are text, as `label_of` gives them. In `columns`, an empty tuple says that no column has the role."""

    kind: Kind
    columns: Mapping[str, tuple[str, ...]]
    keep: Mapping[str, tuple[str, ...]]
    drop: Mapping[str, tuple[str, ...]]
    missing: Mapping[str, tuple[str, ...]]
    add_over: tuple[str, ...]
    answers: Mapping[str, str]
    split_by: tuple[str, ...]
    for_lookup: bool

    @property
    def filtered(self) -> list[str]:
        """The headings that the user has treated as labels."""
        return [*self.keep, *self.drop, *self.add_over]


def label_of(value: object) -> str:
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    return BLANK if pd.isna(value) else text(value) or BLANK


def read_request(
    kind: str,
    columns: Mapping[str, object] | None,
    filters: Iterable[Mapping[str, object] | None],
    add_over: Iterable[str],
    answers: Mapping[str, object] | None,
    split_by: Iterable[str] | None,
    for_lookup: bool,
) -> Request:
    spec = KINDS[one_of("kind", kind, KINDS)]
    roles = (spec.figure, *spec.labels, *spec.companions)
    if unknown := [role for role in columns or {} if role not in roles]:
        raise InputError(f"A table of {kind} has no role {listed(unknown)}. Choose from {listed(roles, most=20)}.")
    chosen = {role: () if names is None else _headings(names) for role, names in (columns or {}).items()}
    keep, drop, missing = ({str(name): _labels(each) for name, each in (given or {}).items()} for given in filters)
    splits = spec.labels if split_by is None else [one_of("split_by", role, spec.labels) for role in as_names(split_by)]
    said = {about: _labels(answer)[0] for about, answer in (answers or {}).items()}
    return Request(spec, chosen, keep, drop, missing, _headings(add_over), said, tuple(splits), for_lookup)


def _listed(values: object) -> list[object]:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _labels(values: object) -> tuple[str, ...]:
    return tuple(map(label_of, _listed(values)))


def _headings(names: object) -> tuple[str, ...]:
    return tuple(map(str, _listed(names)))
