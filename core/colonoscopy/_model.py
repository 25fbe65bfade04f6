"""The published model: hazard per year at age a = exp(α0) (a − 35)^α1 exp(βx + θz(a)).

Coefficients and bootstrap errors are from Table II of Stat Med 2015;34:2662-75, doi:10.1002/sim.6500.
"""

from typing import NamedTuple


class Coefficient(NamedTuple):
    estimate: float
    se: float


YOUNGEST_AGE = 40
AGE_ORIGIN = 35
FOLLOW_UP_YEARS = 20

# The first of each is the reference.
SEXES = ("male", "female")
SITES = ("Adelaide", "Melbourne")
FAMILY_HISTORIES = ("R0", "R1", "R2", "R3", "R4", "CCC", "HNPCC-suspected", "HNPCC-definite")

COLONOSCOPY_WINDOW_MONTHS = 12
FOBT_WINDOW_MONTHS = 3

# The term for symptoms is absent because a prediction assumes none.
COEFFICIENTS = {
    "intercept": Coefficient(-7.93, 0.44),
    "age": Coefficient(1.10, 0.13),
    "female": Coefficient(-0.13, 0.07),
    "Melbourne": Coefficient(-0.10, 0.13),
    "R1": Coefficient(-0.26, 0.21),
    "R2": Coefficient(-0.10, 0.18),
    "R3": Coefficient(0.27, 0.17),
    "R4": Coefficient(-0.09, 0.13),
    "CCC": Coefficient(0.09, 0.27),
    "HNPCC-suspected": Coefficient(0.42, 0.26),
    "HNPCC-definite": Coefficient(0.53, 0.20),
    "adenoma": Coefficient(1.59, 0.15),
    "advanced adenoma": Coefficient(2.46, 0.13),
    "cancer": Coefficient(1.73, 0.18),
    "hyperplastic or other": Coefficient(1.42, 0.15),
    "abnormal ever": Coefficient(0.35, 0.11),
    "positive fobt": Coefficient(1.85, 0.21),
}
