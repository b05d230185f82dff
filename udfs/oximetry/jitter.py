"""How restless an oximeter's output is, and a count of falls that depends little on that."""

import numpy as np

from udfs.jit import kernel
from udfs.oximetry.desaturations import find_falls
from udfs.oximetry.series import Floats, Integers, copy_continued

# Three passes of a 9 s mean are close to a Gaussian of SD 4.5 s, more than most oximeters' own averaging.
_WIDTH_S = 9
_PASSES = 3
_REACH_S = _PASSES * (_WIDTH_S // 2)
_BLOCK_S = 1024  # stays in the processor's nearest cache
_LEAST_FALL_PCT = 2.5  # which rounds to 3
_REVERSAL_PCT = 1.0
_LONGEST_FALL_S = 120


def smoothed_fall_count(spo2: Floats) -> int:
    """Falls in smoothed SpO2. It is left unrounded: rounding would turn a ripple back into whole points."""
    return len(find_falls(_smooth(spo2), _LEAST_FALL_PCT, _REVERSAL_PCT, _LONGEST_FALL_S, 1)[0])


@kernel
def reversal_count(level: Floats) -> int:
    """How often the signal moves against its last move. No move spans a gap."""
    later = level[1:]
    moves = np.empty(len(later), np.int8)
    for at in range(len(later)):
        moves[at] = np.int8(later[at] > level[at]) - np.int8(later[at] < level[at])
    count = direction = 0
    for at in range(len(moves)):
        move = int(moves[at])
        count += move * direction < 0
        direction = move if move else direction
    return count


def _smooth(spo2: Floats) -> Floats:
    """Each unbroken stretch by itself, with its end values continued outwards, so that no gap widens."""
    smoothed = np.empty(len(spo2))
    _smooth_between(spo2, np.flatnonzero(np.isnan(spo2)), smoothed, np.empty((2, _BLOCK_S + 2 * _REACH_S)))
    return smoothed


@kernel
def _smooth_between(spo2: Floats, gaps: Integers, smoothed: Floats, work: Floats) -> None:
    start = 0
    for gap in range(len(gaps) + 1):
        stop = gaps[gap] if gap < len(gaps) else len(spo2)
        for first in range(start, stop, _BLOCK_S):
            _smooth_block(
                spo2[start:stop], first - start, smoothed[first : min(first + _BLOCK_S, stop)], work
            )
        if stop < len(spo2):
            smoothed[stop] = np.nan
        start = stop + 1


@kernel
def _smooth_block(stretch: Floats, first: int, smoothed: Floats, work: Floats) -> None:
    length = len(smoothed) + 2 * _REACH_S
    values, sums = work[0], work[1]
    copy_continued(stretch, first - _REACH_S, values[:length])
    for _ in range(_PASSES):
        length -= _WIDTH_S - 1
        # Nine terms as three of three. Unlike a running total, this vectorises and carries no error along.
        for at in range(length + 6):
            sums[at] = values[at] + values[at + 1] + values[at + 2]
        for at in range(length):
            values[at] = sums[at] + sums[at + 3] + sums[at + 6]
    for at in range(length):
        smoothed[at] = values[at] / _WIDTH_S**_PASSES
