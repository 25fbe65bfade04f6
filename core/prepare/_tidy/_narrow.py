"""Down to the rows that the user has chosen, of one measure in one unit."""

import re

import numpy as np

from ..._checks import listed
from ..._labels import name_words
from ..._shared.exposure import level_meaning
from ..._shared.vocabulary import is_code, names
from .._question import Option, Question
from ._figures import is_rate, is_unnamed
from ._headings import SEX, read_heading
from ._request import BLANK
from ._work import Work, answer

_SHORT = 4
_SCALES = re.compile(r"\b(thousands?|millions?|000s)\b")


def without_remarks(work: Work) -> list[Question]:
    """A row with no figure and few labels is a remark or a unit, and not a suppressed count."""
    blanks = [work.cube[key].among([BLANK]) for key in work.keys if BLANK in work.cube[key].values]
    if blanks:
        down = [key for key in work.keys if key not in work.main[0].dimensions]
        remarks = np.isnan(work.cube.amounts) & (2 * np.sum(blanks, axis=0) >= len(down))
        if remarks.any() and not remarks.all():
            work.notes.append(f"Skipped {work.cube.named(remarks)}, with no figure and few labels.")
            work.cube = work.cube.only(~remarks)
    return []


def apply_filters(work: Work) -> list[Question]:
    request = work.request
    for heading, values, is_kept in (
        *((heading, values, True) for heading, values in request.keep.items()),
        *((heading, values, False) for heading, values in request.drop.items()),
    ):
        if heading not in work.cube.labels:
            continue
        labels = work.cube[heading]
        rows = labels.among(_spellings(values, labels.values)) == is_kept
        absent = [value for value in values if is_kept and not _spellings([value], labels.values)]
        if absent or not rows.any():
            found = f"has no {listed(absent, most=3)}" if absent else "has no rows left after the filters"
            return [work.ask(heading, f"'{heading}' {found}. Which of these do you want?", several=True, sums=False)]
        work.cube = work.cube.only(rows)
        work.notes.append(f"Only rows where '{heading}' is {'' if is_kept else 'not '}{listed(values)}.")
    return []


def _spellings(wanted: tuple[str, ...] | list[str], known: tuple[str, ...]) -> list[str]:
    """A script may give the code '01' as 1."""
    exact = set(wanted) & set(known)
    numbers = {value.lstrip("0") for value in wanted if value.isdigit() and value not in exact}
    return [*exact, *(value for value in known if numbers and value.isdigit() and value.lstrip("0") in numbers)]


def measure_headings(work: Work) -> list[str]:
    """The columns that say what a row's figure is, such as 'Indicator', 'measure' and 'Unit'. Names beat codes."""
    cube, found = work.cube, []
    for heading, labels in cube.labels.items():
        if heading in work.roles.values() or names("remark", heading):
            continue
        values = labels.values if len(labels.values) <= 12 else ()
        says_rate = any(is_rate(value) and len(value.split()) <= 2 * _SHORT for value in values)
        if names("indicator", heading) or (says_rate and not names("area", heading) and heading != work.area_names):
            found.append(heading)
    return [heading for heading in found if not is_code(heading)] or found


def one_measure(work: Work) -> list[Question]:
    """Different measures are never mixed, even where their rows have different labels."""
    cube = work.cube
    varying = [heading for heading in measure_headings(work) if cube.varies(heading)]
    varying.sort(key=lambda heading: (-len(cube[heading].present), -len("".join(cube[heading].present))))
    finest: list[str] = []
    for heading in varying:
        if not any(cube.decides(other, heading) for other in finest):
            finest.append(heading)
    questions = []
    for heading in finest:
        present = cube[heading].present
        if work.is_added(heading) and not any(map(is_rate, present)):
            work.extras.append(heading)
        elif not _are_sexes(work, heading) and not _are_levels(work, heading):
            questions.append(_which_measure(work, heading, present))
    return questions or _counts_only(work)


def _are_sexes(work: Work, heading: str) -> bool:
    """Takes two picked indicators as the sexes, if that is all that their names differ in."""
    parsed = {value: read_heading(value) for value in work.cube[heading].present}
    sexes = {value: labels.pop(SEX, "") for value, (_, labels) in parsed.items()}
    first, *others = parsed.values()
    if "sex" in work.roles or sorted(sexes.values()) != ["Female", "Male"] or others != [first]:
        return False
    work.roles["sex"], work.sexes = heading, sexes
    return True


def _are_levels(work: Work, heading: str) -> bool:
    """Takes the indicators that the user has picked as the levels of the exposure, if they can be."""
    cube, level = work.cube, work.roles.get("level")
    has_levels = level is not None and cube[level].present != [BLANK]
    if "level" not in work.request.kind.labels or has_levels or not work.was_picked(heading):
        return False
    meanings = [level_meaning(value) for value in cube[heading].present]
    if len(set(meanings) - {None}) < len(meanings):
        return False
    work.roles["level"] = heading
    return True


