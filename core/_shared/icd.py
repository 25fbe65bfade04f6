"""ICD-10 codes and ranges of them, as sets of four-character codes."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

# A set of codes, with one bit for each of A00.0 to Z99.9: `a & b` is what two sets share.
Codes = int

_CODE = r"[A-Z]\d\d(?:\.?\d\d?|\.-|\.?X)?"
_END = r"[A-Z]?\d\d(?:\.?\d\d?)?"
_DASH = "[-‐‑–—−]"
_RANGE = re.compile(rf"(?<![A-Z\d-])({_CODE})(?:\s*(?:{_DASH}|TO)\s*\*?({_END}))?(?![A-Z\d])")
_EXCEPT = re.compile(r"\b(?:EXCL\w*|EXCEPT|WITHOUT|OTHER THAN)\b")
# In a name, "without" describes the cause itself: "Diabetes without complications (E11.9)".
_EXCEPT_IN_NAME = re.compile(r"\b(?:excl\w*|except|other than)\b", re.IGNORECASE)
_FILLER = re.compile(r"ICD[- ]?10|\b(?:AND|CODES?)\b|[\s,;:/&+*†.]")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LEADING = re.compile(rf"(?:{_CODE}(?:\s*{_DASH}\s*{_END})?[,;]?\s*)+(?=[\s:])")
_TRAILING = re.compile(rf"\s(?:{_CODE}(?:\s*{_DASH}\s*{_END})?[,;]?\s*)+$")


def read_codes(text: str) -> Codes:
    """The codes in a list such as 'C33-C34; I21.9', with or without dots. 0 if the text is anything else."""
    included, *excluded = _EXCEPT.split(re.sub(r"[()\[\]]", " ", text.upper()), maxsplit=1)
    codes = _listed(included)
    if excluded:
        left_out = _listed(excluded[0])
        return codes & ~left_out if left_out else 0
    return codes


def codes_in_label(label: str) -> str:
    """The part of a cause's name that gives its codes, as in 'Stroke (I60-I69)' or 'I21 Infarction', or ''."""
    if read_codes(label):
        return label.strip()
    exception = _EXCEPT_IN_NAME.search(label)
    if exception is None:
        return _codes_among_words(label)
    bracketed = _bracketed_codes(label)
    for inside in bracketed:
        if _EXCEPT_IN_NAME.search(inside):
            return inside
    if own := _codes_among_words(label[: exception.start()].rstrip(" ,([")):
        excluded = ", ".join(found.group() for found in _RANGE.finditer(label[exception.end() :]))
        return f"{own} excluding {excluded}" if excluded else own
    # "Cancer, excluding skin (C44)" gives the codes that the cause lacks, and "(C00-C43,C45-C97)" those that it has.
    return bracketed[-1] if bracketed and _has_gap(read_codes(bracketed[-1])) else ""


def fifth_character(text: str) -> str:
    """What tells C34.11 from C34.12, which `read_codes` both reads as C34.1. '' for anything but one such code."""
    found = re.fullmatch(r"[A-Z]\d\d\.?\d(\d)", text.strip().upper())
    return found[1] if found else ""


def lies_within(part: Codes, whole: Codes) -> bool:
    return part != 0 and part & whole == part


def sharing_codes(firsts: Sequence[Codes], seconds: Sequence[Codes]) -> Iterator[tuple[int, int]]:
    """The places of each two sets with a code in common. Spans are compared first, as there may be thousands."""
    starts, stops = np.array([_span(codes) for codes in seconds], dtype=int).reshape(-1, 2).T
    for first, codes in enumerate(firsts):
        start, stop = _span(codes)
        for second in np.flatnonzero((starts < stop) & (start < stops)).tolist():
            if codes & seconds[second]:
                yield first, second


def _span(codes: Codes) -> tuple[int, int]:
    """The first code's place, and the place after the last."""
    return max((codes & -codes).bit_length() - 1, 0), codes.bit_length()


def _has_gap(codes: Codes) -> bool:
    """Whether the codes are a range with a smaller piece taken out."""
    start, stop = _span(codes)
    return (stop - start) / 2 < codes.bit_count() < stop - start


def _bracketed_codes(words: str) -> list[str]:
    """A plainer name may come first, as in '(Stroke: I60-I69)'."""
    insides = [inside if read_codes(inside) else inside.partition(":")[2] for inside in _BRACKETED.findall(words)]
    return [inside.strip() for inside in insides if read_codes(inside)]


def _codes_among_words(words: str) -> str:
    if bracketed := _bracketed_codes(words):
        return ", ".join(bracketed)
    # A bracket is left open where the words were cut at an exception inside it.
    found = _LEADING.match(words) or _TRAILING.search(words.replace("(", " "))
    # Vitamin B12 is not a code.
    if found is None or re.search(r"(?i)vitamin\s*$", words[: found.start()]):
        return ""
    return found.group().strip(" ,;")


def _listed(text: str) -> Codes:
    if _FILLER.sub("", _RANGE.sub("", text.replace("*", ""))):
        return 0
    codes = 0
    for first, last in _RANGE.findall(text.replace("*", "")):
        end = last or first
        start = _place(first, decimal=0)
        stop = _place(end if end[0].isalpha() else first[0] + end, decimal=9)
        if stop < start:
            return 0
        codes |= (1 << (stop + 1)) - (1 << start)
    return codes


def _place(code: str, *, decimal: int) -> int:
    """`decimal` stands in where the code has three characters."""
    digits = re.sub(r"\D", "", code)
    return 1000 * (ord(code[0]) - ord("A")) + 10 * int(digits[:2]) + int(digits[2:3] or decimal)
