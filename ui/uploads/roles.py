"""Controls that give a table's columns their roles, and the check that no vital choice has lapsed."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from urllib.parse import unquote

import streamlit as st

from core import prepare

from .. import controls, words
from ..controls import NONE
from ..settings import Settings, digest, family
from .columns import Column, Columns

# The choices that must not fall back to a default unseen.
_VITAL = {
    "reference": "the reference",
    "ill": "the values that mean ill",
    "event": "the values that count as the event",
    "censored": "the values that mean no event",
    "keep": "a filter",
    "drop": "a filter",
    "merge": "the merged levels",
    "missing": "the missing codes",
    "order": "the order of the levels",
}


def column(
    columns: Columns,
    name: str,
    label: str,
    default: str | None,
    *,
    empty: str = "Choose a column",
    resets: Collection[str] = (),
) -> str | None:
    """One column. In an example, a role with a default cannot be left empty."""
    source = columns.source
    options = {token: source.label(each) for token, each in source.tokens.items()}
    options = {NONE: empty, **options} if source.is_upload or default is None else options
    token = controls.choice(
        columns.settings, name, label, options, default=source.token_of.get(default or "", NONE), resets=resets
    )
    return source.tokens.get(token)


def covariates(
    columns: Columns, usual: Iterable[str | None], *, taken: Sequence[str | None], resets: Collection[str] = ()
) -> tuple[str, ...]:
    source = columns.source
    # A column filtered down to one value has nothing left to allow for.
    unusable = {*taken, *(each.column for each in columns.filters() if len(each.keep) == 1)}
    tokens = controls.choices(
        columns.settings,
        "covariates",
        "Allow for (covariates)",
        {token: source.label(name) for token, name in source.tokens.items()},
        default=[source.token_of[name] for name in usual if name is not None],
        withheld=[token for token, name in source.tokens.items() if name in unusable],
        resets=resets,
    )
    return tuple(source.tokens[token] for token in tokens)


def unexposed_level(settings: Settings, exposure: Column, name: str) -> Hashable:
    """None until one is chosen, where none can be guessed."""
    if not exposure.by_token:
        return None
    guess = prepare.guess_reference(exposure.values)
    options = {NONE: "Choose", **exposure.options} if guess is None else exposure.options
    default = NONE if guess is None else words.level(guess)
    token = controls.choice(settings, name, "Which value is unexposed? (reference)", options, default=default)
    return exposure.by_token.get(token)


def lapsed(settings: Settings) -> str:
    lost = [
        f"{_VITAL[family(name)]} ({unquote(text)})" for name, text in settings.lapsed.items() if family(name) in _VITAL
    ]
    return (
        f"Your choice of {words.joined(lost)} is no longer on offer. Choose again, or carry on without it."
        if lost
        else ""
    )


def suspect_codes(columns: Columns, names: Iterable[str]) -> list[str]:
    return [
        f"Column '{name}' has {words.joined([words.level(code) for code in suspects])}, which may stand for no "
        "answer. If so, say so under “Missing codes, bands and filters”."
        for name in names
        if (suspects := columns.cleaned(name).suspects)
    ]


def chart_names(settings: Settings, outcome_label: str, *, outcome: object, exposure: object) -> tuple[str, str]:
    """The user's words for the outcome and the exposure. Each belongs to what it names, and labels no other result."""
    with st.expander("Names for the charts"):
        return (
            controls.short_text(settings, f"name.{digest(outcome)}", outcome_label, default=""),
            controls.short_text(settings, f"name.{digest(exposure)}", "Being exposed", default=""),
        )
