"""ICD-10 codes and ranges of them, as sets of four-character codes."""

import re

# A set of codes, with one bit for each of A00.0 to Z99.9: `a & b` is what two sets share.
Codes = int

_CODE = r"[A-Z]\d\d(?:\.?\d\d?|\.-|\.?X)?"
_END = r"[A-Z]?\d\d(?:\.?\d\d?)?"
_RANGE = re.compile(rf"(?<![A-Z\d-])({_CODE})(?:\s*(?:[-–—]|TO)\s*\*?({_END}))?(?![A-Z\d])")
_EXCEPT = re.compile(r"\b(?:EXCL\w*|EXCEPT|WITHOUT|OTHER THAN)\b")
_FILLER = re.compile(r"ICD[- ]?10|\b(?:AND|CODES?)\b|[\s,;:/&+*†.]")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LEADING = re.compile(rf"(?:{_CODE}(?:\s*[-–—]\s*{_END})?[,;]?\s*)+(?=[\s:])")
_TRAILING = re.compile(rf"\s(?:{_CODE}(?:\s*[-–—]\s*{_END})?[,;]?\s*)+$")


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
    # In "Cancer, excluding skin (C44)" the codes are those that the cause does not have.
    head = label[: found.start()] if (found := _EXCEPT.search(label.upper())) else label
    for inside in reversed(_BRACKETED.findall(label)):
        codes = read_codes(inside)
        is_the_exception = inside.split()[:1] and inside.split()[0] not in head and codes.bit_count() <= 10
        if codes and not is_the_exception:
            return str(inside).strip()
    found = _LEADING.match(label) or _TRAILING.search(head)
    # Vitamin B12 is not a code.
    if found is None or re.search(r"(?i)vitamin\s*$", label[: found.start()]):
        return ""
    return found.group().strip(" ,;")


def lies_within(part: Codes, whole: Codes) -> bool:
    return part != 0 and part & whole == part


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
