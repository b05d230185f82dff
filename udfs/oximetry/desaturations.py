"""Desaturations as falls between turning points, the rule of Azarbarzin's ODI and Luna's `mode=matlab`."""

import numpy as np

from udfs.checks import require_between
from udfs.jit import kernel
from udfs.oximetry.cleaning import bridge_gaps
from udfs.oximetry.series import Floats, Integers, Rows, whole_percent

_LONGEST_LIMIT_S = 3600


def find_desaturations(
    spo2: Floats,
    threshold_pct: float,
    reversal_pct: float,
    longest_fall_s: int,
    longest_recovery_s: int,
    longest_bridge_s: int = 0,
) -> Rows:
    """Every fall of at least `threshold_pct` in SpO2 rounded to whole percents, in time order."""
    level = whole_percent(bridge_gaps(spo2, longest_bridge_s))
    return desaturations_in(level, threshold_pct, reversal_pct, longest_fall_s, longest_recovery_s)


def desaturations_in(
    level: Floats, threshold_pct: float, reversal_pct: float, longest_fall_s: int, longest_recovery_s: int
) -> Rows:
    """As `find_desaturations`, for a signal that is bridged and rounded already."""
    require_between("threshold_pct", threshold_pct, 0.1, 100)
    require_between("reversal_pct", reversal_pct, 0.1, 100)
    onset, nadir, end = find_falls(level, threshold_pct, reversal_pct, longest_fall_s, longest_recovery_s)
    return {
        "onset_s": onset,
        "nadir_s": nadir,
        "end_s": end,
        "depth_pct": level[onset] - level[nadir],
        "nadir_spo2": level[nadir],
        "area_pct_min": _areas(level, onset, end) / 60,
    }


def desaturations_by_depth(
    level: Floats, depths: set[float], reversal_pct: float, longest_fall_s: int, longest_recovery_s: int
) -> dict[float, Rows]:
    """`desaturations_in` at each depth. Depths of at least the reversal share their turning points."""
    found: dict[float, Rows] = {}
    shallowest = None
    for depth in sorted(depths):
        if shallowest is None or shallowest < reversal_pct:
            shallowest = depth
            found[depth] = desaturations_in(level, depth, reversal_pct, longest_fall_s, longest_recovery_s)
        else:
            is_deep = found[shallowest]["depth_pct"] >= depth
            found[depth] = {name: column[is_deep] for name, column in found[shallowest].items()}
    return found


def find_falls(
    level: Floats, least_depth: float, reversal: float, longest_fall_s: int, longest_recovery_s: int
) -> tuple[Integers, Integers, Integers]:
    """The onset, nadir and end of each fall of at least `least_depth`, as sample numbers.

    The signal turns where it moves `reversal` or more against its direction; smaller swings are noise.
    The nadir is a trough's first lowest sample. The onset is the last highest sample between the peak
    before it and the nadir, and the end is the first highest one between the nadir and the next fall,
    each within its time limit. A gap stops the search, so a fall that runs into one is not counted.
    """
    require_between("longest_fall_s", longest_fall_s, 1, _LONGEST_LIMIT_S)
    require_between("longest_recovery_s", longest_recovery_s, 1, _LONGEST_LIMIT_S)
    reversal = float(min(reversal, least_depth))
    turns = np.empty((3, len(level) // 2 + 1), np.int64)
    count = _scan(level, reversal, turns)
    count = _keep_deep(level, turns, count, float(least_depth), reversal, longest_fall_s, longest_recovery_s)
    onsets, nadirs, ends = turns[:, :count].copy()
    return onsets, nadirs, ends


def turning_points(level: Floats, reversal: float) -> tuple[Integers, Integers, Integers]:
    """Each fall's peak and nadir, and 1 if the signal then rose by `reversal` before a gap or the end."""
    turns = np.empty((3, len(level) // 2 + 1), np.int64)
    peaks, nadirs, has_turned = turns[:, : _scan(level, reversal, turns)].copy()
    return peaks, nadirs, has_turned


@kernel
def _scan(level: Floats, reversal: float, turns: Integers) -> int:
    count = peak = 0
    highest, lowest = -np.inf, np.inf
    falling = False
    for second in range(len(level)):
        value = level[second]
        if np.isnan(value):
            falling, highest = False, -np.inf
        elif not falling:
            if value >= highest:
                peak, highest = second, value
            elif highest - value >= reversal:
                falling, lowest = True, value
                turns[0, count], turns[1, count], turns[2, count] = peak, second, 0
                count += 1
        elif value < lowest:
            turns[1, count - 1], lowest = second, value
        elif value - lowest >= reversal:
            turns[2, count - 1] = 1
            falling, peak, highest = False, second, value
    return count


@kernel
def _keep_deep(
    level: Floats,
    turns: Integers,
    count: int,
    least_depth: float,
    reversal: float,
    longest_fall: int,
    longest_recovery: int,
) -> int:
    """Overwrite the turning points with the onset, nadir and end of each deep fall, and count those."""
    kept = 0
    for fall in range(count):
        peak, nadir = turns[0, fall], turns[1, fall]
        if turns[2, fall] and level[peak] - level[nadir] >= least_depth:
            # No later sample is as high as the peak.
            onset = (
                peak if nadir - peak <= longest_fall else _last_highest(level, nadir - longest_fall, nadir)
            )
            if level[onset] - level[nadir] >= least_depth:
                turns[0, kept], turns[1, kept] = onset, nadir
                turns[2, kept] = _recovery_end(level, nadir, reversal, longest_recovery)
                kept += 1
    return kept


@kernel
def _last_highest(level: Floats, start: int, stop: int) -> int:
    best = start
    for second in range(start, stop):
        if level[second] >= level[best]:
            best = second
    return best


@kernel
def _recovery_end(level: Floats, nadir: int, reversal: float, longest: int) -> int:
    last = min(nadir + longest, len(level) - 1)
    best = nadir
    for second in range(nadir + 1, last + 1):
        if level[second] > level[best]:
            best = second
        elif not level[best] - level[second] < reversal:  # the next fall, or a gap
            break
    return best if best > nadir else last


@kernel
def _areas(level: Floats, onsets: Integers, ends: Integers) -> Floats:
    """The area under each fall's starting level, in %·s."""
    areas = np.zeros(len(onsets))
    for fall in range(len(onsets)):
        for second in range(onsets[fall], ends[fall] + 1):
            areas[fall] += max(level[onsets[fall]] - level[second], 0.0)
    return areas
