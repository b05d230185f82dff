"""From a signal at its own rate to a night at 1 Hz, with artefacts as gaps."""

import numpy as np

from udfs.checks import require_between
from udfs.jit import kernel
from udfs.oximetry.series import Floats, Integers, Rows, whole_percent

_FULL_SATURATION_PCT = 100.0
# File scaling and analogue outputs store 100 as a little more. From 101 up, a value is an error code.
_OVERSHOOT_PCT = 0.5
_RATE_SLACK = 1e-6  # of a sample: a rate such as 1/3 Hz is not exact in binary
_SLOWEST_HZ, _FASTEST_HZ = 1 / 600, 100_000
_BLOCK_SAMPLES = 1 << 18
_LONGEST_BRIDGE_S = 60


def clean_spo2(
    samples: Floats,
    rate_hz: float,
    status: Floats | None,
    status_rate_hz: float | None,
    lowest_pct: float,
    worst_status: int,
    edge_step_pct: float,
    artefacts: Rows | None = None,
) -> Floats:
    """SpO2 in percent at 1 Hz. Out-of-range, flagged and marked seconds are NaN; nothing is interpolated.

    A second caught on the way into or out of a drop-out is NaN too, or it would pass for the night's minimum.
    """
    require_between("edge_step_pct", edge_step_pct, 0)
    require_between("lowest_pct", lowest_pct, 0, _FULL_SATURATION_PCT)
    in_range = (samples >= lowest_pct) & (samples > 0) & (samples < _FULL_SATURATION_PCT + _OVERSHOOT_PCT)
    plausible = np.minimum(samples, _FULL_SATURATION_PCT)
    plausible[~in_range] = np.nan
    spo2 = resample_1hz(plausible, rate_hz)
    if artefacts is not None:
        _drop_marked(spo2, artefacts)
    _drop_edges(spo2, edge_step_pct)
    drop_flagged(spo2, status, rate_hz if status_rate_hz is None else status_rate_hz, worst_status)
    return spo2


def drop_flagged(signal: Floats, status: Floats | None, status_rate_hz: float, worst_status: int) -> None:
    """Make a gap of each second that the oximeter's status channel puts above `worst_status`."""
    if status is not None:
        codes = resample_1hz(status, status_rate_hz)[: len(signal)]
        signal[: len(codes)][codes >= worst_status + 0.5] = np.nan


def bridge_gaps(signal: Floats, longest_bridge_s: int) -> Floats:
    """A copy with a straight line across each gap of at most `longest_bridge_s` between known seconds."""
    require_between("longest_bridge_s", longest_bridge_s, 0, _LONGEST_BRIDGE_S)
    bridged = signal.copy()
    _bridge(bridged, np.flatnonzero(~np.isfinite(signal)), longest_bridge_s)
    return bridged


def resample_1hz(samples: Floats, rate_hz: float) -> Floats:
    """One recorded value for each whole second.

    A slower signal holds each sample until the next. A faster one gives each second's lower median,
    which a spike or the edge of a drop-out cannot move, and NaN where half or more of it is NaN.
    """
    require_between("rate_hz", rate_hz, _SLOWEST_HZ, _FASTEST_HZ)
    if rate_hz == 1:
        return samples
    seconds = int((len(samples) + _RATE_SLACK) / rate_hz)
    positions = np.arange(seconds + 1) * rate_hz
    if rate_hz < 1:
        return samples[(positions[:-1] + _RATE_SLACK).astype(np.int64)]
    edges = np.minimum(np.ceil(positions - _RATE_SLACK).astype(np.int64), len(samples))
    step = int(_BLOCK_SAMPLES / rate_hz)
    blocks = [_lower_medians(samples, edges[first : first + step + 1]) for first in range(0, seconds, step)]
    return np.concatenate([samples[:0], *blocks])


@kernel
def _bridge(signal: Floats, gaps: Integers, longest: int) -> None:
    first = 0
    for last in range(len(gaps)):
        signal[gaps[last]] = np.nan
        if last + 1 < len(gaps) and gaps[last + 1] == gaps[last] + 1:
            continue
        before, after = gaps[first] - 1, gaps[last] + 1
        span, first = after - before, last + 1
        if before >= 0 and after < len(signal) and span <= longest + 1:
            for step in range(1, span):
                signal[before + step] = signal[before] + (signal[after] - signal[before]) * step / span


def _drop_marked(spo2: Floats, marks: Rows) -> None:
    """Remove each second that a mark touches."""
    spans = np.array([np.floor(marks["onset_s"]), np.ceil(marks["onset_s"] + marks["duration_s"])]).T
    for start, stop in spans[~np.isnan(spans).any(axis=1)].clip(0, len(spo2)).astype(np.int64).tolist():
        spo2[start:stop] = np.nan


def _drop_edges(spo2: Floats, step_pct: float) -> None:
    """Remove each sample beside a gap that, rounded, lies more than `step_pct` under its other neighbour."""
    is_gap = np.isnan(spo2)
    changes = np.flatnonzero(is_gap[1:] != is_gap[:-1])
    inwards = np.where(is_gap[changes], 1, -1)
    edges = changes + is_gap[changes]
    neighbours = spo2[np.clip(edges + inwards, 0, len(spo2) - 1)]
    spo2[edges[whole_percent(neighbours) - whole_percent(spo2[edges]) > step_pct]] = np.nan


def _lower_medians(samples: Floats, edges: np.ndarray) -> Floats:
    sizes = np.diff(edges)
    table = np.full((len(sizes), sizes.max()), np.nan)
    table[np.arange(table.shape[1]) < sizes[:, None]] = samples[edges[0] : edges[-1]]
    table.sort(axis=1)  # NaN sorts last
    known = np.count_nonzero(~np.isnan(table), axis=1)
    return np.where(2 * known > sizes, table[np.arange(len(sizes)), (known - 1) // 2], np.nan)
