"""Pulse rate at 1 Hz, from an oximeter's channel or from beat times, with NaN as a gap."""

import numpy as np

from udfs.checks import require_between
from udfs.jit import kernel
from udfs.oximetry.cleaning import drop_flagged, resample_1hz
from udfs.oximetry.series import Floats

# Oximeters write 0, 255, 300 or 511 when they have no reading.
_LOWEST_BPM, _HIGHEST_BPM = 25.0, 240.0
_BLOCK_BEATS = 150
_MOST_CHANGE = 1.7
_MOST_SECONDS = 14 * 86_400
_NO_NEIGHBOURS = np.full(2, np.nan)


def clean_pulse(
    samples: Floats, rate_hz: float, status: Floats | None, status_rate_hz: float | None, worst_status: int
) -> Floats:
    pulse = resample_1hz(_plausible(samples), rate_hz)
    drop_flagged(pulse, status, rate_hz if status_rate_hz is None else status_rate_hz, worst_status)
    return pulse


def pulse_from_beats(beat_times_s: Floats, rr_s: Floats, tolerance_pct: float) -> Floats:
    """Each second takes the rate of the interval in which it begins.

    An interval further than `tolerance_pct` from the median of the five around it is a missed or ectopic
    beat, which would pass for a response, and leaves a gap. So does one near half or twice the median of
    some two minutes, which is how a run of such beats shows.
    """
    if len(beat_times_s) != len(rr_s):
        raise ValueError(f"There are {len(beat_times_s)} beat times but {len(rr_s)} intervals")
    require_between("tolerance_pct", tolerance_pct, 0)
    usual = median_of_five(rr_s)
    is_normal = (np.abs(rr_s - usual) <= usual * tolerance_pct / 100) & (rr_s > 0) & np.isfinite(beat_times_s)
    if not is_normal.any():
        return np.empty(0)
    ends, lengths = beat_times_s[is_normal], rr_s[is_normal]
    blocks = np.array_split(lengths, len(lengths) // _BLOCK_BEATS + 1)
    ratios = np.concatenate([block / np.sort(block)[len(block) // 2] for block in blocks])
    is_single = (ratios < _MOST_CHANGE) & (ratios > 1 / _MOST_CHANGE)
    ends, lengths = ends[is_single], lengths[is_single]
    seconds = np.arange(np.ceil(min(ends[-1], _MOST_SECONDS)))
    beats = np.searchsorted(ends, seconds, side="right").clip(max=len(ends) - 1)
    is_covered = ends[beats] - lengths[beats] <= seconds + 1e-6
    return _plausible(np.where(is_covered, 60 / lengths[beats], np.nan))


def median_of_five(values: Floats) -> Floats:
    """A running median, in which a missing neighbour takes the middle value. A gap stays a gap."""
    return _medians_of_five(np.concatenate([_NO_NEIGHBOURS, values, _NO_NEIGHBOURS]))


@kernel
def _medians_of_five(padded: Floats) -> Floats:
    medians = np.empty(len(padded) - 4)
    for at in range(len(medians)):
        middle = padded[at + 2]
        a, b = _known_or(padded[at], middle), _known_or(padded[at + 1], middle)
        c, d = _known_or(padded[at + 3], middle), _known_or(padded[at + 4], middle)
        low, high = max(min(a, b), min(c, d)), min(max(a, b), max(c, d))
        median = max(min(low, high), min(max(low, high), middle))
        medians[at] = middle if np.isnan(middle) else median
    return medians


@kernel
def _known_or(value: float, otherwise: float) -> float:
    return otherwise if np.isnan(value) else value


@kernel
def _plausible(rates: Floats) -> Floats:
    kept = np.empty(len(rates))
    for at in range(len(rates)):
        kept[at] = rates[at] if _LOWEST_BPM <= rates[at] <= _HIGHEST_BPM else np.nan
    return kept
