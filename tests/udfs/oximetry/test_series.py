import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from udfs.oximetry.series import copy_continued


@given(st.integers(1, 9), st.integers(-20, 20), st.integers(0, 20))
def test_a_copy_continues_the_ends(seconds, first, length):
    signal, copy = np.arange(float(seconds)), np.full(length, np.nan)
    copy_continued(signal, first, copy)
    np.testing.assert_array_equal(copy, signal.take(np.arange(first, first + length), mode="clip"))
