import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from udfs.selection import value_at_rank


@given(st.lists(st.sampled_from([-np.inf, np.nan, 94.0, 95.0, 96.09]) | st.floats(), max_size=40))
def test_every_rank_matches_sorting(values):
    ranked = [value_at_rank(np.array(values, float), rank) for rank in range(-1, len(values) + 1)]
    np.testing.assert_array_equal(ranked, [np.nan, *np.sort(values), np.nan])


def test_ranks_near_the_ends_of_a_long_series_with_gaps():
    random = np.random.default_rng(0)
    values = np.where(random.random(5000) < 0.3, np.nan, random.normal(size=5000).round(2))
    ordered = np.sort(values[~np.isnan(values)])
    for rank in (0, 1, 35, len(ordered) - 35, len(ordered) - 1):
        assert value_at_rank(values, rank) == ordered[rank]
