"""Risk of advanced adenoma or cancer under colonoscopy surveillance (Stat Med 2015;34:2662-75)."""

from ._fit import Fit, fit
from ._history import RESULTS
from ._model import FAMILY_HISTORIES, SEXES, SITES
from ._prediction import Prediction, Schedule, predict
from ._programme import Programme, include
from ._records import Records, read_records
from ._simulate import simulate_programme
from ._windows import WindowChoice, choose_windows
from ._words import REASONS, WORDS, guess_word

__all__ = [
    "FAMILY_HISTORIES",
    "REASONS",
    "RESULTS",
    "SEXES",
    "SITES",
    "WORDS",
    "Fit",
    "Prediction",
    "Programme",
    "Records",
    "Schedule",
    "WindowChoice",
    "choose_windows",
    "fit",
    "guess_word",
    "include",
    "predict",
    "read_records",
    "simulate_programme",
]
