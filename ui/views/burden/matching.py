"""Beside the answer: what became of every death, and the labels that can be paired by hand."""

import pandas as pd

from core import InputError, af, prepare

from ... import words, work
from ...settings import Settings
from ...uploads import pairing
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
        if chosen := pairing.chosen(_settings(), dimension):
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


def show(account: Account, *, has_failed: bool) -> None:
    lines = [
        pairing.Unpaired(
            row.dimension,
            row.label,
            account.label(row.dimension, row.label),
            {option: account.label(row.dimension, option) for option in row.options},
            row.outcomes,
            row.reason,
            row.suggestion,
        )
        for row in unpaired(account).rename(columns={"count": "outcomes"}).itertuples()
    ]
    title, pairs = "See what is unmatched, and pair it by hand", _pairs_in_words(account)
    pairing.show(_settings(), title, lines, pairs, counted=account.outcome, expanded=has_failed, amount=account.few_or)


def _pairs_in_words(account: Account) -> dict[tuple[str, str], str]:
    return {
        (dimension, label): f"{account.label(dimension, label)} with {account.label(dimension, partner)}"
        for dimension, pairs in account.pairs.items()
        for label, partner in pairs.items()
    }


def _settings() -> Settings:
    return Settings("burden.pairs")


def _labels(tables: list[Given], dimension: str) -> set[str]:
    columns = [table.frame[dimension] for table in tables if dimension in table.frame]
    return {_key(label) for column in columns for label in column.dropna().unique()}


def _key(label: object) -> str:
    return " ".join(prepare.sex_label(label).casefold().split())
