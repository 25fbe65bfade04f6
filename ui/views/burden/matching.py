"""Beside the answer: what became of every death, and the labels that can be paired by hand."""

from dataclasses import replace

import pandas as pd

from core import InputError, af, prepare

from ... import words, work
from ...maps.atlas import Geography
from ...maps.joining import unmatched_areas
from ...settings import Settings, for_columns
from ...uploads import pairing
from . import chained
from .account import Account
from .layouts import Given

_DIMENSIONS = ("cause", "level", "area", "sex")
_LONGEST_PAIRS = 300
_FATES = {
    "counted": "counted",
    "totals": "left out as totals of other rows",
    "outside_ages": "outside the ages of the risks or shares",
    "unmatched": "unmatched",
}


def chosen_pairs(shares: Given, risks: Given, outcomes: Given) -> dict[str, dict[str, str]]:
    """The user's pairs whose labels are in today's tables."""
    sides = {"cause": ([outcomes], [risks]), "level": ([shares], [risks]), "area": ([outcomes], [shares])}
    sides["sex"] = ([outcomes], [shares, risks])
    pairs = {}
    for dimension in _DIMENSIONS:
        if chosen := pairing.chosen(_settings(outcomes), dimension):
            ours, theirs = (_labels(tables, dimension) for tables in sides[dimension])
            pairs[dimension] = {a: b for a, b in chosen.items() if _key(a) in ours and _key(b) in theirs}
    return {dimension: own for dimension, own in pairs.items() if own}


def unpaired(account: Account) -> pd.DataFrame:
    """Empty where the tables have a fault of their own, which the answer's place reports."""

    def find() -> pd.DataFrame:
        frames = (table.frame for table in account.tables.values())
        try:
            return af.unpaired(*frames, pairs=account.pairs, reference=account.reference)
        except InputError:
            return pd.DataFrame(columns=["dimension", "label", "count", "straddles"])

    return work.remembered("burden.unpaired", account.identity, find)


def accounting(account: Account) -> str:
    """Every death in the chosen rows. Nothing is said of typed tables in which all are counted."""
    fates, tidy = dict(account.burden.accounted), account.outcomes.tidy
    fates["totals"] += tidy.left_out if tidy else 0
    said = []
    if tidy or sum(fates.values()) > fates["counted"]:
        worded = {how: fates[fate] for fate, how in _FATES.items()}
        said.append(words.accounted(account.outcome, worded, few_or=account.few_or))
    if pairs := _pairs_in_words(account):
        said.append(f"Paired by hand: {words.abridged('; '.join(pairs.values()), _LONGEST_PAIRS)}.")
    return " ".join(said)


def straddling(account: Account) -> list[str]:
    """A caution about the causes of which only a part has a relative risk."""
    table = unpaired(account)
    rows = table[table["straddles"].astype(bool)]
    if rows.empty:
        return []
    largest = rows.iloc[0]
    others = f", and {words.plural(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
    return [
        f"Not counted, as only some of its ICD-10 codes have a relative risk: {words.abridged(largest['label'], 70)}, "
        f"with {account.few_or(largest['count'])} {account.outcome}{others}. Pair one below if it belongs."
    ]


def without_shares(account: Account) -> list[str]:
    """A caution about whole areas or sexes that are left out, which a filter on the shares may have caused."""
    table, tidy = unpaired(account), account.shares.tidy
    cautions = []
    for dimension in ("area", "sex"):
        labels = table["label"][table["dimension"] == dimension]
        if len(labels):
            others = f" and {len(labels) - 1:,} more" if len(labels) > 1 else ""
            narrowed = f" The shares are for: {tidy.selection}." if tidy and tidy.selection else ""
            first = account.label(dimension, labels.iloc[0])
            cautions.append(
                f"Left out, with no share or relative risk for that {dimension}: {first}{others}.{narrowed}"
            )
    return cautions


def show_off_the_map(account: Account, geography: Geography) -> None:
    """Each may take only an area that has no deaths yet, so that no two populations become one."""
    rows, settings = account.outcomes.frame, chained.map_settings()
    taken = set(rows["area"].dropna()) & set(geography.names.index)
    off = rows[["area", "count"]][~rows["area"].isin([*taken, "All"])]
    names = {label: account.label("area", label) for label in off["area"].dropna().unique()}
    free = {code: name for code, name in geography.options.items() if code not in taken}
    lines = [replace(line, options=free) for line in unmatched_areas(off, geography, names, taken=taken)]
    pairs = {
        ("area", label): f"{account.label('area', label)} with {geography.names[code]}"
        for label, code in pairing.chosen(settings, "area").items()
        if code in taken
    }
    title = "See and pair the areas that are not on the map"
    pairing.show(settings, title, lines, pairs, counted=account.outcome, amount=account.few_or)


def show(account: Account, *, has_failed: bool) -> None:
    lines = [
        pairing.Unpaired(
            row.dimension,
            row.label,
            account.label(row.dimension, row.label),
            {option: account.label(row.dimension, option) for option in row.options if option != "All"},
            row.outcomes,
            row.reason,
            row.suggestion,
        )
        for row in unpaired(account).rename(columns={"count": "outcomes"}).itertuples()
    ]
    title, pairs = "See what is unmatched, and pair it by hand", _pairs_in_words(account)
    pairing.show(
        _settings(account.outcomes),
        title,
        lines,
        pairs,
        counted=account.outcome,
        expanded=has_failed,
        amount=account.few_or,
    )


def _pairs_in_words(account: Account) -> dict[tuple[str, str], str]:
    return {
        (dimension, label): f"{account.label(dimension, label)} with {account.label(dimension, partner)}"
        for dimension, pairs in account.pairs.items()
        for label, partner in pairs.items()
    }


def _settings(outcomes: Given) -> Settings:
    """Pairs belong to a file of outcomes with these columns."""
    return for_columns("burden.pairs", outcomes.tidy.labels if outcomes.tidy else ())


def _labels(tables: list[Given], dimension: str) -> set[str]:
    columns = [table.frame[dimension] for table in tables if dimension in table.frame]
    return {_key(label) for column in columns for label in column.dropna().unique()}


def _key(label: object) -> str:
    return " ".join(prepare.sex_label(label).casefold().split())
