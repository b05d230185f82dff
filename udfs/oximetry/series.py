"""Small operations on a night at 1 Hz, where NaN marks a gap."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Rows = dict[str, np.ndarray]  # a SQL list of structs

SECONDS_PER_HOUR = 3600


def whole_percent(spo2: Floats) -> Floats:
    """Round half up. Files store 90 as 89.99 or 90.23, which must not decide a threshold."""
    level = spo2 + 0.5
    np.floor(level, out=level)
    level[np.isinf(level)] = np.nan
    return level


def per_hour(total: float, seconds: int) -> float:
    return total * SECONDS_PER_HOUR / seconds if seconds else np.nan


def _without_gaps(values: Floats) -> Floats:
    """The values themselves, and no copy, if none is NaN."""
    is_gap = np.isnan(values)
    return values[~is_gap] if is_gap.any() else values


def median_of_known(values: Floats) -> float:
    known = np.sort(_without_gaps(values))
    return (known[(len(known) - 1) // 2] + known[len(known) // 2]) / 2 if len(known) else np.nan


def mean_of_known(values: Floats) -> float:
    known = _without_gaps(values)
    return float(known.sum()) / len(known) if len(known) else np.nan


def known_seconds(signal: Floats) -> int:
    return len(signal) - int(np.count_nonzero(np.isnan(signal)))
