"""What else tells rows apart, and the rows that nothing does."""

import math

import numpy as np
import pandas as pd

from ..._checks import counted, listed
from ..._shared.vocabulary import is_code, names
from .._question import Option, Question
from ._ages import read_age
from ._cube import Cube, Labels, firsts
from ._request import BLANK
from ._work import Work, answer

_NEARLY_COMPLETE = 0.75
_ALIKE = 0.02
_MOST_CELLS = 5_000_000


def find_extras(work: Work) -> list[Question]:
    """The columns with no role that split rows further: worded ones before codes, and coarse ones before fine."""
    cube = work.cube
    distinct = cube.count(work.keys)
    free = [each for each in cube.labels if each not in (*work.roles.values(), *work.extras) and cube.varies(each)]

    def doubt(heading: str) -> tuple[bool, bool, bool, int]:
        is_numbers = all(value.replace(".", "").isdigit() for value in cube[heading].values[:50] if value != BLANK)
        return (heading not in work.request.add_over, is_code(heading), is_numbers, len(cube[heading].values))

    for heading in sorted(free, key=doubt) if distinct < len(cube) else ():
        if names("remark", heading) or heading == work.area_names:
            continue
        if (finer := cube.count([*work.keys, heading])) > distinct:
            work.extras.append(heading)
            distinct = finer
        if distinct == len(cube):
            break
    for heading in list(work.extras):
        if cube.count(work.keys_but(heading)) == distinct and (not work.adds_up or _is_only_a_type(cube, heading)):
            work.extras.remove(heading)
    return []


def _is_only_a_type(cube: Cube, heading: str) -> bool:
    """One 'Category Type' says nothing that 'Category' does not. Of several, each may be the whole over again."""
    return len(set(cube[heading].present) - {BLANK}) == 1


def _is_the_whole_again(work: Work, heading: str) -> bool:
    """Whether each of its values splits the same total in a way of its own."""
    sums = [amount for _, amount in work.cube.tally(heading).values()]
    has_parts = any(work.cube.decides(other, heading) for other in work.extras if other != heading)
    return has_parts and bool(np.allclose(sums, sums[0], rtol=_ALIKE))


def about_splits(work: Work, roles: tuple[str | None, ...]) -> list[Question]:
    """Asks about each column of those roles that tells rows apart, unless it is to stay or be added up."""
    open_keys = [
        key
        for key in work.keys
        if work.role_of(key) in roles and work.cube.varies(key) and not work.stays(key) and not work.is_added(key)
    ]
    open_keys.sort(key=lambda key: roles.index(work.role_of(key)))
    return [_which(work, key) for key in open_keys]


def _which(work: Work, heading: str) -> Question:
    role, kind, present = work.role_of(heading), work.request.kind, work.cube[heading].present
    shown = work.shown(heading)
    noun = {"area": "areas", "period": "periods", "cause": "causes"}.get(role or "", "values")
    text = f"'{shown}' has {len(present):,} {noun}. Which do you want?"
    actions = []
    is_a_census_date = role == "period" and kind.figure == "population"
    if work.adds_up and not is_a_census_date and not _is_the_whole_again(work, heading):
        text = f"'{shown}' has {len(present):,} {noun}. Do you want some of them, or all added up?"
        actions.append(Option("Add them up", "add_over", "", (heading,)))
    if role is None:
        could_be = ["age"] if all(read_age(value) for value in present[:50]) else []
        could_be += [
            each for each in ("level", "area", "cause") if each in kind.labels and each in work.request.split_by
        ]
        could_be = [each for each in could_be if each not in work.roles and (work.adds_up or each != "cause")]
        actions += [Option(f"They are {each}s", "columns", each, (heading,)) for each in could_be]
    return work.ask(shown, text, *actions, several=work.adds_up and not is_a_census_date)


