import numpy as np
import pytest
import pywt

from udfs.rhythm.tachogram import sinus_intervals
from udfs.wavelets.bands import feature_names, heart_rate_feature_names
from udfs.wavelets.features import as_ratios, wavelet_spectra
from udfs.wavelets.heart_rate import heart_rate_spectra
from udfs.wavelets.spectra import SpectralSums

MINUTES = 35


@pytest.fixture(scope="module")
def beats():
    steps = np.arange(MINUTES * 70)
    rr_s = 0.9 + 0.08 * np.sin(steps / 8) + np.random.default_rng(0).normal(0, 0.015, len(steps))
    return np.cumsum(rr_s), rr_s, 60.0 * MINUTES


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("bandwidth", [0.5, 3.31])
def test_it_equals_pywavelets_and_the_general_spectra_minute_by_minute(beats, bandwidth):
    rate = 60 * np.exp(-sinus_intervals(*beats[:2]).sampled(MINUTES, 6.25))
    series = np.array([rate, *pywt.mra(rate, "sym10", 15, transform="dwt", mode="symmetric")[::-1]])
    found = heart_rate_spectra(*beats, bandwidth)["features"]
    is_angle = np.array([name.startswith("phase") for name in heart_rate_feature_names()])
    for minute in (0, 29, 30, 34):
        sums = SpectralSums(17, 375, bandwidth).of([series[:, 375 * minute : 375 * (minute + 1)].copy()])
        (expected,) = as_ratios(*sums, np.zeros(17, int))
        np.testing.assert_allclose(found[minute, ~is_angle], expected[~is_angle], rtol=1e-3, atol=1e-5)
        np.testing.assert_allclose(np.sin(found[minute, is_angle]), np.sin(expected[is_angle]), atol=0.01)


def test_a_name_means_the_same_band_as_at_the_full_rate(beats):
    quick = dict(zip(heart_rate_feature_names(), heart_rate_spectra(*beats, None)["features"].T, strict=True))
    full = dict(
        zip(feature_names(False), wavelet_spectra(*beats, None, None, None)["features"].T, strict=True)
    )
    assert len(quick) == 984
    assert list(quick) == [name for name in full if name in quick]
    for name in (name for name in quick if name.startswith("periodogram")):
        assert quick[name].mean() == pytest.approx(full[name].mean(), abs=0.05)
