"""Tables with a known total, dressed at random as agencies dress them: `tidy` gives that total or asks."""

from dataclasses import dataclass, field
from random import Random

import numpy as np
import pandas as pd
import pytest

from core.prepare import tidy

SEEDS = range(120)
HEADINGS = {
    "area": ["Area", "Area name", "GEO", "location_name", "Local authority", "Gebiet"],
    "sex": ["Sex", "Gender", "SEX", "sex_name", "Dim1"],
    "age": ["Age", "Age group", "AGE_BAND", "Five-Year Age Groups", "Alter"],
    "year": ["Year", "Time period", "REF_DATE", "year_id", "Jahr"],
    "cause": ["Cause", "Cause of death", "cause_name", "Disease"],
    "count": ["Deaths", "Number of deaths", "COUNT", "deaths_n", "Observed", "Cases"],
}
TOTALS = {
    "area": ["Total", "All areas", "TOTAL", "Grand Total", "Whole country", "Sum"],
    "sex": ["Persons", "Both sexes", "Total", "All", "T", "Both", "All persons", "Males and females", "Combined"],
    "age": ["All ages", "Total", "All", "Total, all ages", "TOTAL", "0+", "Any age"],
    "year": ["Total", "All years", "Whole period"],
    "cause": ["All causes", "Total", "All causes of death", "Total deaths", "Everything"],
}
SEXES = [["Male", "Female"], ["M", "F"], ["Men", "Women"], ["Males", "Females"], ["1", "2"]]
AGES = [["0-14", "15-44", "45-64", "65-74", "75+"], ["Under 35", "35 to 49", "50 to 64", "65 to 84", "85 and over"]]
WIDER_AGES = [{"0-44": (0, 2), "65+": (3, 5), "15-64": (1, 3)}, {"Under 65": (0, 3), "35 and over": (1, 5)}]
CAUSES = ["Stroke", "Lung cancer", "Heart disease", "Falls", "All other causes"]
TOWNS = [start + end for start in ("Ash", "Bir", "Cal", "Dun", "Elm", "Fen") for end in ("by", "ford", "ton", "wick")]
COUNTRIES = ["France", "Georgia", "Kenya", "South Africa", "Peru", "Central African Republic", "Japan", "Chad"]


@dataclass
class Dressed:
    """`total` includes the `suppressed` part. `wholes` are the labels that stand for several others."""

    frame: pd.DataFrame
    total: float
    suppressed: float
    wholes: set[str] = field(default_factory=set)
    history: list[str] = field(default_factory=list)


def area_scheme(random):
    """The areas, the parts of each area that holds others, and any codes."""
    scheme = random.choice(["uk", "fips", "world", "names", "names"])
    if scheme == "world":
        areas = random.sample(COUNTRIES, random.randint(3, 8))
        return scheme, areas, {"World": areas}, {}
    areas = random.sample(TOWNS, random.choice([4, 5, 6, 9, 20]))
    cut = random.randint(2, len(areas) - 2)
    parents = {"Northmark": areas[:cut], "Southmark": areas[cut:], "Ruritania": areas}
    codes = {}
    if scheme == "uk":
        codes = {area: f"E0{random.choice('678')}0000{number:02}" for number, area in enumerate(areas)}
        codes |= {"Northmark": "E12000001", "Southmark": "E12000002", "Ruritania": "E92000001"}
    if scheme == "fips":
        codes = {area: f"{'01' if number < cut else '39'}{2 * number + 1:03}" for number, area in enumerate(areas)}
        ending = random.choice(["", "000"])
        codes |= {"Northmark": f"01{ending}", "Southmark": f"39{ending}", "Ruritania": f"00{ending}"}
    given = random.choice([["Ruritania"], ["Northmark", "Southmark"], list(parents)])
    return scheme, areas, {name: parents[name] for name in given}, codes


def with_wholes(cells, column, wholes):
    """With rows for each label in `wholes`, which are the sums of its parts."""
    others = [name for name in cells if name not in (column, "count", "is_cell")]
    added = []
    for label, parts in wholes.items():
        rows = cells[cells[column].isin(parts)]
        sums = rows.groupby(others, sort=False, as_index=False)["count"].sum() if others else rows[["count"]].sum()
        added.append(pd.DataFrame(sums if others else [sums]).assign(**{column: label}, is_cell=False))
    return pd.concat([cells, *added], ignore_index=True)


