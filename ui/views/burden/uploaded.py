"""A table from a file, with a row per level or a column per level."""

import re
from collections.abc import Callable, Sequence

import pandas as pd

from core import InputError, prepare

from ... import blocks
from ...uploads.sheet import Sheet, matching
from . import examples
from .layouts import OUTCOMES, SHARE_UNITS, SHARES, Given, Layout

_NOT_THE_LEVEL = re.compile(r"\b(rr|or|hr|relative risk|share|prevalence|per ?cent|pct)\b|[%,()]", re.IGNORECASE)
_PER_CENT = re.compile(r"%|per.?cent|pct", re.IGNORECASE)
_PERIOD = re.compile(r"(?<![a-z-])year(?![a-z])|period", re.IGNORECASE)
_IS_A_LIMIT = r"lower|upper|[lu]c[il]\b"


def ask(layout: Layout) -> Callable[[], Given]:
    """Draws the controls. Reading waits for the call, so that a complaint appears with the results."""
    what = f"file of {layout.title.lower()}"
    sheet = Sheet.ask(f"burden.{layout.name}", what, layout.title, examples.template(layout))
    if sheet is None:
        return lambda: blocks.wait(f"Upload the {layout.title.lower()} on the left, or choose to type them.")
    if sheet.upload.table is None:
        return lambda: _read(sheet, layout, {}, [], 1)
    value = layout.roles[layout.value]
    if layout is OUTCOMES:
        values = list(filter(None, [sheet.column(layout.value, value)]))
    else:
        label = f"{value.label.removesuffix(', %')} (one column, or one per level)"
        values = sheet.columns(layout.value, label, f"^(?!.*({_IS_A_LIMIT}|status)).*?({value.pattern})")
    alone = {"level", "lower", "upper"} if len(values) > 1 else set()
    columns = {
        name: column
        for name, role in layout.roles.items()
        if name not in (layout.value, *alone) and (column := sheet.column(name, role))
    }
    limits = _limits_by_level(sheet, values) if alone else {}
    unit = 1
    if layout is SHARES and values:
        largest = sheet.frame[values].apply(pd.to_numeric, errors="coerce").max().max()
        signed = any(
            _PER_CENT.search(text)
            for name in values
            for text in (name, *(note for note in sheet.notes if f"'{name}'" in note))
        )
        unit = int(sheet.pick("unit", "The shares are", SHARE_UNITS, "1" if largest <= 1 and not signed else "100"))
        sheet.notes.append(f"Shares were read as {SHARE_UNITS[str(unit)].lower()}.")
    sheet.filter()
    _tell_of_the_rest(
        sheet, layout, [*columns.values(), *values, *(end for ends in limits.values() for end in ends.values())]
    )
    return lambda: _read(
        sheet, layout, columns, [{layout.value: name, **limits.get(name, {})} for name in values], unit
    )


def _tell_of_the_rest(sheet: Sheet, layout: Layout, used: Sequence[str]) -> None:
    """Columns that were given no role, where that could change the answer."""
    rest = [name for name in sheet.frame if name not in used]
    if rest:
        sheet.notes.append(f"Given no role in the {sheet.what}: {', '.join(rest)}.")
    for name in rest:
        if layout is not OUTCOMES and re.search(_IS_A_LIMIT, name, re.IGNORECASE):
            sheet.cautions.append(
                f"Column '{name}' is not used. Beside a column per level, name limits like rr_current_lower."
            )
        elif layout is OUTCOMES and _PERIOD.search(name) and (periods := sheet.frame[name].nunique()) > 1:
            sheet.cautions.append(
                f"This is the sum over {periods} values of '{name}'. For one, choose “Use only rows where”."
            )
        elif (
            layout is OUTCOMES
            and sheet.frame[name].dtype.kind in "if"
            and matching(layout.roles["count"].pattern, [name])
        ):
            sheet.cautions.append(
                f"Column '{name}' looks like more deaths or cases, and is not counted. Give them all in one column."
            )


def _limits_by_level(sheet: Sheet, values: Sequence[str]) -> dict[str, dict[str, str]]:
    """Beside a column per level, limits are found by name: rr_current_lower goes with rr_current."""
    found: dict[str, dict[str, str]] = {}
    for name in values:
        near = [
            column for column in sheet.frame if _level(name).casefold() in column.casefold() and column not in values
        ]
        ends = {
            end: [column for column in near if re.search(f"{end}|{end[0]}c[il]", column, re.IGNORECASE)]
            for end in ("lower", "upper")
        }
        if all(len(columns) == 1 for columns in ends.values()):
            found[name] = {end: columns[0] for end, columns in ends.items()}
            sheet.notes.append(f"The limits of '{name}' are '{found[name]['lower']}' and '{found[name]['upper']}'.")
    return found


def _read(sheet: Sheet, layout: Layout, columns: dict[str, str], levels: list[dict[str, str]], unit: int) -> Given:
    sheet.require()
    if not levels:
        raise InputError(f"In the {sheet.what}, choose the column for “{layout.roles[layout.value].label}”.")
    parts = []
    for own in levels:
        part = pd.DataFrame({name: sheet.frame[column] for name, column in (columns | own).items()})
        parts.append(part if "level" in part or layout is OUTCOMES else _labelled(part, own[layout.value], len(levels)))
    frame = pd.concat(parts)
    if unit != 1:
        for name in {"share", "lower", "upper"} & set(frame):
            amounts = pd.to_numeric(frame[name], errors="coerce") / unit
            # Text stays as it is, for core to name.
            frame[name] = amounts if amounts.count() == frame[name].count() else frame[name]
    if layout is OUTCOMES:
        # Other columns of labels, such as race or year, tell apart rows that would look like duplicates.
        rest = sheet.frame.drop(columns=[*columns.values(), levels[0]["count"]])
        splits = [
            name for name in rest if rest[name].dtype.kind == "O" or re.search("year|period", name, re.IGNORECASE)
        ]
        frame = frame.join(rest[splits].rename(columns=lambda name: f"{name} " if name in layout.roles else name))
    headings = columns | {name: "' or '".join(own[name] for own in levels if name in own) for name in levels[0]}
    return Given(
        frame=frame,
        identity=sheet.identity,
        credit=f"{layout.title} from the user's file {sheet.upload.name}{sheet.narrowed_to}",
        headings=headings,
        notes=tuple(sheet.notes),
        cautions=tuple(sheet.cautions),
    )


def _labelled(part: pd.DataFrame, heading: str, of: int) -> pd.DataFrame:
    """A heading names a level, unless it names a sex. Shares of different years or ages must never be added up."""
    level = _level(heading)
    if sexes := [word for word in level.split() if len(word) > 1 and prepare.sex_label(word) in ("Male", "Female")]:
        rest = " ".join(word for word in level.split() if word not in sexes)
        return part.assign(sex=sexes[0], level=rest or None)
    if of > 1 and re.search(r"\b(19|20)\d\d\b|\bage", level, re.IGNORECASE):
        raise InputError(
            f"Column '{heading}' seems to be a year or an age, not a level of exposure. Choose one column, or give a "
            "row for each."
        )
    return part.assign(level=level or None)


def _level(heading: str) -> str:
    return " ".join(_NOT_THE_LEVEL.sub(" ", re.sub(r"[_.]", " ", heading)).split())
