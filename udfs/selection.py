"""Order statistics. NumPy's sort and partition slow down tenfold on a signal with few distinct values."""

import numpy as np
from numpy.typing import NDArray

from udfs.jit import kernel

_MOST_DRAWS = 64
_BLOCK = 128


@kernel
def value_at_rank(values: NDArray[np.float64], rank: int) -> float:
    """`sorted(values)[rank]` in expected linear time, or NaN without such a rank. A NaN has no rank."""
    candidates, spare, count = values, np.empty(len(values)), len(values)
    draw = 1
    while 0 <= rank < count:
        # Near either end, the outermost of several draws leaves few candidates.
        is_low, from_end = 2 * rank < count, min(rank, count - 1 - rank)
        pivot = np.inf if is_low else -np.inf
        for _ in range(min(count // (6 * from_end + 6) + 1, _MOST_DRAWS)):
            draw = draw * 48271 % 2147483647  # pseudo-random, so that no ordinary pattern is a worst case
            value = candidates[draw % count]
            pivot = value if (value < pivot if is_low else value > pivot) else pivot
        below = not_above = 0
        for index in range(count):
            below += candidates[index] < pivot
            not_above += candidates[index] <= pivot
        if below <= rank < not_above:
            return pivot
        goes_down, kept = rank < below, 0
        sign = 1.0 if goes_down else -1.0
        for start in range(0, count, _BLOCK):
            block, wanted = candidates[start : min(start + _BLOCK, count)], 0
            for index in range(len(block)):
                wanted += sign * block[index] < sign * pivot
            # Counting vectorises and keeping does not; in a smooth signal most blocks hold nothing to keep.
            for index in range(len(block) if wanted else 0):
                value = spare[np.uint32(kept)] = block[index]
                kept += sign * value < sign * pivot
        candidates, rank, count = spare, rank if goes_down else rank - not_above, kept
    return np.nan
