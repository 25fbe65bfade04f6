"""Controls whose values live in a `Settings`. Options map the token that a link carries to the label on screen."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal
from urllib.parse import quote, unquote

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from . import blocks, record, words
from .settings import Settings, note_control_moved

# The token for no choice, and for an empty list. No quoted token can look like this.
NONE = "()"

_LONGEST_NAME = 40
_MOST_LISTED = 30
# These only choose what to look at.
_NOT_INPUTS = ("column", "row")


@dataclass(frozen=True)
class Range:
    """The values that a number may take, and the step of its arrows."""

    low: float
    high: float
    step: float
    whole: bool = False

    def parse(self, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not self.low <= value <= self.high or (self.whole and value % 1):
            kind = "a whole number" if self.whole else "a number"
            raise ValueError(f"it must be {kind} from {words.figure(self.low)} to {words.figure(self.high)}")
        return value


def choice(
    settings: Settings,
    name: str,
    label: str,
    options: Mapping[str, str],
    *,
    default: str,
    style: Literal["list", "radio", "buttons"] = "list",
    resets: Collection[str] = (),
    help: str | None = None,
) -> str:
    """One of `options`. A change puts the settings in `resets` back to their defaults.

    Streamlit reads Markdown in every label, and in the options of every style but "list": keep users' text to that.
    """
    token = settings.read(name, default, partial(option, options))
    widgets: dict[str, Callable[..., object]] = {
        "list": st.selectbox,
        "radio": st.radio,
        "buttons": partial(st.segmented_control, required=True, width="stretch"),
    }
    binding = _bind(settings, name, token, default, str, resets=resets)
    widgets[style](label, list(options), format_func=options.__getitem__, help=help, **binding)
    _note(name, label, "" if token == NONE else options[token])
    return token


def choices(
    settings: Settings,
    name: str,
    label: str,
    options: Mapping[str, str],
    *,
    default: Sequence[str],
    placeholder: str = "Nothing",
    withheld: Collection[str] = (),
    resets: Collection[str] = (),
) -> list[str]:
    """Any number of `options`, in the order chosen. Those `withheld` for now come back when they no longer are."""
    chosen = read_choices(settings, name, options, default=default)
    tokens, default, offered = (
        [token for token in some if token not in withheld] for some in (chosen, default, options)
    )
    binding = _bind(settings, name, tokens, default, list_text, resets=resets)
    st.multiselect(label, offered, format_func=options.__getitem__, placeholder=placeholder, wrap=True, **binding)
    _note(name, label, ", ".join(options[token] for token in tokens))
    return tokens


def read_choices(settings: Settings, name: str, options: Mapping[str, str], *, default: Sequence[str]) -> list[str]:
    """What `choices` holds, without drawing it."""

    def parse(text: str) -> list[str]:
        return list(dict.fromkeys(option(options, token) for token in listed_tokens(text)))

    return settings.read(name, list(default), parse)


def switch(settings: Settings, name: str, label: str, *, default: bool = False) -> bool:
    spellings = {"no": "", "yes": ""}
    value = settings.read(name, default, lambda text: option(spellings, text) == "yes")
    st.checkbox(label, **_bind(settings, name, value, default, lambda on: "yes" if on else "no"))
    _note(name, label, "yes" if value else "no" * default)
    return value


def number(
    settings: Settings, name: str, label: str, limits: Range, *, default: float, help: str | None = None
) -> float:
    value = settings.read(name, default, limits.parse)
    _number_box(settings, name, label, limits, value, default, help=help)
    _note(name, label, _number_text(value))
    _explain_refusal(settings, name)
    return value


def optional_number(settings: Settings, name: str, label: str, limits: Range) -> float | None:
    value: float | None = settings.read(name, None, limits.parse)
    _number_box(settings, name, label, limits, value, None, placeholder="Not given")
    _note(name, label, _number_text(value))
    _explain_refusal(settings, name)
    return value


def slider(
    settings: Settings,
    name: str,
    label: str,
    limits: Range,
    *,
    default: float,
    stops: Sequence[float] | None = None,
    help: str | None = None,
) -> float:
    """A slider beside a box for the exact value. With `stops`, the slider moves between those alone."""
    value = float(settings.read(name, default, limits.parse))
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", key=f"slider-{name}"):
        if stops is None:
            binding = _bind(settings, name, value, default, _number_text, widget="slider")
            st.slider(label, *map(float, (limits.low, limits.high)), step=limits.step, help=help, **binding)
        else:
            nearest = min(stops, key=lambda stop: abs(stop - value))
            binding = _bind(settings, name, nearest, default, _number_text, widget="slider")
            st.select_slider(label, stops, format_func=words.figure, help=help, **binding)
        exact = f"{label}, exact value"
        _number_box(settings, name, exact, limits, value, default, label_visibility="collapsed", width=86)
    _note(name, label, _number_text(value))
    _explain_refusal(settings, name)
    return value


def short_text(settings: Settings, name: str, label: str, *, default: str, longest: int = _LONGEST_NAME) -> str:
    """A name in the user's words. Clearing it brings back the default."""

    def parse(text: str) -> str:
        if len(text) > longest or not text.isprintable():
            raise ValueError(f"it must be one line of up to {longest} characters")
        return text.strip() or default

    def tidied(text: str) -> str:
        return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split()) or default

    value = settings.read(name, default, parse)
    st.text_input(label, max_chars=longest, **_bind(settings, name, value, default, tidied))
    _note(name, label, value)
    return value


