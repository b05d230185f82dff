"""Welch's power spectrum of a series with gaps, and measures of its shape."""

import math

import numpy as np
from numpy.typing import NDArray

from udfs.checks import require_between
from udfs.complexity.series import Floats, moments, with_nan_gaps
from udfs.jit import summing_kernel

SHAPE_FIELDS = (
    "max",
    "min",
    "mean",
    "sd",
    "skewness",
    "kurtosis",
    "entropy",
    "median_hz",
    "euclidean",
    "wootters",
)
_SEGMENTS_AT_ONCE = 16  # keeps the transforms in the processor's cache


def power_spectrum(
    values: Floats, rate_hz: float, segment: int, longest_bridge: int
) -> dict[str, Floats] | None:
    """One-sided density from Hann segments that overlap by half, each centred and padded to twice its size.

    A gap of up to `longest_bridge` samples is bridged by a straight line. Segments start afresh after a
    longer one, and none spans it. None where no segment fits.
    """
    require_between("rate_hz", rate_hz, 1e-9)
    require_between("segment", segment, 2)
    require_between("longest_bridge", longest_bridge, 0)
    series = with_nan_gaps(values)
    starts = _bridge_and_place(series, segment, longest_bridge)
    if not len(starts):
        return None
    window = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(segment) / segment)
    squares = np.zeros(2 * (segment + 1))
    padded = np.zeros((min(_SEGMENTS_AT_ONCE, len(starts)), 2 * segment))
    for first in range(0, len(starts), _SEGMENTS_AT_ONCE):
        some = starts[first : first + _SEGMENTS_AT_ONCE]
        _centre_and_taper(series, some, window, padded)
        parts = np.fft.rfft(padded[: len(some)]).view(np.float64)
        squares += np.einsum("ij,ij->j", parts, parts)
    power = (squares[::2] + squares[1::2]) / (len(starts) * rate_hz * (window * window).sum())
    power[1:-1] *= 2
    return {"frequency_hz": np.arange(segment + 1) * rate_hz / (2 * segment), "power": power}


def spectrum_shape(spectrum: dict[str, Floats], low_hz: float, high_hz: float | None) -> dict[str, float]:
    """Moments of the power values in a band, and how far the band, scaled to sum 1, is from flat."""
    frequencies = spectrum["frequency_hz"]
    in_band = (frequencies >= low_hz) & (frequencies <= (math.inf if high_hz is None else high_hz))
    frequencies, power = frequencies[in_band], spectrum["power"][in_band]
    shape = dict.fromkeys(SHAPE_FIELDS, np.nan)
    if not (len(power) and power.min() >= 0):
        return shape
    shape |= {"max": power.max(), "min": power.min(), **moments(power)}
    if shape["max"] > 0 and len(power) > 1:
        shares, even_share = power / power.sum(), 1 / len(power)
        present = shares[shares > 0]
        shape |= {
            "entropy": -(present * np.log(present)).sum() / math.log(len(power)),
            "median_hz": frequencies[np.searchsorted(np.cumsum(shares), 0.5)],
            "euclidean": math.sqrt(((shares - even_share) ** 2).sum()),
            "wootters": math.acos(min(np.sqrt(shares * even_share).sum(), 1)),
        }
    return shape


@summing_kernel
def _centre_and_taper(series: Floats, starts: NDArray[np.int64], window: Floats, into: Floats) -> None:
    for row in range(len(starts)):
        segment, total = series[starts[row] :], 0.0
        for at in range(len(window)):
            into[row, at] = segment[at] - segment[0]  # so that a flat segment has no power at all
        for at in range(len(window)):
            total += into[row, at]
        for at in range(len(window)):
            into[row, at] = (into[row, at] - total / len(window)) * window[at]


def _bridge_and_place(series: Floats, segment: int, longest_bridge: int) -> NDArray[np.int64]:
    """Fill the short gaps in place, and return the first sample of each segment."""
    is_known = np.concatenate([[False], ~np.isnan(series), [False]])
    edges = np.flatnonzero(is_known[1:] != is_known[:-1])
    if not len(edges):
        return edges
    firsts, stops = edges[::2], edges[1::2]
    is_break = firsts[1:] - stops[:-1] > longest_bridge
    if not is_break.all():
        gaps, rims = np.flatnonzero(~is_known[1:-1]), np.union1d(firsts, stops - 1)
        series[gaps] = np.interp(gaps, rims, series[rims])
    firsts, stops = firsts[np.concatenate([[True], is_break])], stops[np.concatenate([is_break, [True]])]
    step = segment - segment // 2
    runs = [np.arange(first, stop - segment + 1, step) for first, stop in zip(firsts, stops, strict=True)]
    return np.concatenate(runs)
