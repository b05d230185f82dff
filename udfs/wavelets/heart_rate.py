"""Wongdhamma's features of heart rate alone, without the four fastest bands.

A heart beats about once a second, so above 3 Hz its rate holds only the corners of the lines that join the
beats. Leaving those bands out allows a sixteenth of the samples.
"""

from typing import Any

import numpy as np
from scipy import fft

from udfs.jit import summing_kernel
from udfs.rhythm.tachogram import count_minutes, sinus_intervals
from udfs.wavelets.bands import FAST_BANDS, LEVELS, RATE_HZ
from udfs.wavelets.features import as_ratios
from udfs.wavelets.multiresolution import Decomposition
from udfs.wavelets.spectra import quantities, tukey_hanning

SLOW_RATE_HZ = RATE_HZ / 2**FAST_BANDS
_MINUTE = round(60 * SLOW_RATE_HZ)
_MINUTES_AT_ONCE = 30


def heart_rate_spectra(
    beat_times_s: np.ndarray, rr_s: np.ndarray, duration_s: float, bandwidth: float | None
) -> dict[str, Any] | None:
    """The minutes that have enough beats, and their features; None if there is no such minute."""
    minutes = count_minutes(duration_s)
    tachogram = sinus_intervals(beat_times_s, rr_s)
    usable = np.flatnonzero(tachogram.usable_minutes(minutes))
    if not len(usable):
        return None
    rate = 60 * np.exp(-tachogram.sampled(minutes, SLOW_RATE_HZ))
    levels = LEVELS - FAST_BANDS
    decomposition = Decomposition(rate, levels)
    # A minute has the same frequency steps at any rate, so the window stays that of 100 Hz.
    weights = tuple(tukey_hanning(60 * RATE_HZ, bandwidth).astype(np.float32))
    features = []
    for start in range(0, len(rate), _MINUTES_AT_ONCE * _MINUTE):
        stop = min(start + _MINUTES_AT_ONCE * _MINUTE, len(rate))
        series = [
            rate[start:stop],
            *(decomposition.component(band, start, stop) for band in range(levels + 1)),
        ]
        by_minute = np.stack([each.reshape(-1, _MINUTE) for each in series], axis=1)
        features.append(as_ratios(*_spectra(by_minute, weights), np.zeros(len(series), int)))
    return {"minutes": usable, "features": np.concatenate(features, dtype=np.float32)[usable]}


def _spectra(series: np.ndarray, weights: tuple[np.float32, ...]) -> tuple[np.ndarray, np.ndarray]:
    """As `SpectralSums.of`, for many minutes of short series at once."""
    mean = series.mean(axis=2)
    centred = series - mean[..., None]
    squares = np.einsum("mst,mst->ms", centred, centred)
    squares[squares <= 1e-26 * _MINUTE * mean**2] = 0  # rounding alone
    scaled = centred / np.sqrt(np.where(squares > 0, squares, np.inf))[..., None]
    spectra = fft.rfft(scaled.astype(np.float32))
    ordinates = np.pad(np.maximum(np.arange(spectra.shape[2]), 1), len(weights) // 2, mode="reflect")
    sums, density = _sums(spectra.real.take(ordinates, 2), spectra.imag.take(ordinates, 2), weights)
    return quantities(sums, density @ density.swapaxes(1, 2), spectra[..., 1], squares, _MINUTE)


@summing_kernel
def _sums(real: np.ndarray, imaginary: np.ndarray, weights: tuple[np.float32, ...]) -> tuple[np.ndarray, ...]:
    """The sums of `spectra._pair_sums` by minute, and each series' smoothed power."""
    minutes, series, padded = real.shape
    frequencies, centre = padded - len(weights) + 1, len(weights) // 2
    sums, density = np.zeros((6, minutes, series, series)), np.empty((minutes, series, frequencies))
    in_phase, out_of_phase = np.empty(padded, np.float32), np.empty(padded, np.float32)
    co, quad = np.empty(frequencies, np.float32), np.empty(frequencies, np.float32)
    for minute in range(minutes):
        re, im = real[minute], imaginary[minute]
        for x in range(series):
            for y in range(x, series):
                for at in range(padded):
                    in_phase[at] = re[x, at] * re[y, at] + im[x, at] * im[y, at]
                    out_of_phase[at] = im[x, at] * re[y, at] - re[x, at] * im[y, at]
                _smooth(in_phase, weights, co)
                _smooth(out_of_phase, weights, quad)
                amplitude = squared = np.float32(0)
                for at in range(frequencies):
                    square = co[at] * co[at] + quad[at] * quad[at]
                    squared += square
                    amplitude += np.sqrt(square)
                raw = _total(in_phase[centre:], frequencies), _total(out_of_phase[centre:], frequencies)
                for row, value in enumerate(
                    (raw[0], raw[1], _total(co, frequencies), _total(quad, frequencies), amplitude, squared)
                ):
                    sums[row, minute, x, y] = value
                if x == y:
                    density[minute, x] = co
    return sums, density


@summing_kernel
def _smooth(values: np.ndarray, weights: tuple[np.float32, ...], into: np.ndarray) -> None:
    for at in range(len(into)):
        total = np.float32(0)
        for tap in range(len(weights)):
            total += weights[tap] * values[at + tap]
        into[at] = total


@summing_kernel
def _total(values: np.ndarray, count: int) -> np.float32:
    total = np.float32(0)
    for at in range(count):
        total += values[at]
    return total
