"""Symlet-10 multiresolution analysis with reflected ends, rebuilt a stretch at a time."""

from fractions import Fraction
from typing import Any

import numpy as np
import pywt
from scipy import signal

from udfs.jit import summing_kernel
from udfs.rhythm.tachogram import count_minutes
from udfs.wavelets.bands import LEVELS, RATE_HZ, band_edges_hz, band_names

_WAVELET = pywt.Wavelet("sym10")
_LOW_PASS, _HIGH_PASS = tuple(_WAVELET.rec_lo), tuple(_WAVELET.rec_hi)
_TAPS = len(_LOW_PASS) // 2  # coefficients behind each rebuilt sample


class Decomposition:
    """A night's coefficients take as much memory as the night; its 20 components would take 20 times that."""

    def __init__(self, samples: np.ndarray, levels: int = LEVELS) -> None:
        self._levels, self._coefficients = levels, []
        smooth = np.require(samples, np.float64, ["C", "W"])
        for _ in range(levels):
            smooth, detail = pywt.dwt(smooth, _WAVELET, mode="symmetric")
            self._coefficients.append(detail)
        self._coefficients.append(smooth)

    def component(self, band: int, start: int, stop: int) -> np.ndarray:
        """Samples `start` to `stop` of one component, numbered from the fastest."""
        return _rebuild(
            self._coefficients[band], min(band + 1, self._levels), band < self._levels, start, stop
        )


def wavelet_components(samples: np.ndarray, rate_hz: float) -> dict[str, Any] | None:
    """Every component at 100 Hz, NaN where the signal has a gap."""
    resampled = at_analysis_rate(samples, rate_hz)
    if resampled is None:
        return None
    source = np.minimum((np.arange(len(resampled)) * rate_hz / RATE_HZ).round().astype(int), len(samples) - 1)
    is_gap = ~np.isfinite(samples)[source]
    decomposition = Decomposition(resampled)
    low_hz, high_hz = zip(*band_edges_hz(), strict=True)
    components = [
        np.where(is_gap, np.nan, decomposition.component(band, 0, len(resampled)))
        for band in range(LEVELS + 1)
    ]
    return {"band": band_names(), "low_hz": low_hz, "high_hz": high_hz, "samples": components}


def at_analysis_rate(samples: np.ndarray, rate_hz: float) -> np.ndarray | None:
    """The signal at 100 Hz, with straight lines across its gaps; None if it is all gap."""
    if not 0.1 <= rate_hz <= 100_000:
        raise ValueError(f"the sampling rate is {rate_hz:g} Hz; give one from 0.1 to 100000")
    count_minutes(len(samples) / rate_hz)
    known = np.isfinite(samples)
    if not known.any():
        return None
    samples = samples.astype(np.float64)
    if not known.all():
        samples[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), samples[known])
    if rate_hz == RATE_HZ:
        return samples
    ratio = Fraction(RATE_HZ / rate_hz).limit_denominator(10_000)
    # The filter's ripple would turn a baseline into a tone.
    mean = samples.mean()
    return signal.resample_poly(samples - mean, ratio.numerator, ratio.denominator, padtype="edge") + mean


@summing_kernel
def _rebuild(coefficients: np.ndarray, level: int, is_detail: bool, start: int, stop: int) -> np.ndarray:
    """Invert `level` steps of the transform for the wanted samples alone, with every other band at zero."""
    starts, stops = np.empty(level + 1, np.int64), np.empty(level + 1, np.int64)
    starts[0], stops[0] = start, stop
    for step in range(level):
        starts[step + 1], stops[step + 1] = starts[step] // 2, (stops[step] - 1) // 2 + _TAPS
    coarse = coefficients[starts[level] : stops[level]]
    for step in range(level - 1, -1, -1):
        fine = _upsample(coarse, _HIGH_PASS if is_detail and step == level - 1 else _LOW_PASS)
        skipped = starts[step] % 2
        coarse = fine[skipped : skipped + stops[step] - starts[step]]
    return coarse


@summing_kernel
def _upsample(coarse: np.ndarray, taps: tuple[float, ...]) -> np.ndarray:
    fine = np.empty(2 * (len(coarse) - _TAPS + 1))
    for at in range(len(fine) // 2):
        even = odd = 0.0
        for tap in range(_TAPS):
            even += taps[2 * (_TAPS - 1 - tap)] * coarse[at + tap]
            odd += taps[2 * (_TAPS - 1 - tap) + 1] * coarse[at + tap]
        fine[2 * at], fine[2 * at + 1] = even, odd
    return fine
