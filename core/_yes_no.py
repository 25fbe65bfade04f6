"""The usual spellings of yes and no."""

import pandas as pd

_SPELLINGS = dict.fromkeys(("yes", "y", "true", "t", "1", "1.0"), True) | dict.fromkeys(
    ("no", "n", "false", "f", "0", "0.0"), False
)


def yes_or_no(value: object) -> bool | None:
    """True or False if `value` spells one, whatever its letter case and outer spaces; otherwise None."""
    return None if pd.isna(value) else _SPELLINGS.get(str(value).strip().casefold())
