"""The heart-rate response to scored events of Azarbarzin et al. 2021, as their program computes it."""

import numpy as np

from udfs.jit import kernel, summing_kernel
from udfs.oximetry.response import Events
from udfs.oximetry.series import Floats, Integers, copy_continued, known_seconds, mean_of_known
from udfs.selection import value_at_rank

_REACH_S = 100
_KEPT_QUANTILES = (0.01, 0.9999)
_LEAST_SWING_BPM = 0.25
_PEAK_SEARCH_S = (-10, 50)
_LEAST_EVENTS = 5


def event_responses(pulse: Floats, events: Events) -> tuple[Floats, Floats]:
    """Each event's highest pulse in the night's window, less two baselines.

    The first is the lowest pulse in the mean event's length up to the event's end, which is the published
    one. The second is the mean of the 100 s on each side of the end.
    """
    around = _around(pulse, events.ends)
    pooled = around.ravel()
    if not (known := known_seconds(pooled)):
        return np.full(len(around), np.nan), np.full(len(around), np.nan)
    lowest, highest = (value_at_rank(pooled, round(share * (known - 1))) for share in _KEPT_QUANTILES)
    curve = _trim_and_average(around, lowest, highest)
    length_s = min(round(mean_of_known(events.durations_s)), _REACH_S)
    found = _window(curve) if len(around) >= _LEAST_EVENTS else None
    start, end = found or (_REACH_S - round(length_s / 2), _REACH_S + _PEAK_SEARCH_S[1])
    over_lowest, over_mean = _responses(around, start, end, _REACH_S - length_s)
    return over_lowest, over_mean


def _window(curve: Floats) -> tuple[int, int] | None:
    """The troughs on each side of the mean response's highest peak, as places in the curve."""
    turns = _turning_points(curve).tolist()
    peaks, troughs = turns[::2], turns[1::2]
    near = [peak for peak in peaks if _PEAK_SEARCH_S[0] <= peak - _REACH_S <= _PEAK_SEARCH_S[1]]
    if not near:
        return None
    top = max(near, key=curve.__getitem__)
    before, after = [at for at in troughs if at < top], [at for at in troughs if at > top]
    return (before[-1], after[0]) if before and after else None


@kernel
def _turning_points(curve: Floats) -> Integers:
    """Peaks and troughs in turn, each followed by a swing of more than 0.25 a minute."""
    turns = np.empty(len(curve), np.int64)
    direction, extreme, place, count = 1, -np.inf, 0, 0
    for at in range(len(curve)):
        if direction * curve[at] > extreme:
            extreme, place = direction * curve[at], at
        elif direction * curve[at] < extreme - _LEAST_SWING_BPM:
            turns[count] = place
            direction, count = -direction, count + 1
            extreme, place = direction * curve[at], at
    return turns[:count]


@kernel
def _around(pulse: Floats, ends: Integers) -> Floats:
    """A row for each event. The first and last seconds continue beyond the record."""
    around = np.empty((len(ends), 2 * _REACH_S + 1))
    for event in range(len(ends)):
        copy_continued(pulse, ends[event] - _REACH_S, around[event])
    return around


@kernel
def _trim_and_average(around: Floats, lowest: float, highest: float) -> Floats:
    totals, counts = np.zeros(around.shape[1]), np.zeros(around.shape[1])
    for event in range(len(around)):
        row = around[event]
        for at in range(len(totals)):
            # A product, since a store that may be skipped is slow in vectors.
            row[at] *= 1.0 if (lowest <= row[at]) & (row[at] <= highest) else np.nan
            totals[at] += 0.0 if np.isnan(row[at]) else row[at]
            counts[at] += 0.0 if np.isnan(row[at]) else 1.0
    for at in range(len(totals)):
        totals[at] /= counts[at]
    return totals


@summing_kernel
def _responses(around: Floats, start: int, end: int, baseline_start: int) -> Floats:
    responses = np.full((2, len(around)), np.nan)
    for event in range(len(around)):
        row = around[event]
        highest, lowest, total, count = -np.inf, np.inf, 0.0, 0
        for value in row[start : end + 1]:
            highest = value if value > highest else highest
        for value in row[baseline_start : _REACH_S + 1]:
            lowest = value if value < lowest else lowest
        for at in range(len(row)):
            total += 0.0 if np.isnan(row[at]) else row[at]
            count += not np.isnan(row[at])
        if highest > -np.inf:
            responses[0, event] = highest - lowest if lowest < np.inf else np.nan
            responses[1, event] = highest - total / count
    return responses
