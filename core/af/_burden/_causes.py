"""Causes that may count the same outcomes twice."""

import re
from difflib import SequenceMatcher
from itertools import combinations

from ..._checks import listed
from ._table import EVERY, Table

_CODE = re.compile(r"\b([A-Z])(\d\d)(?:\.?(\d))?(?:\s*[-–—]\s*([A-Z])?(\d\d)(?:\.?(\d))?)?\b")
_EVERYTHING = re.compile(r"(all|any|total)(causes?|deaths|diseases)?(mortality|deaths|ofdeath)?")
_CANCER = re.compile(r"cancer|neoplasm|carcinoma|leuka?emia|lymphoma|melanoma|myeloma")
_ALL_CANCERS = re.compile(r"(all|any|total)?(malignant)?(cancer|neoplasm)s?")
_ALIKE = 0.93


def _ranges(words: str) -> list[tuple[str, str]]:
    return [
        (f"{letter}{first}{decimal or 0}", f"{end or letter}{last or first}{(part if last else decimal) or 9}")
        for letter, first, decimal, end, last, part in _CODE.findall(words.upper())
    ]


def _holds(whole: str, part: str) -> bool:
    return bool(_EVERYTHING.fullmatch(whole) or (_ALL_CANCERS.fullmatch(whole) and _CANCER.search(part)))


def _opposed(name: str) -> bool:
    return bool(re.search(r"\b(without|non|not|except)\b", name))


def _alike(first: str, second: str) -> bool:
    if re.findall(r"\d+", first) != re.findall(r"\d+", second):
        return False
    matcher = SequenceMatcher(None, first, second)
    return matcher.quick_ratio() >= _ALIKE and matcher.ratio() >= _ALIKE


def overlaps(causes: set[str], outcomes: Table, risks: Table) -> list[str]:
    """Cautions about the `causes` that are counted."""
    names = {cause: outcomes.label("cause", cause) for cause in sorted(causes - {EVERY})}
    codes = {cause: _ranges(name) for cause, name in names.items()}
    for table in (risks, outcomes):
        if "codes" in table.frame:
            given = table.keys[["cause"]].assign(codes=table.frame["codes"]).dropna().drop_duplicates()
            for cause, words in given[given["cause"].isin(names)].itertuples(index=False):
                codes[cause] += _ranges(str(words))
    found: dict[str, list[str]] = {}
    for first, second in combinations(names, 2):
        plain = [re.sub(r"\(.*\)", "", cause) for cause in (first, second)]
        if any(a <= d and c <= b for a, b in codes[first] for c, d in codes[second]):
            why = "have ICD-10 codes in common"
        elif _holds(*plain) or _holds(*plain[::-1]):
            why = "are a whole and one of its parts"
        elif not (codes[first] and codes[second]) and _alike(first, second) and _opposed(first) == _opposed(second):
            why = "have almost the same name"
        else:
            continue
        found.setdefault(why, []).append(f"{names[first]} / {names[second]}")
    return [
        f"Some outcomes may be counted twice, because these causes {why}: {listed(pairs, most=5)}. "
        "Keep causes that do not overlap."
        for why, pairs in found.items()
    ]
