"""From three tables to a burden."""

from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd

from ..._checks import InputError, confidence_level, listed, one_of, whole_number
from ..._columns import Floats, Integers
from ..._progress import Progress
from ..._standards import STANDARDS
from ._breakdown import break_down, lay_out
from ._causes import overlaps
from ._inputs import make_inputs, read_risks, read_share_draws, read_shares
from ._join import join
from ._levels import pair_factors
from ._model import Model, expose
from ._outcomes import read_cells
from ._result import Burden
from ._table import DIMENSIONS, EVERY, Remarks, Table

_KINDS = ("crude", "adjusted", "odds ratio", "hazard ratio")
_LABELS = ("factor", "level", *DIMENSIONS)
_COLUMNS = {
    "shares": (*_LABELS, "share", "lower", "upper"),
    "risks": (*_LABELS, "codes", "relative_risk", "lower", "upper", "baseline_risk"),
}


def burden(
    shares: pd.DataFrame,
    risks: pd.DataFrame,
    outcomes: pd.DataFrame,
    *,
    kind: str = "crude",
    formula: str = "levin",
    reference: str | None = None,
    share_draws: pd.DataFrame | None = None,
    standard: str = "European 2013",
    headings: Mapping[str, Mapping[str, str]] | None = None,
    draws: int = 2000,
    seed: int = 0,
    level: float = 0.95,
    progress: Progress | None = None,
) -> Burden:
    """The outcomes that would not occur with everyone at the reference level: Σ count × fraction over the cells.

    A cell's fraction is Levin's S / (1 + S), with S = Σ p_k (RR_k − 1), or Miettinen's Σ c_k (RR_k − 1) / RR_k from
    shares of cases. Several factors combine as 1 − Π(1 − AF). The tables are long, and join by label:

        shares:   [factor] [level] [area] [sex] [age] share [lower upper]
        risks:    [factor] [level] [cause] [codes] [sex] [age] relative_risk [lower upper] [baseline_risk]
        outcomes: [cause] [codes] [area] [sex] [age] count [population] [life_expectancy]

    `lower` and `upper` are 95% limits, and `level` is that of the results. `share_draws`, with a column for each row
    of `shares`, stands in for their limits. `headings` gives each table's own column names, for messages.
    """
    kind, standard = one_of("kind", kind, _KINDS), one_of("standard", standard, STANDARDS)
    is_levin = one_of("formula", formula, ("levin", "miettinen")) == "levin"
    level, draws, seed = (
        confidence_level(level),
        whole_number("draws", draws, low=100),
        whole_number("seed", seed, low=0),
    )
    remarks, headings = Remarks(), headings or {}
    ours = Table("shares", shares, headings.get("shares", {}), _LABELS)
    theirs = Table("risks", risks, headings.get("risks", {}), _LABELS)
    counted = Table("outcomes", outcomes, headings.get("outcomes", {}), DIMENSIONS)
    share_values, risk_values = read_shares(ours), read_risks(theirs, kind, remarks)
    given = None if share_draws is None else read_share_draws(share_draws, len(shares))
    if given is not None and len(ours.kept) < len(shares):
        given = given[ours.kept]
    cells, cell_of, unlabelled = read_cells(counted, remarks)
    _check_columns(ours, theirs, counted, is_levin, remarks)

    factors = pair_factors(ours, theirs, risk_values[:, 0], reference, remarks)
    joined = join(factors, cells, (ours, share_values), (theirs, risk_values), remarks)
    matched = (joined.reason == "").to_numpy()
    if not matched.any():
        sides = (
            f"The {table.title} have {table.words(np.arange(len(table.keys)), DIMENSIONS, 6)}."
            for table in (counted, ours, theirs)
        )
        raise InputError(f"None of the outcomes could be matched. {joined.reason.mode()[0]} {' '.join(sides)}")
    reasons, counts = np.append(joined.reason.to_numpy(), "")[cell_of], counted.numbers("count")
    for reason in sorted(set(reasons) - {""}):
        counted.leave_out(np.flatnonzero(reasons == reason), reason, remarks, counts)
    unmatched_count = unlabelled + float(cells["count"][~matched].sum())
    cells = cells[matched].reset_index(drop=True)

    inputs = make_inputs(factors, (ours, share_values), (theirs, risk_values), given, draws, seed)
    exposures = tuple(
        expose(factor, share_rows[:, matched], risk_rows[:, matched], inputs, is_levin)
        for factor, share_rows, risk_rows in zip(factors, joined.shares, joined.risks, strict=True)
    )
    used_shares, used_risks = _used([each.shares for each in exposures]), _used([each.risks for each in exposures])
    for table in (ours, theirs):
        _list_unused(table, cells, remarks)
    has_interval, interval_note = _interval(
        [(ours, share_values, used_shares, given is not None), (theirs, risk_values, used_risks, False)], draws
    )
    remarks.cautions += overlaps(set(cells["cause"].unique()), counted, theirs) + _method_cautions(
        kind, is_levin, len(factors)
    )

    model = Model(cells, exposures, inputs, is_levin, has_interval, level)
    layout = lay_out(cells, counted, standard, remarks)
    dimensions = tuple(name for name in DIMENSIONS if (cells[name] != EVERY).any())
    margins = {names: break_down(layout, names) for names in [(), *((name,) for name in dimensions)]}
    summaries = model.summarise(model.fraction, [each.sums for each in margins.values()], progress)
    kept: dict[Hashable, pd.DataFrame] = {
        names: margins[names].table(summary) for names, summary in zip(margins, summaries, strict=True)
    }
    unmatched = pd.DataFrame(remarks.unmatched, columns=["table", "what", "rows", "count", "reason"])
    return Burden(
        dimensions,
        {factor.name: factor.names for factor in factors},
        float(cells["count"].sum()),
        unmatched_count,
        has_interval,
        interval_note,
        tuple(dict.fromkeys(remarks.notes)),
        tuple(dict.fromkeys(remarks.cautions)),
        unmatched.astype({"count": float}).sort_values("count", ascending=False, kind="stable", ignore_index=True),
        model,
        layout,
        theirs,
        kept,
    )


