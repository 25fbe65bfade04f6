"""Results kept for one visitor, so that a change of view never repeats the work."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import streamlit as st

from .settings import note_control_moved

Result = TypeVar("Result")
Progress = Callable[[float], object]

_RESULTS = "work.results"


def remembered(name: str, inputs: Hashable, compute: Callable[[], Result]) -> Result:
    """The latest result under `name`, made again if its `inputs` have changed."""
    if not _is_current(name, inputs):
        st.session_state.setdefault(_RESULTS, {})[name] = (inputs, compute())
    return cast(Result, st.session_state[_RESULTS][name][1])


def on_request(
    name: str, inputs: Hashable, compute: Callable[[Progress], Result], *, button: str, slow: bool = True
) -> Result | None:
    """As `remembered`, but `slow` work gives None until its `button` is pressed, and shows its progress."""
    place = st.empty()
    if not slow or _is_current(name, inputs):
        return remembered(name, inputs, lambda: compute(lambda _: None))
    if not place.button(button, key=f"work.{name}", type="primary", on_click=note_control_moved):
        return None
    place.progress(0.0, "Working")
    try:
        return remembered(name, inputs, lambda: compute(lambda done: place.progress(min(done, 1.0), "Working")))
    finally:
        place.empty()


def current(name: str, inputs: Hashable) -> Any:
    """The result under `name` if it was made from these `inputs`, or None."""
    return latest(name) if _is_current(name, inputs) else None


def latest(name: str) -> Any:
    """The last result under `name`, whatever it was made from, or None."""
    return st.session_state.get(_RESULTS, {}).get(name, (None, None))[1]


def _is_current(name: str, inputs: Hashable) -> bool:
    latest = st.session_state.get(_RESULTS, {}).get(name)
    return latest is not None and latest[0] == inputs
