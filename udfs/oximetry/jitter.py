"""How restless an oximeter's output is, and a count of falls that depends little on that."""

import numpy as np

from udfs.jit import kernel
from udfs.oximetry.desaturations import find_falls
from udfs.oximetry.series import Floats, Integers

# Three passes of a 9 s mean are close to a Gaussian of SD 4.5 s, more than most oximeters' own averaging.
_WIDTH_S = 9
_PASSES = 3
_REACH_S = _PASSES * (_WIDTH_S // 2)
_LEAST_FALL_PCT = 2.5  # which rounds to 3
_REVERSAL_PCT = 1.0
_LONGEST_FALL_S = 120


def smoothed_fall_count(spo2: Floats) -> int:
    """Falls in smoothed SpO2. It is left unrounded: rounding would turn a ripple back into whole points."""
    return len(find_falls(_smooth(spo2), _LEAST_FALL_PCT, _REVERSAL_PCT, _LONGEST_FALL_S, 1)[0])


@kernel
def reversal_count(level: Floats) -> int:
    """How often the signal moves against its last move. No move spans a gap."""
    count, direction = 0, 0
    for second in range(len(level) - 1):
        move = int(level[second + 1] > level[second]) - int(level[second + 1] < level[second])
        count += move * direction < 0
        direction = move if move else direction
    return count


def _smooth(spo2: Floats) -> Floats:
    """Each unbroken stretch by itself, with its end values continued outwards, so that no gap widens."""
    smoothed = spo2.copy()
    _smooth_between(smoothed, np.flatnonzero(np.isnan(spo2)), np.empty(len(spo2) + 2 * _REACH_S))
    return smoothed


@kernel
def _smooth_between(signal: Floats, gaps: Integers, work: Floats) -> None:
    start = 0
    for gap in range(len(gaps) + 1):
        stop = gaps[gap] if gap < len(gaps) else len(signal)
        if stop > start:
            _smooth_stretch(signal[start:stop], work)
        start = stop + 1


@kernel
def _smooth_stretch(stretch: Floats, work: Floats) -> None:
    length = len(stretch) + 2 * _REACH_S
    for at in range(len(stretch)):
        work[_REACH_S + at] = stretch[at]
    for at in range(_REACH_S):
        work[at], work[length - 1 - at] = stretch[0], stretch[-1]
    for _ in range(_PASSES):
        length -= _WIDTH_S - 1
        total = 0.0
        for at in range(_WIDTH_S - 1):
            total += work[at]
        for at in range(length):
            leaving, entering = work[at], work[at + _WIDTH_S - 1]
            work[at] = total + entering
            total += entering - leaving
    for at in range(length):
        stretch[at] = work[at] / _WIDTH_S**_PASSES
