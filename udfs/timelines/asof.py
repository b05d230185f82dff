"""An ASOF join of two short lists. DuckDB's own sorts every column of both sides, which is slower."""

from typing import Literal

import numpy as np

# The side on which a moment passes equal times, and the step from there to its match.
_SEARCHES: dict[str, tuple[Literal["left", "right"], int]] = {
    ">=": ("right", 0),
    ">": ("left", 0),
    "<=": ("left", 1),
    "<": ("right", 1),
}


def asof_places(moments: np.ndarray, relation: str, times: np.ndarray) -> np.ndarray:
    """Places count from 1, and NaN is no match. A NaN on either side matches nothing."""
    if relation not in _SEARCHES:
        raise ValueError(f"relation is {relation!r}, but must be one of {', '.join(_SEARCHES)}")
    side, step = _SEARCHES[relation]
    order = times.argsort(kind="stable")[: len(times) - np.count_nonzero(np.isnan(times))]
    places = np.full(len(order) + 2, np.nan)
    places[1:-1] = order + 1
    found = places[times[order].searchsorted(moments, side) + step]
    found[np.isnan(moments)] = np.nan
    return found
