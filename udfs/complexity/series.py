"""Moments and central tendency of a series in which NaN marks a gap."""

import numpy as np
from numpy.typing import NDArray

from udfs.checks import require_between

Floats = NDArray[np.float64]


def with_nan_gaps(values: Floats) -> Floats:
    """A copy in which an infinite value is a gap too."""
    series = np.array(values, np.float64)
    series[np.isinf(series)] = np.nan
    return series


def known(values: Floats) -> Floats:
    """The values themselves, and no copy, if all are finite."""
    is_known = np.isfinite(values)
    return values if is_known.all() else values[is_known]


def moments(values: Floats) -> dict[str, float]:
    """Mean, SD (n - 1), skewness and kurtosis (3 for a normal), as MATLAB defines them. Gaps are left out."""
    numbers = known(values)
    count = len(numbers)
    result = dict.fromkeys(("mean", "sd", "skewness", "kurtosis"), np.nan)
    if count == 0:
        return result
    # Centring on a sample first leaves a flat series exactly flat, whatever the mean's rounding.
    deviations = numbers - numbers[0]
    shift = deviations.sum() / count
    deviations -= shift
    squares = deviations * deviations
    variance = squares.sum() / count
    result["mean"] = numbers[0] + shift
    if count > 1:
        result["sd"] = np.sqrt(variance * count / (count - 1))
    if variance > 0:
        squares /= variance
        result["skewness"] = (squares * deviations).sum() / count / np.sqrt(variance)
        result["kurtosis"] = (squares * squares).sum() / count
    return result


def central_tendency(values: Floats, radius: float) -> float:
    """The share of points (Δx[i], Δx[i + 1]) strictly inside the radius. A point with a gap is left out."""
    require_between("radius", radius, 0)
    squares = np.diff(with_nan_gaps(values)) ** 2
    distances = squares[:-1] + squares[1:]
    points = len(distances) - np.count_nonzero(np.isnan(distances))
    return np.count_nonzero(distances < radius * radius) / points if points else np.nan
