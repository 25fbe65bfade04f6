"""The page's words."""

import math

from ... import words
from ...blocks import Answer
from .account import Account, with_limits

METHOD = (
    (
        "The burden",
        "For each cause, area, sex and age, the attributable fraction is multiplied by the deaths or cases, and the "
        "products are added up. Causes must not overlap. A protective effect counts as negative.",
    ),
    (
        "Joining the tables",
        "Rows are joined by their labels, never by their order. A figure given for everyone, or for a wide age band, "
        "applies to each group inside it. Whatever finds no match is left out, and listed under “Matching”.",
    ),
    (
        "The interval",
        "Each relative risk and share is drawn 2,000 times from its limits, and one draw serves wherever that figure "
        "is used. The deaths or cases are taken as exact, and the interval does not cover bias.",
    ),
    (
        "Several risk factors",
        "Their fractions overlap, so they are combined as 1 − (1 − AF₁)(1 − AF₂) and never added. This assumes that "
        "the factors occur independently and that their relative risks multiply.",
    ),
)


def answer(account: Account) -> Answer:
    burden = account.burden
    total, fraction, row = burden.attributable, burden.fraction, burden.by().iloc[0]
    figure = words.count(total.value)
    limits = (
        "" if math.isnan(total.lower) else f" (95% interval {words.count(total.lower)} to {words.count(total.upper)})"
    )
    where = (
        "In made-up figures, " if account.simulated else f"Among {account.example.among}, " if account.example else ""
    )
    sentence = (
        f"{where}{figure} of {words.count(burden.count)} {account.outcome}{account.setting} are attributable to "
        f"{account.exposed_to}{limits}."
    )
    parts = [f"That is {with_limits(row, 'fraction')}."]
    if "years_lost" in row:
        parts.append(f"Years of life lost: {with_limits(row, 'years_lost')}.")
    parts += [burden.interval_note, account.example.about if account.example else ""]
    cautions = [caution for table in account.tables.values() for caution in table.cautions]
    if burden.unmatched_count:
        cautions.append(
            f"Another {words.count(burden.unmatched_count)} {account.outcome} found no share or no relative risk, and "
            "are left out. See “Matching”."
        )
    if fraction.value < 0:
        cautions.append("The number is negative: on balance the exposure protects, so removing it would add cases.")
    return Answer(sentence, figure, " ".join(filter(None, parts)), tuple(dict.fromkeys([*cautions, *burden.cautions])))
