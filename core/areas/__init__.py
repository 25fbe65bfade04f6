"""Small areas: prevalence from a survey, spatial smoothing, and need against provision."""

from ._compare import against_national, correlation
from ._draws import AreaDraws
from ._prevalence import *  # noqa: F403
from ._spatial import *  # noqa: F403
