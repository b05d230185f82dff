"""The quantities of SAS's PROC SPECTRA (Wongdhamma's Table 2), each reduced to one number.

Powers are summed over frequency. Coherency is averaged with the product of the two densities as weight, and
phase is the circular mean with the cross amplitude as weight; so neither needs a division or an arctangent at
each frequency.
"""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
from scipy import fft

from udfs.jit import summing_kernel
from udfs.wavelets.bands import OWN_QUANTITIES, PAIR_QUANTITIES

_WIDEST_BANDWIDTH = 100
_LANES, _ROWS = 16, 48  # a tile of frequencies: one vector register wide, and a few kilobytes in all

upper_triangle = cache(np.triu_indices)


def tukey_hanning(samples: int, bandwidth: float | None) -> np.ndarray:
    """Weights that sum to 1. The default bandwidth is SAS's; the paper's 0.5 leaves a single weight."""
    if bandwidth is None:
        bandwidth = 2 / 3 * (samples // 2 + 1) ** 0.2
    if not 0 < bandwidth <= _WIDEST_BANDWIDTH:
        raise ValueError(f"bandwidth is {bandwidth:g}; give one above 0 and at most {_WIDEST_BANDWIDTH}")
    offsets = np.arange(-math.floor(bandwidth), math.floor(bandwidth) + 1)
    weights = 1 + np.cos(np.pi * offsets / bandwidth)
    return weights / weights.sum()


def cross_spectrum(x: np.ndarray, y: np.ndarray, bandwidth: float | None) -> dict[str, float] | None:
    """The nine quantities for one pair, in the units of the series; None if either has a gap."""
    if len(x) != len(y):
        raise ValueError(f"the series have {len(x)} and {len(y)} samples; give two of one length")
    series = np.array([x, y])
    if len(x) < 2 or not np.isfinite(series).all():
        return None
    own, pairs = SpectralSums(2, len(x), bandwidth).of([series])
    named = {
        f"{name}_{side}": own[row, 0, at]
        for row, name in enumerate(OWN_QUANTITIES)
        for at, side in enumerate("xy")
    }
    return named | dict(zip(PAIR_QUANTITIES, pairs[:, 0, 0], strict=True))


class SpectralSums:
    """The layout and working memory for sets of series of one shape.

    Frequencies run down the columns of tiles, and each column carries the neighbours that smoothing needs.
    A tile then fits the fastest cache, and a window's taps are whole, aligned rows of it.
    """

    def __init__(self, series: int, samples: int, bandwidth: float | None) -> None:
        self._weights = tuple(tukey_hanning(samples, bandwidth).astype(np.float32))
        frequencies, reach = samples // 2 + 1, len(self._weights) // 2
        tiles = math.ceil(frequencies / (_LANES * _ROWS))
        tops = _ROWS * np.arange(tiles * _LANES).reshape(tiles, 1, _LANES)
        place = (tops + np.arange(_ROWS + 2 * reach)[:, None]).reshape(tiles, -1)
        # As in SAS, the average reflects at both ends, and the zero frequency takes the next one's value.
        reflected = np.pad(np.maximum(np.arange(frequencies), 1), reach, mode="reflect")
        self._ordinates = reflected.take(place, mode="clip").astype(np.uint32)
        self._is_frequency = _aligned(tiles, _LANES * _ROWS)
        self._is_frequency[:] = place[:, : _LANES * _ROWS] < frequencies
        self._scaled = _aligned(series, samples)
        self._real, self._imaginary = _aligned(2, tiles, series, place.shape[1])
        self._density = _aligned(series, tiles, _LANES * _ROWS)
        self._in_phase, self._out_of_phase = _aligned(2, place.shape[1])

    def of(self, sets: Iterable[Iterable[np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
        """`OWN_QUANTITIES` by set and series, and `PAIR_QUANTITIES` by set and pair."""
        sums, products, slowest, squares = zip(*map(self._sums, sets), strict=True)
        stacked = np.stack(sums, axis=1), np.array(products), np.array(slowest), np.array(squares)
        return quantities(*stacked, self._scaled.shape[1])

    def _sums(self, series: Iterable[np.ndarray]) -> tuple[np.ndarray, ...]:
        squares = np.array(list(map(_standardise, series, self._scaled)))
        spectra = fft.rfft(self._scaled)
        tiles = self._real, self._imaginary, self._is_frequency, self._weights
        _lay_out(spectra, self._ordinates, *tiles, self._density)
        sums = _pair_sums(*tiles, self._in_phase, self._out_of_phase)
        density = self._density.reshape(len(squares), -1)
        return sums, density @ density.T, spectra[:, 1].copy(), squares


def quantities(
    sums: np.ndarray, products: np.ndarray, slowest: np.ndarray, squares: np.ndarray, samples: int
) -> tuple[np.ndarray, np.ndarray]:
    """`OWN_QUANTITIES` by series and `PAIR_QUANTITIES` by pair, from the sums of standardised series.

    `products` are the sums of each two densities' product, and `slowest` each series' first Fourier
    coefficient. An axis of minutes comes before those of series.
    """
    first, second = upper_triangle(squares.shape[-1], 0)
    sums = sums[..., first, second]
    # A centred series has nothing at the zero frequency; only the smoothed sums take its stand-in.
    stand_in = slowest[..., first] * slowest[..., second].conj()
    scale = np.sqrt(squares[..., first] * squares[..., second]) * 2 / samples
    real, imaginary = (sums[0] - stand_in.real) * scale, (sums[1] - stand_in.imag) * scale
    cospectrum, quadrature, amplitude = sums[2:5] * scale / (4 * np.pi)
    coherency = sums[5] / np.where(scale > 0, products[..., first, second], np.nan)
    phase = np.where(scale > 0, np.arctan2(quadrature, cospectrum), np.nan)
    pairs = np.array([real, imaginary, cospectrum, quadrature, amplitude, coherency, phase])
    return np.array([real, cospectrum])[..., first == second], pairs[..., first != second]


def _aligned(*shape: int) -> np.ndarray:
    """Single-precision memory that starts on a cache line."""
    memory = np.zeros(math.prod(shape) + _LANES, np.float32)
    return memory[-memory.ctypes.data // 4 % _LANES :][: math.prod(shape)].reshape(shape)


@summing_kernel
def _standardise(series: np.ndarray, into: np.ndarray) -> float:
    """Write the series with mean 0 and a sum of squares of 1, and return the sum of squares that it had.

    Components differ in size by many powers of ten; at one size, single precision serves them all.
    """
    total = squares = 0.0
    for at in range(len(series)):
        total += series[at]
    mean = total / len(series)
    for at in range(len(series)):
        squares += (series[at] - mean) ** 2
    is_flat = squares <= 1e-26 * mean * total  # rounding alone
    factor = 0.0 if is_flat else 1 / math.sqrt(squares)
    for at in range(len(series)):
        into[at] = (series[at] - mean) * factor
    return 0.0 if is_flat else squares


@summing_kernel
def _lay_out(
    spectra: np.ndarray,
    ordinates: np.ndarray,
    real: np.ndarray,
    imaginary: np.ndarray,
    is_frequency: np.ndarray,
    weights: tuple[np.float32, ...],
    density: np.ndarray,
) -> None:
    """Fill the tiles of real and imaginary parts, and of each series' smoothed power."""
    power = np.empty(ordinates.shape[1], np.float32)
    for row in range(len(spectra)):
        for tile in range(len(ordinates)):
            for at in range(len(power)):
                value = spectra[row, ordinates[tile, at]]
                real[tile, row, at], imaginary[tile, row, at] = value.real, value.imag
                power[at] = value.real * value.real + value.imag * value.imag
            for at in range(_LANES * _ROWS):
                smooth = np.float32(0)
                for tap in range(len(weights)):
                    smooth += weights[tap] * power[at + tap * _LANES]
                density[row, tile, at] = smooth * is_frequency[tile, at]


@summing_kernel
def _pair_sums(
    real: np.ndarray,
    imaginary: np.ndarray,
    is_frequency: np.ndarray,
    weights: tuple[np.float32, ...],
    in_phase: np.ndarray,
    out_of_phase: np.ndarray,
) -> np.ndarray:
    """Sums over frequency, on and above the diagonal: the cross-periodogram's two parts, the smoothed two,
    their modulus and its square. The weights are a tuple, so that their loop unrolls.
    """
    tiles, series, _ = real.shape
    centre = len(weights) // 2 * _LANES
    sums = np.zeros((6, series, series))
    for tile in range(tiles):
        re, im, counts = real[tile], imaginary[tile], is_frequency[tile]
        for x in range(series):
            for y in range(x, series):
                for at in range(len(in_phase)):
                    a, b, c, d = re[x, at], im[x, at], re[y, at], im[y, at]
                    in_phase[at], out_of_phase[at] = a * c + b * d, b * c - a * d
                raw_real = raw_imaginary = cospectrum = quadrature = amplitude = squared = np.float32(0)
                for at in range(_LANES * _ROWS):
                    co = quad = np.float32(0)
                    for tap in range(len(weights)):
                        co += weights[tap] * in_phase[at + tap * _LANES]
                        quad += weights[tap] * out_of_phase[at + tap * _LANES]
                    square = co * co + quad * quad
                    raw_real += in_phase[at + centre] * counts[at]
                    raw_imaginary += out_of_phase[at + centre] * counts[at]
                    cospectrum += co * counts[at]
                    quadrature += quad * counts[at]
                    squared += square * counts[at]
                    amplitude += np.sqrt(square) * counts[at]
                for row, value in enumerate(
                    (raw_real, raw_imaginary, cospectrum, quadrature, amplitude, squared)
                ):
                    sums[row, x, y] += value
    return sums