def _used(rows: list[Integers]) -> Integers:
    return np.unique(np.concatenate([each[each >= 0] for each in rows]))


def _check_columns(shares: Table, risks: Table, outcomes: Table, is_levin: bool, remarks: Remarks) -> None:
    if is_levin:
        remedy = "Shares of the population cannot differ by cause. For shares of cases, use Miettinen's formula."
        shares.refuse("cause", (shares.keys["cause"] != EVERY).to_numpy(), remedy)
    for table in (shares, risks):
        if spare := [table.heading(name) for name in table.frame if name not in _COLUMNS[table.name]]:
            remarks.notes.append(f"These columns of the {table.title} table are not used: {listed(spare)}.")
        causes = table.shown["cause"]
        if len(causes) > 1 and not outcomes.shown["cause"]:
            raise InputError(
                f"The {table.title} are for several causes ({listed(sorted(causes.values()), most=5)}), but the "
                "outcomes name none. Add a cause column to the outcomes, or keep the rows of one cause."
            )
        if causes and not outcomes.shown["cause"]:
            remarks.notes.append(f"The outcomes name no cause, and are taken to be {listed(causes.values())}.")
            table.keys["cause"] = EVERY
        elif not causes and len(outcomes.shown["cause"]) > 1 and (table is risks or not is_levin):
            remarks.cautions.append(
                f"The {table.title} name no cause, so the same ones apply to every cause. Add a cause column if they "
                "differ."
            )


def _list_unused(table: Table, cells: pd.DataFrame, remarks: Remarks) -> None:
    """Rows for a cause, area or sex that none of the counted outcomes has."""
    listed_already = np.zeros(len(table.keys), dtype=bool)
    for name in ("cause", "area", "sex"):
        if EVERY not in (known := set(cells[name].unique())):
            unused = ~table.keys[name].isin([EVERY, *known]).to_numpy() & ~listed_already
            reason = f"No outcomes were counted for this {name}. Add them, or match the spelling."
            table.leave_out(np.flatnonzero(unused), reason, remarks)
            listed_already |= unused


def _interval(inputs: list[tuple[Table, Floats, Integers, bool]], draws: int) -> tuple[bool, str]:
    """Whether any input varies, and what the interval covers."""
    covered, exact = [], []
    for table, values, rows, is_drawn in inputs:
        fixed = rows[(values[rows, 1] == values[rows, 2]) & (not is_drawn)]
        if len(fixed) < len(rows):
            covered.append(f"the {table.title}")
        if len(fixed):
            some = len(fixed) < len(rows)
            exact.append(f"the {table.title} in {table.named(fixed)}" if some else f"the {table.title}")
    if not covered:
        return False, "No interval can be given, because neither the shares nor the relative risks have limits."
    note = f"The interval comes from {draws:,} draws of {' and '.join(covered)}, and takes the counts as exact"
    return True, note + (f"; {' and '.join(exact)} have no limits, so it is too narrow." if exact else ".")


def _method_cautions(kind: str, is_levin: bool, factors: int) -> list[str]:
    cautions = []
    if is_levin and kind in ("adjusted", "hazard ratio"):
        cautions.append(
            "Levin's formula is biased when the ratios are adjusted for confounders. Miettinen's formula holds for "
            "them, and needs the share of cases at each level."
        )
    if kind == "hazard ratio":
        cautions.append("Hazard ratios are used as relative risks, which overstates the effect on a common outcome.")
    if factors > 1:
        cautions.append(
            "The factors are combined, not added. This assumes that they occur independently and that their relative "
            "risks multiply."
        )
    return cautions
