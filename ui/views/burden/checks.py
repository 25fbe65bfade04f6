"""What a total leaves open: the inputs behind its uncertainty, and the rows that found no match."""

import math

from ... import palette, words
from ...charts import axes, intervals
from ...charts.description import Chart, Grid
from .account import Account
from .breakdowns import definition

_MOST_ROWS = 400
_MOST_DRIVERS = 10


def drivers(account: Account) -> Chart:
    table, total = account.burden.drivers(), account.burden.attributable
    shown = table[:_MOST_DRIVERS]
    rows = [
        intervals.Row(
            "Everything together",
            f"{words.count(total.lower)} to {words.count(total.upper)}",
            (total.lower, total.value, total.upper),
            palette.VERMILLION,
            stressed=True,
        )
    ]
    rows += [
        intervals.Row(
            words.capitalised(row.input),
            f"{words.percent(row.share, 0)} of the variance",
            (row.lower, total.value, row.upper),
        )
        for row in shown.itertuples()
    ]
    low, high = min(total.lower, shown["lower"].min()), max(total.upper, shown["upper"].max())
    title = f"The largest source of uncertainty is {table['input'].iloc[0]}"
    return Chart(
        name="burden-uncertainty",
        title=title,
        subtitle="95% interval of the total when one input varies and the rest are held. "
        f"{definition(account, 'attributable')}.",
        source=account.source,
        note=account.burden.interval_note + f" The {_MOST_DRIVERS} largest are drawn." * (len(table) > _MOST_DRIVERS),
        simulated=account.simulated,
        body=intervals.plot(rows, axes.linear(low, high, f"Attributable {account.outcome}"), no_effect=total.value),
        data=table,
        alt=" ".join([f"{title}.", *(f"{row.label}: {row.figures}." for row in rows)]),
    )


def unmatched(account: Account) -> Chart:
    table, left_out = account.burden.unmatched, account.burden.unmatched_count
    rows = [
        [
            row.table,
            row.what,
            row.rows,
            row.reason,
            "" if math.isnan(number) or 0 < number < account.threshold else words.count(number),
        ]
        for row, number in zip(table[:_MOST_ROWS].itertuples(), table["count"], strict=False)
    ]
    return Chart(
        name="burden-unmatched",
        title=f"{words.capitalised(account.few_or(left_out))} {account.outcome} are left out"
        if left_out
        else "Some rows were not used",
        subtitle="Rows that found no match in the other tables.",
        source=account.source,
        note=f"The first {_MOST_ROWS} are shown; the CSV has all." * (len(table) > _MOST_ROWS),
        simulated=account.simulated,
        body=Grid(["Table", "What", "Rows", "Why", words.capitalised(account.outcome)], rows, text_columns=4),
        data=table.assign(count=table["count"].mask(account.is_hidden(table["count"]))),
    )
