"""What the page now being drawn has shown: its inputs, answer, cautions and method. A briefing item copies from it."""

from dataclasses import dataclass, field

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

_CURRENT = "record.current"
_LONGEST_INPUT = 10_000


@dataclass
class Record:
    """`working` has the formulas with today's numbers in. `files` and `top` are places above the page's results.

    `is_asking` is set once a file has put its question, so that the next file's waits.
    """

    page: str = ""
    link: str = ""
    finding: str = ""
    inputs: list[tuple[str, str]] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    working: list[tuple[str, str]] = field(default_factory=list)
    method: list[tuple[str, str]] = field(default_factory=list)
    files: DeltaGenerator | None = None
    top: DeltaGenerator | None = None
    is_asking: bool = False


def begin(page: str) -> Record:
    st.session_state[_CURRENT] = fresh = Record(page)
    return fresh


def current() -> Record:
    found: Record = st.session_state.get(_CURRENT) or Record()
    return found


def note_input(label: str, value: str) -> None:
    if len(value) > _LONGEST_INPUT:
        value = f"{value[:_LONGEST_INPUT]}… (cut here, as it is too long to give in full)"
    if value:
        current().inputs.append((label, value))
