"""Risk of advanced adenoma or cancer under colonoscopy surveillance (Stat Med 2015;34:2662-75)."""

from ._history import RESULTS
from ._model import FAMILY_HISTORIES, SEXES, SITES
from ._prediction import Prediction, Schedule, predict

__all__ = ["FAMILY_HISTORIES", "RESULTS", "SEXES", "SITES", "Prediction", "Schedule", "predict"]
