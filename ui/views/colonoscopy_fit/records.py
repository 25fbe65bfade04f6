"""A service's own file: its columns, its words for results, and the rows that cannot be used."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from core import InputError, colonoscopy, prepare

from ... import blocks, controls, words, work
from ...charts.description import Chart, Grid
from ...uploads.sheet import Role, Sheet
from .service import Options, Service, simulated

_MOST_WORDS = 60
_MOST_SHOWN = 100
_SIMULATED = "simulated "
_TEST_DATE = r"^date$|(test|procedure|exam|scope|colonoscopy).?date|date.*(test|procedure|exam)"
_WHEN = {"date": "Dates, with a date of birth", "age": "Ages in years"}
_ROLES = {
    "patient": Role(
        "Patient's identifier", r"^(patient|person|subject).?(id|no|number)?$|^id$|^(nhs|mrn|urn?\b|hospital.?n)|id$"
    ),
    "test": Role(
        "Kind of test",
        r"^test$|^procedure$|(test|procedure|exam).?(type|kind|name)|^type$|^investigation",
        optional=True,
    ),
    "result": Role("Result", r"^result|finding|outcome|histolog|patholog"),
    "sex": Role("Sex", r"^(sex|gender)"),
    "site": Role("Site", r"^site|^hospital$|cent(re|er)$|^clinic$", optional=True),
    "family_history": Role("Family history", r"famil|^fh", optional=True),
    "reason": Role("Reason for the colonoscopy", r"reason|indication", optional=True),
}
_TIMES = {
    "date": {"birth": Role("Date of birth", r"birth|^dob$|born"), "date": Role("Date of the test", _TEST_DATE)},
    "age": {
        "age": Role("Age at the test", r"^age"),
        "date": Role("Date of the test, for due dates", _TEST_DATE, optional=True),
    },
}


@dataclass(frozen=True, eq=False)
class Reading:
    """`service` is None while there are `problems` that the user has not chosen to leave out."""

    service: Service | None
    problems: Chart | None = None


def template() -> pd.DataFrame:
    tests = simulated()
    first = tests[tests["patient"].isin(tests["patient"].unique()[:300])]
    return first.assign(
        age=first["age"].round(2),
        date=first["date"].dt.strftime("%Y-%m-%d"),
        patient=_SIMULATED + first["patient"].astype(str),
    )


def read(sheet: Sheet) -> Reading:
    """Draws the controls."""
    if sheet.upload.table is None:
        sheet.require()
    with st.expander("Columns", expanded=True):
        has_birth = any(sheet.frame.columns.str.contains(r"birth|^dob$|born", case=False))
        when = sheet.pick("when", "Tests are timed by", _WHEN, "date" if has_birth else "age")
        columns = {name: sheet.column(f"column.{name}", role) for name, role in (_ROLES | _TIMES[when]).items()}
        extras = tuple(sheet.columns("extras", "Other things about each patient to allow for", "$^"))
    sheet.require()
    vocabulary = {role: _words(sheet, role, column) for role in colonoscopy.WORDS if (column := columns.get(role))}
    arguments: dict[str, Any] = {**columns, "extras": extras, "words": vocabulary}
    records = work.remembered(
        "programme.records", sheet.identity, lambda: colonoscopy.read_records(sheet.frame, **arguments)
    )
    credit, problems, cautions = f"The user's file {sheet.upload.name}", None, list(sheet.cautions)
    records_with_problems = records.problems.drop_duplicates("patient")[["patient", "problem"]]
    if len(records.problems):
        problems, affected = _problems(records.problems, credit), records.problems["patient"].nunique()
        label = f"Leave out the {words.plural(affected, 'patient')} with problems"
        if not controls.switch(sheet.settings, f"leave.{sheet.upload.digest}", label):
            return Reading(None, problems)
        records = work.remembered("programme.usable", sheet.identity, records.without_problems)
        cautions.append(f"Problems in their rows leave out {words.plural(affected, 'patient')}. See “Data”.")
    if columns["test"] is None:
        if "negative" in {
            vocabulary["result"].get(value, str(value).strip().casefold())
            for value in sheet.frame[columns["result"]].unique()
        }:
            raise InputError(
                "Some results are negative, as an FOBT's are. Choose the column that says what kind each test is."
            )
        cautions.append("No column says what kind each test is, so all are taken as colonoscopies.")
    read_as = [f"Read as {ours}: {theirs}." for mapping in vocabulary.values() for theirs, ours in mapping.items()]
    service = Service(
        identity=sheet.identity,
        tests=records.tests,
        settings=sheet.settings,
        name=sheet.upload.name,
        simulated=bool(records.tests["patient"].astype(str).str.startswith(_SIMULATED).all()),
        left_out=records_with_problems,
        credit=credit,
        options=Options(extras=extras),
        notes=(*sheet.notes, *read_as, *records.notes),
        cautions=tuple(cautions),
    )
    return Reading(service, problems)


def _words(sheet: Sheet, role: str, column: str) -> dict[Hashable, str]:
    """What each of the service's own words means. Ours need no entry."""
    ours = colonoscopy.WORDS[role]
    values = work.remembered(
        f"programme.words.{role}", (sheet.upload.identity, column), lambda: prepare.levels(sheet.frame[column])
    )
    theirs = [value for value in values if str(value).strip().casefold() not in map(str.casefold, ours)]
    if len(theirs) > _MOST_WORDS:
        raise InputError(
            f"Column '{column}' has {len(theirs):,} different values, too many for “{_ROLES[role].label}”. Choose "
            "another column, or group them in the file."
        )
    if not theirs:
        return {}
    guesses = {value: colonoscopy.guess_word(role, value) for value in theirs}
    options, chosen = {controls.NONE: "Choose"} | {word: word for word in ours}, {}
    with st.expander(
        f"Your words for: {_ROLES[role].label.lower()}", expanded=role == "result" or None in guesses.values()
    ):
        blocks.small_print("Any that are filled in are guesses. Check them.")
        for value, guess in guesses.items():
            text = words.level(value)
            chosen[value] = sheet.pick(
                f"word.{role}.{text}", f"{words.inert(text)} means", options, guess or controls.NONE
            )
    return {value: word for value, word in chosen.items() if word != controls.NONE}


def _problems(table: pd.DataFrame, credit: str) -> Chart:
    shown = table[["row", "patient", "column", "value", "problem"]][:_MOST_SHOWN].astype(object)
    return Chart(
        name="rows-with-problems",
        title=f"There are problems in {words.plural(table['row'].nunique(), 'row')}",
        subtitle="Rows count from the first under the headings.",
        source=credit,
        note=f"The first {_MOST_SHOWN} are shown; the CSV has all {len(table):,}." * (len(table) > _MOST_SHOWN),
        body=Grid(
            ["Row", "Patient", "Column", "Value", "Problem"],
            [["–" if pd.isna(cell) else words.level(cell) for cell in row] for row in shown.to_numpy()],
            text_columns=5,
        ),
        data=table,
        has_rows=True,
    )