def dress(seed):
    random, numbers = Random(seed), np.random.default_rng(seed)
    scheme, areas, parents, codes = area_scheme(random)
    banding = random.randrange(len(AGES))
    every = {
        "area": areas,
        "sex": random.choice(SEXES),
        "age": AGES[banding],
        "year": ["2017", "2018", "2019"][: random.randint(2, 3)],
        "cause": CAUSES[: random.randint(2, 5)],
    }
    labels = {name: every[name] for name in random.sample(list(every), random.randint(1, 3))}
    rows = pd.MultiIndex.from_product(labels.values(), names=list(labels)).to_frame(index=False)
    rows = rows.assign(count=numbers.integers(1, random.choice([30, 400, 20_000]), len(rows)), is_cell=True)

    wholes, history = set(), []
    is_marked = random.random() < 0.15
    for name, values in labels.items():
        added = {}
        if name == "area" and random.random() < 0.7:
            added = parents
            history.append(f"parents by {scheme}")
        elif random.random() < 0.6 and not (name == "area" and codes):
            words = ["0", "9", "3"] if values == ["1", "2"] else TOTALS[name]
            added = {"" if is_marked or random.random() < 0.08 else random.choice(words): values}
        if name == "age" and random.random() < 0.4:
            added |= {band: values[start:stop] for band, (start, stop) in WIDER_AGES[banding].items()}
        rows = with_wholes(rows, name, added)
        wholes |= set(added)

    small = rows["is_cell"] & (rows["count"] < 10) & (random.random() < 0.4)
    if small.sum() > rows["is_cell"].sum() / 2:
        small[:] = False
    total, suppressed = rows["count"][rows["is_cell"]].sum(), rows["count"][small].sum()
    rows["count"] = rows["count"].astype(object).mask(small, random.choice(["Suppressed", "*", "<10", None]))
    frame = lay_out(rows.drop(columns="is_cell"), codes, is_marked, random, history)
    frame = frame.sample(frac=1, random_state=seed) if random.random() < 0.6 else frame
    frame = frame[random.sample(list(frame), frame.shape[1])] if random.random() < 0.4 else frame
    return Dressed(frame, total, suppressed, wholes, history)


def lay_out(rows, codes, is_marked, random, history):
    names = [name for name in rows if name != "count"]
    across = [name for name in ("sex", "age", "year") if name in names and random.random() < 0.3]
    # An agency's headings say what they are in words.
    unworded = {"", "1", "T", "Combined", "Any age", "Whole period"}
    across = [name for name in across if unworded.isdisjoint(rows[name])][: len(names) - 1]
    down = [name for name in names if name not in across]
    headings = {name: random.choice(choices) for name, choices in HEADINGS.items()}
    rates = pd.to_numeric(rows["count"], errors="coerce") * 0.37
    if across:
        is_compound = len(across) > 1 and random.random() < 0.5
        parts = [f"{name.title()}: " + rows[name] if is_compound else rows[name] for name in across]
        heading = pd.concat(parts, axis="columns").agg(("; " if is_compound else " ").join, axis="columns")
        stem = "" if is_compound else random.choice(["", "Deaths "])
        rows = rows.assign(heading=stem + heading).drop_duplicates([*down, "heading"])
        if rows["heading"].nunique() == np.prod([heading_part.nunique() for heading_part in parts]):
            history.append(f"{across} across")
            rows = rows.pivot(index=down, columns="heading", values="count")[rows["heading"].unique()]
            rows = rows.reset_index().rename_axis(columns=None).infer_objects()
    elif random.random() < 0.25:
        history.append("rates in rows")
        rate = random.choice(["Rate", "Percent", "Rate per 100,000", "Age-standardised rate", "%"])
        rows = pd.concat([rows.assign(metric="Number"), rows.assign(metric=rate, count=rates)], ignore_index=True)
        headings |= {"metric": random.choice(["metric", "Unit", "Statistic", "Type"]), "count": "Value"}
    elif random.random() < 0.5:
        rate = random.choice(["Crude Rate", "% of Total Deaths", "Deaths per 100,000", "death_rate", "ASR"])
        rows[rate] = rates.round() if random.random() < 0.5 else rates
    if codes and "area" in rows:
        rows["Area code"] = rows["area"].map(codes)
    if is_marked:
        rows["Notes"] = np.where((rows[down] == "").any(axis="columns"), "Total", None)
    return rows.replace("", None).infer_objects().rename(columns=headings)


def is_right(result, dressed):
    counts = result.frame["count"]
    if counts.isna().any():
        return dressed.total - dressed.suppressed <= result.known.sum() < dressed.total
    return counts.sum() == dressed.total


def truthful(question, dressed):
    """The option that someone who knows the table would take. None if the question is of another kind."""
    options = {option.label: option for option in (*question.values, *question.actions)}
    if "It is a total: leave it out" in options:
        is_whole = set(options["Use it alone"].values) <= dressed.wholes
        return options["It is a total: leave it out"] if is_whole else None
    wanted = ("Number", "Totals: leave them out", "Leave them out", "They are areas", "Add them up")
    return next((options[label] for label in wanted if label in options), None)


def outcome(seed, answered):
    """'right' or 'wrong' at once, 'right when answered', 'wrong when answered', or 'asked'."""
    dressed, keywords = dress(seed), {}
    for _ in range(12):
        result = tidy(dressed.frame, kind="outcomes", **keywords)
        if result.frame is not None:
            return ("right" if is_right(result, dressed) else "wrong") + (" when answered" if keywords else "")
        if (option := truthful(result.questions[0], dressed)) is None:
            return "asked"
        keywords = answered(keywords, option)
    return "wrong: the questions never end"


def test_tidy_gives_the_known_total_or_asks(answered):
    outcomes = {seed: outcome(seed, answered) for seed in SEEDS}
    assert {seed: each for seed, each in outcomes.items() if each.startswith("wrong")} == {}
    assert list(outcomes.values()).count("right") > 0.35 * len(SEEDS)


@pytest.mark.parametrize("change", [str.upper, str.lower], ids=["upper", "lower"])
def test_the_order_of_rows_and_the_case_of_labels_change_no_answer(change):
    for seed in SEEDS[:25]:
        frame = dress(seed).frame
        changed = frame.iloc[::-1].map(lambda value: change(value) if isinstance(value, str) else value)
        totals = [tidy(each, kind="outcomes").frame for each in (frame, changed)]
        first, second = (None if each is None else each["count"].sum() for each in totals)
        assert first == second, seed
