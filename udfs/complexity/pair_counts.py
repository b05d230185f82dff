"""Counts of matching templates, which are the whole cost of sample entropy."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from udfs.complexity.series import Floats
from udfs.jit import kernel

Indices = NDArray[np.uint32]  # unsigned, so that numba does not test each one for a negative value
Integers = NDArray[np.int64]

_GAP_SUM = 2**63 - 1
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio
_HASH_BITS = 13


def count_block_pairs(
    units: Integers, is_gap: NDArray[np.bool_], reaches: Iterable[int]
) -> Iterator[tuple[int, int]]:
    """For m = 1, at scales 1, 2, ...: the pairs of templates that match in their first block, and in both.

    Blocks match where their sums differ by at most that scale's reach. The kernels mostly choose by
    arithmetic, as mispredicted branches would cost more than all else. They are handed their arrays, as
    numba is slow to compile an allocation.
    """
    size = len(units) + 4
    totals, gaps = np.zeros(len(units) + 1, np.int64), np.zeros(len(units) + 1, np.uint32)
    np.cumsum(units, out=totals[1:])  # it may wrap round, and its differences are still right
    if is_gap.any():
        np.cumsum(is_gap, out=gaps[1:])
    table, sums = np.zeros(1 << _HASH_BITS, np.uint32), np.zeros(size, np.int64)
    labels, lowest, highest, starts, firsts, seconds, repeats, spare = np.empty((8, size), np.uint32)
    counts = np.empty(2 * size + 1024, np.uint32)
    for scale, reach in enumerate(reaches, start=1):
        blocks = labels[: len(units) // scale]
        distinct = sums[: _label_sums(totals, gaps, scale, table, blocks, sums)]
        order = distinct.argsort()
        levels = _rank(distinct.take(order), order, reach, blocks, lowest, highest, spare)
        _distinct_templates(blocks, levels, starts, firsts, seconds, repeats, spare)
        yield _sweep(levels, lowest, highest, starts, firsts, seconds, repeats, counts)


@kernel
def _label_sums(
    totals: Integers, gaps: Indices, scale: int, table: Indices, labels: Indices, sums: Integers
) -> int:
    """Point each block to its sum in `sums`, and count those, so that only they need sorting.

    Label 0 is the gap. The hash table forgets on a collision, which only gives one sum a second label.
    """
    sums[0], count = _GAP_SUM, 1
    for block in range(len(labels)):
        first, stop = np.uint64(block * scale), np.uint64((block + 1) * scale)
        if gaps[first] != gaps[stop]:
            labels[block] = 0
            continue
        total = totals[stop] - totals[first]
        slot = (np.uint64(total) * _HASH_MULTIPLIER) >> np.uint64(64 - _HASH_BITS)
        label = table[slot]
        if sums[label] != total or label >= count:
            label = table[slot] = np.uint32(count)
            sums[label] = total
            count += 1
        labels[block] = label
    return count


@kernel
def _rank(
    sums: Integers,
    order: Integers,
    reach: int,
    labels: Indices,
    lowest: Indices,
    highest: Indices,
    ranks: Indices,
) -> int:
    """Turn labels into rising levels, and count those. Level v matches `lowest[v]` to `highest[v]`.

    `sums` are sorted, and `order` gives their labels. Neighbours that match the same others are one
    level. The level after the last is the gap.
    """
    count = len(order) - 1
    low = high = 0
    while high < count:
        is_near = sums[np.uint64(high)] - sums[np.uint64(low)] <= reach
        lowest[np.uint64(high)], highest[np.uint64(low)] = low, high - 1
        high += is_near
        low += not is_near
    for rank in range(low, count):
        highest[rank] = count - 1
    level, low, high = -1, -1, -1
    for rank in range(count):
        level += (lowest[rank] != low) | (highest[rank] != high)
        low, high = lowest[rank], highest[rank]
        ranks[np.uint64(order[rank])], lowest[np.uint64(level)], highest[np.uint64(level)] = level, low, high
    ranks[0] = levels = level + 1
    for level in range(levels):
        lowest[level] = ranks[np.uint64(order[lowest[level]])]
        highest[level] = ranks[np.uint64(order[highest[level]])]
    for block in range(len(labels)):
        labels[block] = ranks[labels[block]]
    return levels


@kernel
def _distinct_templates(
    blocks: Indices,
    gap: int,
    starts: Indices,
    firsts: Indices,
    seconds: Indices,
    repeats: Indices,
    spare: Indices,
) -> None:
    """The distinct pairs of successive levels and their copies, by first level, which begins at `starts`."""
    # SpO2 stays level for long, so runs of one template are found first and then sorted as one.
    spare[0], runs = 0, 1 if len(blocks) > 1 else 0
    for block in range(1, len(blocks) - 1):
        spare[np.uint64(runs)] = block
        runs += (blocks[block] != blocks[block - 1]) | (blocks[block] != blocks[block + 1])
    spare[runs] = len(blocks) - 1
    for level in range(gap + 2):
        starts[level] = 0
    for run in range(runs):
        starts[blocks[spare[run]] + 1] += 1
    for level in range(gap):
        starts[level + 1] += starts[level]
    whole_runs = starts[gap]
    for run in range(runs):
        block = spare[run]
        first = blocks[block]
        slot = starts[first]
        starts[first] = slot + 1
        firsts[slot], seconds[slot], repeats[slot] = first, blocks[block + 1], spare[run + 1] - block

    for level in range(gap + 1):
        spare[level] = starts[level] = 0  # `spare` now holds one more than a second level's latest template
    distinct = 0
    for run in range(whole_runs):
        first, second, copies = firsts[run], seconds[run], repeats[run] * (seconds[run] != gap)
        latest = np.uint32(spare[second] - (spare[second] > 0))
        is_new = (spare[second] == 0) | (firsts[latest] != first)
        template = np.uint32(latest + (distinct - latest) * is_new)
        firsts[template], seconds[template] = first, second
        repeats[template] = repeats[template] * (not is_new) + copies
        distinct += is_new
        spare[second], starts[first + 1] = template + 1, distinct
    for level in range(gap):
        if starts[level + 1] < starts[level]:
            starts[level + 1] = starts[level]


@kernel
def _sweep(
    levels: int,
    lowest: Indices,
    highest: Indices,
    starts: Indices,
    firsts: Indices,
    seconds: Indices,
    repeats: Indices,
    counts: Indices,
) -> tuple[int, int]:
    """The templates enter in turn. One matches those that came before it, less those before its reach.

    Those that entered are counted by second level, in rows of about the root of the levels: `counts` holds
    how many lie below each row, then below each level within its row. An entry is two vector additions.
    """
    bits = 5
    while 1 << 2 * bits <= levels:
        bits += 1
    width = np.uint32(1 << bits)
    for index in range(levels + 2 * width + 1):
        counts[index] = 0
    lowest[levels] = highest[levels] = 0
    matches_first = matches_both = entered = waiting = 0
    templates = starts[levels]
    for template in range(templates):
        firsts[template] = starts[lowest[firsts[template]]]  # now the oldest in its reach
    firsts[templates] = templates
    for template in range(templates):
        while firsts[np.uint64(waiting)] <= template:
            second, copies = seconds[np.uint64(waiting)], int(np.int64(repeats[np.uint64(waiting)]))
            matches_first -= 2 * copies * entered
            matches_both -= 2 * copies * _between(counts, bits, lowest[second], highest[second])
            waiting += 1
        second, copies = seconds[template], int(np.int64(repeats[template]))
        matches_first += copies * (2 * entered + copies - 1)
        matches_both += copies * (2 * _between(counts, bits, lowest[second], highest[second]) + copies - 1)
        entered += copies
        row, place = np.uint32(second >> bits), np.uint32(second & (width - 1))
        for index in range(width):
            counts[index] += np.uint32(copies) if np.uint32(index) > row else np.uint32(0)
        start = np.uint64(width + second - place)
        for index in range(width):
            counts[start + index] += np.uint32(copies) if np.uint32(index) > place else np.uint32(0)
    return matches_first // 2, matches_both // 2


@kernel
def _between(counts: Indices, bits: int, lowest: np.uint32, highest: np.uint32) -> int:
    width, low, high = np.uint32(1 << bits), np.uint32(lowest), np.uint32(highest + 1)
    below_high = np.int64(counts[np.uint32(high >> bits)] + counts[width + high])
    return int(below_high - np.int64(counts[np.uint32(low >> bits)] + counts[width + low]))


@kernel
def count_template_pairs(templates: Floats, repeats: NDArray[np.int64], tolerance: float) -> tuple[int, int]:
    """For any m: the pairs that match in all but the last column, and those that match in all.

    The rows are distinct and sorted by their first column, so each meets only its near neighbours.
    """
    count, width = templates.shape
    matches_short = matches_long = 0
    for one in range(count):
        among_copies = repeats[one] * (repeats[one] - 1) // 2
        matches_short += among_copies
        matches_long += among_copies
        for other in range(one + 1, count):
            column = 0
            while column < width and abs(templates[other, column] - templates[one, column]) <= tolerance:
                column += 1
            if column == 0:
                break
            matches_short += repeats[one] * repeats[other] * (column >= width - 1)
            matches_long += repeats[one] * repeats[other] * (column == width)
    return matches_short, matches_long
