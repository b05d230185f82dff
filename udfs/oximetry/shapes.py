"""The three desaturation markers of Deviaene et al. 2020: nadir, PRSA upslope, and fall over recovery."""

import numpy as np
from numpy.typing import NDArray

from udfs.checks import require_between
from udfs.jit import kernel
from udfs.oximetry.cleaning import bridge_gaps
from udfs.oximetry.desaturations import find_falls
from udfs.oximetry.series import Floats, Integers, Rows, mean_of_known, median_of_known, whole_percent

_SMOOTHING_S = 3
_REVERSAL_PCT = 1
_PRSA_WINDOW_S = 300


def desaturation_shapes(
    spo2: Floats,
    deeper_than_pct: float,
    prsa_half_width_s: int,
    longest_fall_s: int,
    longest_recovery_s: int,
    longest_bridge_s: int = 0,
) -> Rows:
    """The falls of more than `deeper_than_pct` in the 3-second moving average of rounded SpO2.

    The ratio is NaN where a gap or the night's end may have cut the recovery short.
    """
    level = whole_percent(bridge_gaps(spo2, longest_bridge_s))
    return shapes_in(level, deeper_than_pct, prsa_half_width_s, longest_fall_s, longest_recovery_s)


def shapes_in(
    level: Floats,
    deeper_than_pct: float,
    prsa_half_width_s: int,
    longest_fall_s: int,
    longest_recovery_s: int,
) -> Rows:
    """As `desaturation_shapes`, for a signal that is bridged and rounded already."""
    require_between("deeper_than_pct", deeper_than_pct, 0, 100)
    require_between("prsa_half_width_s", prsa_half_width_s, 1, _PRSA_WINDOW_S // 2)
    # Sums of whole percents are exact, so a fall of exactly 2 never passes for more than 2.
    sums = np.full(len(level), np.nan)
    np.add(level[:-2], level[1:-1], out=sums[1:-1])
    sums[1:-1] += level[2:]
    least_depth = np.floor(deeper_than_pct * _SMOOTHING_S) + 1
    onset, nadir, end = find_falls(
        sums, least_depth, _REVERSAL_PCT * _SMOOTHING_S, longest_fall_s, longest_recovery_s
    )
    fall, recovery = sums[onset] - sums[nadir], sums[end] - sums[nadir]
    recovery[(recovery == 0) | np.isnan(sums[end + 1])] = np.nan
    return {
        "onset_s": onset,
        "nadir_s": nadir,
        "end_s": end,
        "depth_pct": fall / _SMOOTHING_S,
        "nadir_spo2": sums[nadir] / _SMOOTHING_S,
        "prsa_upslope": _prsa_upslopes(sums, nadir, prsa_half_width_s) / _SMOOTHING_S,
        "fall_recovery_ratio": fall / recovery,
    }


def markers(shapes: Rows, chosen: NDArray[np.bool_] | slice) -> dict[str, float]:
    """One value a night from the chosen falls. The paper takes medians; the geometric mean is ours."""
    ratios = shapes["fall_recovery_ratio"][chosen]
    return {
        "desat_nadir_median": median_of_known(shapes["nadir_spo2"][chosen]),
        "desat_prsa_upslope_median": median_of_known(shapes["prsa_upslope"][chosen]),
        "desat_fall_recovery_ratio_median": median_of_known(ratios),
        "desat_ratio_geomean": np.exp(mean_of_known(np.log(ratios))),
    }


@kernel
def _prsa_upslopes(level: Floats, nadirs: Integers, half_width: int) -> Floats:
    """The least-squares slope of the mean segment around the rising samples near each nadir.

    A slope is linear in its samples, so it equals the mean of the segments' own slopes. Running totals of
    those give every window at once. A segment counts if it lies inside the window and holds no gap.
    """
    width = 2 * half_width
    slope_totals = np.zeros(len(level) + 1)
    anchor_totals = np.zeros(len(level) + 1, np.int64)
    total, anchors = 0.0, 0
    for anchor in range(half_width, len(level) - half_width + 1):
        if level[anchor] > level[anchor - 1]:
            moment = 0.0
            for offset in range(half_width):
                moment += (offset + 0.5) * (level[anchor + offset] - level[anchor - 1 - offset])
            if not np.isnan(moment):
                total += moment
                anchors += 1
        slope_totals[anchor + 1], anchor_totals[anchor + 1] = total, anchors
    slopes = np.empty(len(nadirs))
    for fall in range(len(nadirs)):
        first = max(nadirs[fall] - _PRSA_WINDOW_S // 2, 0) + half_width
        stop = min(nadirs[fall] + _PRSA_WINDOW_S // 2, len(level)) - half_width + 1
        slopes[fall] = np.nan
        if stop > first and anchor_totals[stop] > anchor_totals[first]:
            mean = (slope_totals[stop] - slope_totals[first]) / (anchor_totals[stop] - anchor_totals[first])
            slopes[fall] = mean * 12 / (width * (width * width - 1))
    return slopes