def about_repeats(work: Work) -> list[Question]:
    cube, name = work.cube, work.main[0].name
    groups = cube.groups(work.keys)
    first = firsts(groups)
    if len(first) == len(cube):
        return []
    later = np.arange(len(cube)) != first[groups]
    is_copy = later.copy()
    for values in cube.figures.values():
        is_copy &= (values == values[first][groups]) | (np.isnan(values) & np.isnan(values[first][groups]))
    are_copies, said = bool((is_copy == later).all()), work.request.answers.get("repeats")
    if are_copies and (said == "once" or not work.adds_up):
        work.leave_out(later, "that repeat an earlier one exactly")
        return []
    if said == "add" and work.adds_up:
        work.notes.append(f"Added up {counted(int(later.sum()), work.row_word)} with the labels of an earlier one.")
        return []
    actions = [answer("Count each once", "repeats", "once")] if are_copies else []
    if work.adds_up:
        actions.append(answer("They are different: add them up", "repeats", "add"))
    rows = cube.named(np.bincount(groups)[groups] > 1)
    found = "the same labels and figures" if are_copies else "different figures, and no column tells them apart"
    remedy = "Are they the same, given twice?" if are_copies else "Add a column that does, or give one a role."
    return [Question(name, f"In '{name}', {rows} have {found}. {remedy}", actions=tuple(actions))]


def about_gaps(work: Work) -> list[Question]:
    """A row that an otherwise complete grid lacks may be a zero or a suppression."""
    cause = work.roles.get("cause")
    grid = [key for key in work.keys if key != cause and work.cube.varies(key)]
    if work.request.kind.figure != "count" or len(grid) < 2:
        return []
    cube = _known_rows(work, grid)
    present = {key: np.unique(cube[key].codes) for key in grid}
    cells, filled = math.prod(map(len, present.values())), cube.count(grid)
    if filled == cells or cells > _MOST_CELLS:
        return []
    if filled < _NEARLY_COMPLETE * cells:
        lacking = ", and so their people are in no rate" if "population" in cube.figures else ""
        work.cautions.append(f"Many combinations of {listed(grid)} have no row. They are counted as none{lacking}.")
        return []
    whole = pd.MultiIndex.from_product(list(present.values()))
    gaps = whole[~whole.isin(pd.MultiIndex.from_arrays([cube[key].codes for key in grid]))]
    said = work.request.answers.get("gaps")
    if said not in ("zero", "suppressed"):
        example = ", ".join(work.cube[key].values[code] for key, code in zip(grid, gaps[0], strict=True))
        text = (
            f"{counted(len(gaps), 'combination')} of {listed(grid)} had no row, such as {example}. "
            "Were there none, or were small numbers left out?"
        )
        actions = (answer("There were none", "gaps", "zero"), answer("They were suppressed", "gaps", "suppressed"))
        return [Question(grid[-1], text, actions=actions)]
    work.cube = _with_gaps(work, dict(zip(grid, map(np.asarray, zip(*gaps, strict=True)), strict=True)), said == "zero")
    work.notes.append(f"{counted(len(gaps), 'combination')} of {listed(grid)} had no row, and are taken as {said}.")
    return []


def _known_rows(work: Work, grid: list[str]) -> Cube:
    """Rows for an unknown age or sex, and totals that are the only data, come and go without leaving a gap."""
    rows = np.ones(len(work.cube), dtype=bool)
    for key in grid:
        spellings = {"sex": work.sexes, "age": work.ages}.get(work.role_of(key) or "")
        labels = work.cube[key]
        odd = labels.among([BLANK])
        if spellings:
            usual = [label for label, spelt in spellings.items() if spelt in ("Male", "Female") or spelt[0].isdigit()]
            odd = ~labels.among(usual)
        rows &= ~odd if not odd.all() else True
    return work.cube.only(rows)


def _with_gaps(work: Work, gaps: dict[str, np.ndarray], are_zero: bool) -> Cube:
    """With a row for each gap and cause. Its population is not known."""
    cube, cause = work.cube, work.roles.get("cause")
    causes = firsts(cube.groups([cause] if cause else []))
    size = len(next(iter(gaps.values())))
    like = np.tile(causes, size)
    labels = {}
    for heading, own in cube.labels.items():
        added = gaps[heading].repeat(len(causes)) if heading in gaps else own.codes[like]
        if source := next(
            (key for key in gaps if key != heading and heading not in gaps and cube.decides(key, heading)), None
        ):
            beside = np.zeros(len(cube[source].values), dtype=np.intp)
            beside[cube[source].codes] = own.codes
            added = beside[gaps[source].repeat(len(causes))]
        labels[heading] = Labels(np.concatenate([own.codes, added]), own.values)
    figures = {
        role: np.append(values, np.full(len(like), 0.0 if are_zero and role == "count" else np.nan))
        for role, values in cube.figures.items()
    }
    return Cube(labels, figures, np.append(cube.rows, cube.rows[like]))
