"""What else tells rows apart, and the rows that nothing does."""

from collections.abc import Sequence

import numpy as np

from ..._checks import counted
from ..._shared.totals import is_total
from ..._shared.vocabulary import is_code, names
from .._question import Option, Question
from ._bands import read_age
from ._cube import Cube, firsts
from ._request import BLANK
from ._work import Work, answer

_ALIKE = 0.02
_SAMPLED = 50


def find_extras(work: Work) -> list[Question]:
    """The columns with no role that split rows further: worded ones before codes, and coarse ones before fine."""
    cube = work.cube
    taken = {*work.roles.values(), *work.extras, work.area_names}
    free = [each for each in cube.labels if each not in taken and cube.varies(each) and not names("remark", each)]

    def doubt(heading: str) -> tuple[bool, bool, bool, int]:
        values = cube[heading].values
        is_numbers = all(value.replace(".", "").isdigit() for value in values[:_SAMPLED] if value != BLANK)
        return (heading not in work.request.add_over, is_code(heading), is_numbers, len(values))

    distinct = cube.count(work.keys)
    for heading in sorted(free, key=doubt):
        if distinct == len(cube):
            break
        if (finer := cube.count([*work.keys, heading])) > distinct:
            work.extras.append(heading)
            distinct = finer
    for heading in list(work.extras):
        is_needless = cube.count(work.keys_but(heading)) == distinct
        if is_needless and (not work.adds_up or _is_only_a_type(cube, heading)):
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
    varying = [key for key in work.keys if work.role_of(key) in roles and work.cube.varies(key)]
    open_keys = [key for key in varying if not work.stays(key) and not work.is_added(key)]
    open_keys.sort(key=lambda key: roles.index(work.role_of(key)))
    return [_which(work, key) for key in open_keys]


def _which(work: Work, heading: str) -> Question:
    role, shown, present = work.role_of(heading), work.shown(heading), work.cube[heading].present
    noun = f"{role}s" if role in ("area", "period", "cause") else "values"
    is_a_census_date = role == "period" and work.request.kind.figure == "population"
    can_be_added = work.adds_up and not is_a_census_date
    wish, actions = "Which do you want?", []
    if can_be_added and not _is_the_whole_again(work, heading):
        wish = "Do you want some of them, or all added up?"
        actions.append(Option("Add them up", "add_over", "", (heading,)))
    if role is None:
        actions += [Option(f"They are {each}s", "columns", each, (heading,)) for each in _open_roles(work, present)]
    parts = sum(not is_total(value) for value in present)
    has = f"{parts:,} {noun}" + (", and their total" if parts < len(present) else "")
    return work.ask(shown, f"'{shown}' has {has}. {wish}", *actions, several=can_be_added)


def _open_roles(work: Work, values: Sequence[str]) -> list[str]:
    """The roles that a column of these values could take."""
    roles = ["level", "area"]
    if all(map(read_age, values[:_SAMPLED])) and "age" not in work.request.columns:
        roles.insert(0, "age")
    if work.adds_up:
        roles.append("cause")
    return [role for role in roles if role in work.request.split_by and role not in work.roles]


def about_repeats(work: Work) -> list[Question]:
    cube, name = work.cube, work.main[0].name
    groups = cube.groups(work.keys)
    original = firsts(groups)[groups]
    later = np.arange(len(cube)) != original
    if not later.any():
        return []
    are_copies = all(np.array_equal(values, values[original], equal_nan=True) for values in cube.figures.values())
    said = work.request.answers.get("repeats")
    if are_copies and (said == "once" or not work.adds_up):
        work.leave_out(later, "that repeat an earlier one exactly")
        return []
    if said == "add" and work.adds_up:
        work.notes.append(f"Added up {counted(int(later.sum()), work.row_word)} with the labels of an earlier one.")
        return []
    actions = []
    found = "different figures, and no column tells them apart. Add a column that does, or give one a role."
    if are_copies:
        found = "the same labels and figures. Are they the same, given twice?"
        actions.append(answer("Count each once", "repeats", "once"))
    if work.adds_up:
        actions.append(answer("They are different: add them up", "repeats", "add"))
    rows = cube.named(np.bincount(groups)[groups] > 1)
    return [Question(name, f"In '{name}', {rows} have {found}", actions=tuple(actions))]