def checked_text(
    settings: Settings, name: str, label: str, parse: Callable[[str], object], *, placeholder: str
) -> None:
    """Optional text, kept only if `parse` accepts it. Read it back with the same `parse`."""
    settings.read(name, None, parse)
    binding = _bind(settings, name, settings.departures.get(name, ""), "", str.strip)
    guarded = _guarded(settings, name, binding, str.strip, parse, optional=True)
    st.text_input(label, placeholder=placeholder, **guarded)
    _note(name, label, settings.departures.get(name, ""))
    _explain_refusal(settings, name)


def tabs(settings: Settings, options: Mapping[str, str], *, default: str | None = None) -> tuple[str, DeltaGenerator]:
    """The open tab's token and its container. Only that tab is drawn."""
    tokens, labels = list(options), list(options.values())
    default = default or tokens[0]
    token = settings.read("view", default, partial(option, options))
    binding = _bind(settings, "view", options[token], options[default], lambda label: tokens[labels.index(label)])
    return token, st.tabs(labels, **binding)[tokens.index(token)]


def table(
    settings: Settings,
    name: str,
    *,
    default: pd.DataFrame,
    encode: Callable[[pd.DataFrame], str],
    parse: Callable[[str], pd.DataFrame],
    **editor_options: Any,
) -> pd.DataFrame:
    """An editable table, which `encode` and `parse` turn into a setting's text and back."""
    frame, key = settings.read(name, default, parse), f"{settings.name}.{name}"
    version, start, shown = st.session_state.get(key, (0, frame, None))
    # The editor holds only its changes to `start`, so anything else that changes the table needs a new editor.
    if shown != encode(frame) or f"{key}.{version}" not in st.session_state:
        version, start = version + 1, frame
    edited = st.data_editor(
        start, key=f"{key}.{version}", on_change=note_control_moved, hide_index=True, row_height=28, **editor_options
    )
    text = encode(edited)
    st.session_state[key] = (version, start, text)
    settings.write(name, None if text == encode(default) else text)
    record.note_input(editor_options.get("alt", "Table"), words.table(edited))
    return parse(text)


def _note(name: str, label: str, value: str) -> None:
    if name not in _NOT_INPUTS:
        record.note_input(label.replace("` ", "").replace(" `", ""), value)


def _bind(
    settings: Settings,
    name: str,
    value: object,
    default: object,
    encode: Callable[[Any], str],
    *,
    widget: str = "control",
    resets: Collection[str] = (),
) -> dict[str, Any]:
    """The arguments that make a widget show `value` and record its changes."""
    key = f"{settings.name}.{name}.{widget}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def record() -> None:
        text = encode(st.session_state[key])
        settings.write(name, None if text == encode(default) else text, resets=resets)

    return {"key": key, "on_change": record}


def option(options: Mapping[str, str], token: str) -> str:
    if token not in options:
        raise ValueError(f"it must be one of {', '.join(list(options)[:_MOST_LISTED])}")
    return token


def _number_box(
    settings: Settings, name: str, label: str, limits: Range, value: float | None, default: float | None, **options: Any
) -> None:
    """Streamlit's own bounds would leave a refused number in the box beside the old answer, so we check it here."""
    binding = _bind(settings, name, None if value is None else _typed(limits, value), default, _number_text)
    options |= _guarded(settings, name, binding, _number_text, limits.parse, optional=default is None)
    st.number_input(
        label, value=None, step=_typed(limits, limits.step), format="%d" if limits.whole else "%.6g", **options
    )


def _guarded(
    settings: Settings,
    name: str,
    binding: dict[str, Any],
    encode: Callable[[Any], str],
    parse: Callable[[str], object],
    *,
    optional: bool,
) -> dict[str, Any]:
    """`binding`, but an entry that `parse` refuses leaves the setting as it was, and a message."""

    def checked() -> None:
        text = encode(st.session_state[binding["key"]])
        try:
            if text or not optional:
                parse(text)
        except ValueError as error:
            note_control_moved()
            st.session_state[_refusal_key(settings, name)] = f"{text or 'An empty box'} was not used: {error}."
        else:
            binding["on_change"]()

    return binding | {"on_change": checked}


def _explain_refusal(settings: Settings, name: str) -> None:
    # The empty place keeps the controls below from being rebuilt, and losing focus, when a message comes or goes.
    with st.empty():
        blocks.cautions(filter(None, [st.session_state.pop(_refusal_key(settings, name), None)]))


def _refusal_key(settings: Settings, name: str) -> str:
    return f"{settings.name}.{name}.refusal"


def _typed(limits: Range, value: float) -> float:
    return int(value) if limits.whole else float(value)


def list_text(tokens: Sequence[str]) -> str:
    return ",".join(quote(token, safe="") for token in tokens) or NONE


def listed_tokens(text: str) -> list[str]:
    return [] if text == NONE else [unquote(token) for token in text.split(",")]


def held_tokens(settings: Settings, name: str) -> list[str]:
    """A list as it is kept, whether or not its tokens are still on offer."""
    return listed_tokens(settings.departures.get(name, NONE))


def typed_numbers(text: str) -> list[str]:
    """The entries of a typed list. A comma must have a space after it: 2,5 could be one number or two."""
    return re.split(r"[,;]?\s+|;", text.strip(" ,;"))


def _number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"
