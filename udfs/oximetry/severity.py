"""The size and shape of a night's desaturations and recoveries, and the delta index."""

import numpy as np

from udfs.jit import kernel
from udfs.oximetry.series import Floats, Integers, Rows, mean_of_known, per_hour

_DELTA_BLOCK_S = 12


def fall_measures(
    level: Floats, falls: Rows, seconds: int, least_rise_pct: float, includes_recovery: bool
) -> dict[str, float]:
    """Means over the desaturations, and their areas over the searched time, after Kulkas et al. and ABOSA."""
    onset, nadir, end, depth = (falls[name] for name in ("onset_s", "nadir_s", "end_s", "depth_pct"))
    rise = level[end] - level[nadir]
    recovers = rise >= least_rise_pct
    fall_area = _area_under(level, level[onset], onset, end if includes_recovery else nadir)
    recovery_area = _area_under(level, level[end[recovers]], nadir[recovers], end[recovers])
    return {
        "desat_depth_mean_pct": mean_of_known(depth),
        "desat_duration_mean_s": mean_of_known((nadir - onset).astype(float)),
        "desat_fall_slope_mean": mean_of_known(depth / (nadir - onset)),
        "desat_recovery_slope_mean": mean_of_known(rise[recovers] / (end - nadir)[recovers]),
        "desaturation_severity_pct": fall_area / seconds if seconds else np.nan,
        "recovery_index": per_hour(int(np.count_nonzero(recovers)), seconds),
        "recovery_severity_pct": recovery_area / seconds if seconds else np.nan,
    }


def delta_index(spo2: Floats) -> float:
    """The mean absolute change between successive 12 s means. A block with a gap is left out."""
    return mean_of_known(_block_changes(spo2)) / _DELTA_BLOCK_S


@kernel
def _block_changes(spo2: Floats) -> Floats:
    changes, previous = np.empty(len(spo2) // _DELTA_BLOCK_S), np.nan
    for block in range(len(changes)):
        total = 0.0
        for second in range(_DELTA_BLOCK_S):
            total += spo2[block * _DELTA_BLOCK_S + second]
        changes[block], previous = abs(total - previous), total
    return changes


@kernel
def _area_under(level: Floats, baselines: Floats, starts: Integers, ends: Integers) -> float:
    """The total area between each stretch and its baseline, in %·s, by trapezoids."""
    area = 0.0
    for stretch in range(len(starts)):
        for second in range(starts[stretch], ends[stretch] + 1):
            is_edge = second == starts[stretch] or second == ends[stretch]
            area += max(baselines[stretch] - level[second], 0.0) * (0.5 if is_edge else 1.0)
    return area
