"""Small operations on a night at 1 Hz, where NaN marks a gap."""

import numpy as np
from numpy.typing import NDArray

from udfs.jit import kernel, summing_kernel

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


def median_of_known(values: Floats) -> float:
    known = np.sort(values[~np.isnan(values)])
    return (known[(len(known) - 1) // 2] + known[len(known) // 2]) / 2 if len(known) else np.nan


def mean_of_known(values: Floats) -> float:
    total, count = _total_and_count(values)
    return total / count if count else np.nan


def known_seconds(signal: Floats) -> int:
    return len(signal) - int(np.count_nonzero(np.isnan(signal)))


@kernel
def copy_continued(signal: Floats, first: int, copy: Floats) -> None:
    """Fill `copy` from second `first` on. The signal's first and last values continue beyond it."""
    before = min(max(-first, 0), len(copy))
    inside = signal[max(first, 0) :][: len(copy) - before]
    middle, after = copy[before:], copy[before + len(inside) :]
    for at in range(before):
        copy[at] = signal[0]
    for at in range(len(inside)):
        middle[at] = inside[at]
    for at in range(len(after)):
        after[at] = signal[-1]


@summing_kernel
def _total_and_count(values: Floats) -> tuple[float, int]:
    total, count = 0.0, 0
    for at in range(len(values)):
        total += 0.0 if np.isnan(values[at]) else values[at]
        count += not np.isnan(values[at])
    return total, count