def _which_measure(work: Work, heading: str, present: list[str]) -> Question:
    kind, level = work.request.kind, work.roles.get("level")
    text = f"'{heading}' has {len(present):,} different measures. Which one gives the {kind.noun}?"
    several = kind.across == "level" and (level is None or work.cube[level].present == [BLANK])
    if several:
        text += " If there is one for each level, such as current and former smokers, choose one of each."
    actions = []
    if kind.across == "cause" and "cause" not in work.roles and not any(map(is_rate, present)):
        actions.append(Option("Each is a cause of its own", "columns", "cause", (heading,)))
    if several and work.was_picked(heading) and not all(map(level_meaning, present)):
        actions.append(Option("These are the levels of one exposure", "columns", "level", (heading,)))
    return work.ask(heading, text, *actions, several=several, sums=False)


def _counts_only(work: Work) -> list[Question]:
    """A column called 'Value' is a count only if nothing beside it says that it is a rate, or in thousands."""
    if not work.adds_up:
        return []
    for heading in measure_headings(work):
        value = work.cube[heading].present[0]
        is_the_unit = all(map(is_unnamed, work.main)) or len(work.cube[heading].values) > 1 > len(work.cube.figures) - 1
        if is_rate(value) and is_the_unit and not work.cube.varies(heading):
            others = [each for each in work.cube[heading].values if not is_rate(each)]
            remedy = "Which of these is the number?" if others else "Download the table again, with numbers."
            text = f"'{heading}' says '{value}'. A rate or a percentage cannot be added up as a count. {remedy}"
            return [Question(heading, text, tuple(Option(each, "keep", heading, (each,)) for each in others))]
    return _in_units(work)


def _in_units(work: Work) -> list[Question]:
    said = {heading: work.cube[heading].present[0] for heading in measure_headings(work)}
    said |= {figure.name: figure.stem for figure in work.main}
    for heading, words in said.items():
        if found := _SCALES.search(name_words(words)):
            scale = 10**6 if found[1].startswith("m") else 1000
            if "scale" not in work.request.answers:
                actions = (
                    answer(f"Multiply them by {scale:,}", "scale"),
                    answer("Use them as they are", "scale", "no"),
                )
                return [Question(heading, f"The figures seem to be in {found[1]} ('{words}').", actions=actions)]
            if work.request.answers["scale"] == "yes":
                work.cube.figures[work.request.kind.figure] = work.cube.amounts * scale
                work.notes.append(f"Multiplied the figures by {scale:,}.")
            break
    return []


def sound_figures(work: Work) -> list[Question]:
    cube, kind, name = work.cube, work.request.kind, work.main[0].name
    if np.isnan(cube.amounts).all():
        return [Question(name, f"'{name}' has no figure in these rows. Change the filters, or choose another column.")]
    if kind.figure != "value" and (negative := cube.amounts < 0).any():
        found = np.unique(cube.amounts[negative]).tolist()
        text = f"'{name}' has {listed(found, most=3)} in {cube.named(negative)}, which cannot be below zero."
        headings = [heading for figure in work.main for heading in figure.members]
        codes = tuple(f"{value:.12g}" for value in found)
        actions = (Option("It means no data", "missing", name, codes),) if len(headings) == 1 else ()
        return [Question(name, f"{text} Correct the file, unless it means no data.", actions=actions)]
    return []


def shares_as_proportions(work: Work, largest_in_file: float) -> list[Question]:
    cube, name = work.cube, work.main[0].name
    largest = np.nanmax(cube.amounts)
    if largest > 100:
        text = f"'{name}' reaches {largest:,.6g} in {cube.named(cube.amounts > 100)}, so it is not a share."
        return [Question(name, f"{text} Choose another column or measure, or correct the file.")]
    said = [*(figure.stem for figure in work.main), *(cube[heading].present[0] for heading in measure_headings(work))]
    says_per_cent = any(re.search(r"(?i)%|per.?cent|pct", words) for words in said)
    unit = work.request.answers.get("unit")
    if unit is None and largest <= 1 and (says_per_cent or largest_in_file > 1):
        actions = (
            answer(f"{largest:.3g}% (per cent)", "unit", "percent"),
            answer(f"{100 * largest:.3g}% (proportions)", "unit", "proportion"),
        )
        return [
            Question(name, f"The largest share in '{name}' is {largest:.3g}. What does that mean?", actions=actions)
        ]
    work.unit = "per cent" if largest > 1 or unit == "percent" else "proportions"
    work.notes.append(f"The shares are read as {work.unit}.")
    if work.unit == "per cent":
        cube.figures.update({role: values / 100 for role, values in cube.figures.items()})
    # A limit from a normal approximation can pass 0 or 100%.
    cube.figures.update({role: values.clip(0, 1) for role, values in cube.figures.items()})
    return []
