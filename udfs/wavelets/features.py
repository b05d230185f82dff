"""Wongdhamma's features of each minute: the spectra of every wavelet component, and of every pair."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from udfs.rhythm.tachogram import count_minutes, sinus_intervals
from udfs.wavelets.bands import LEVELS, RATE_HZ, feature_names
from udfs.wavelets.multiresolution import Decomposition, at_analysis_rate
from udfs.wavelets.spectra import SpectralSums, upper_triangle

_MINUTE = 60 * RATE_HZ
_MINUTES_AT_ONCE = 16


def wavelet_spectra(
    beat_times_s: np.ndarray,
    rr_s: np.ndarray,
    duration_s: float,
    ecg: np.ndarray | None,
    ecg_rate_hz: float | None,
    bandwidth: float | None,
) -> dict[str, Any] | None:
    """The minutes that have enough beats, and their features; None if there is no such minute."""
    minutes = count_minutes(duration_s)
    tachogram = sinus_intervals(beat_times_s, rr_s)
    usable = np.flatnonzero(tachogram.usable_minutes(minutes))
    if not len(usable):
        return None
    sources = [60 * np.exp(-tachogram.sampled(minutes, RATE_HZ))]
    if ecg is not None:
        if ecg_rate_hz is None:
            raise ValueError("an ECG needs its sampling rate; give ecg_rate_hz")
        lead = at_analysis_rate(ecg, ecg_rate_hz)
        if lead is None:
            return None
        usable = usable[(usable + 0.5) * _MINUTE <= len(lead)]
        lead = lead[: minutes * _MINUTE]
        # Under the same name, so that the unpadded night is freed.
        lead = np.pad(lead, (0, minutes * _MINUTE - len(lead)), mode="symmetric")
        sources.append(lead)
    return {"minutes": usable, "features": minute_features(sources, usable, bandwidth)}


def minute_features(sources: list[np.ndarray], minutes: np.ndarray, bandwidth: float | None) -> np.ndarray:
    """Minutes by `feature_names`, from the heart rate, and perhaps the ECG, at 100 Hz."""
    decompositions = [Decomposition(source) for source in sources]
    count = len(sources)
    source_of = np.concatenate([np.arange(count), np.repeat(np.arange(count), LEVELS + 1)])
    sums = SpectralSums(len(source_of), _MINUTE, bandwidth)

    def series(minute: int) -> Iterator[np.ndarray]:
        start, stop = minute * _MINUTE, (minute + 1) * _MINUTE
        yield from (source[start:stop] for source in sources)
        yield from (
            each.component(band, start, stop) for each in decompositions for band in range(LEVELS + 1)
        )

    features = np.empty((len(minutes), len(feature_names(count == 2))), np.float32)
    for first in range(0, len(minutes), _MINUTES_AT_ONCE):
        some = slice(first, first + _MINUTES_AT_ONCE)
        features[some] = as_ratios(*sums.of(map(series, minutes[some].tolist())), source_of)
    return features


def as_ratios(own: np.ndarray, pairs: np.ndarray, source_of: np.ndarray) -> np.ndarray:
    """Minutes by features. `source_of` gives each series' source, and those come first.

    A power is divided by its source's, and a cross power by the geometric mean of its two sources'.
    """
    count = source_of.max() + 1
    first, second = (source_of[side] for side in upper_triangle(len(source_of), 1))
    whole = np.where(own[..., :count] > 0, own[..., :count], np.nan)
    pairs[:5] /= np.sqrt(whole[..., first] * whole[..., second])[[0, 0, 1, 1, 1]]
    pairs[5:, np.isnan(pairs[0])] = np.nan
    return np.concatenate([*(own / whole[..., source_of])[..., count:], *pairs], axis=-1)
