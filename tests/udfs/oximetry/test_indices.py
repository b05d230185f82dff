import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.udfs.oximetry import naive
from tests.udfs.oximetry.nights import GAP, ODD_NIGHTS, as_rows, as_stages, frozen, held, hypnograms, nights
from udfs.oximetry import jitter
from udfs.oximetry.indices import odi, oximetry_indices, percent_below

ASLEEP = [(0, 900, "N2")]


# Ten minutes, with a fall of 6 points over 12 s and a recovery over 6 s.
DIP = [*[96] * 300, *np.repeat([95, 94, 93, 92, 91, 90], 2), 91, 92, 93, 94, 95, *[96] * 283]


def indices(spo2, stages, **options):
    return oximetry_indices(spo2, as_stages(stages), 3.0, 2.0, 120, 120, 2.0, 5, **options)


@given(nights, hypnograms)
@example(ODD_NIGHTS["empty"], ASLEEP)
@example(ODD_NIGHTS["flat"], ASLEEP)
@example(ODD_NIGHTS["missing"], ASLEEP)
def test_matches_naive_in_every_period(spo2, stages):
    result, level = indices(spo2, stages), naive.rounded(spo2)
    falls = naive.falls(level, 3, 2, 120, 120)
    for period, suffix in {"recording": "", "sleep": "_sleep", "rem": "_rem", "nrem": "_nrem"}.items():
        seconds = naive.valid_seconds(spo2, stages, period)
        count = len(seconds) or np.nan
        inside = [(onset, nadir, end) for onset, nadir, end in falls if nadir in seconds]
        expected = {
            f"valid_spo2{suffix}_hours": np.nan if suffix and stages is None else len(seconds) / 3600,
            f"mean_spo2{suffix}": sum(spo2[at] for at in seconds) / count,
            f"min_spo2{suffix}": min((spo2[at] for at in seconds), default=np.nan),
            f"t90{suffix}_pct": 100 * sum(level[at] < 90 for at in seconds) / count,
            f"odi3{suffix}": 3600 * len(inside) / count,
            f"odi4{suffix}": 3600
            * sum(level[onset] - level[nadir] >= 4 for onset, nadir, _ in inside)
            / count,
            f"hb_detected{suffix}": 3600
            * sum(naive.area_under_start(level, a, b) for a, _, b in inside)
            / count,
        }
        assert {name: result[name] for name in expected} == pytest.approx(expected, nan_ok=True)
        alone = (
            odi(spo2, 4.0, as_stages(stages), period, 2.0, 120),
            percent_below(spo2, 90.0, as_stages(stages), period),
        )
        assert alone == pytest.approx((expected[f"odi4{suffix}"], expected[f"t90{suffix}_pct"]), nan_ok=True)


@given(nights)
def test_the_medians_match_naive(spo2):
    result, shapes = indices(spo2, None), naive.shapes(spo2, 2, 5)
    for column, name in enumerate(["nadir", "prsa_upslope", "fall_recovery_ratio"], start=1):
        values = naive.known(shape[column] for shape in shapes)
        expected = np.median(values) if values else np.nan
        assert result[f"desat_{name}_median"] == pytest.approx(expected, abs=1e-9, nan_ok=True)


def test_a_gap_leaves_the_denominator():
    result = indices(held((96, 900), (88, 180), (96, 720), (GAP, 5400)), None)
    assert (result["odi3"], result["t90_pct"], result["spo2_artefact_pct"]) == (2, 10, 75)


def test_90_stored_as_a_little_less_is_not_under_90():
    assert indices(held((89.988, 10), (89.45, 10)), None)["t90_pct"] == 50


def test_a_hypnogram_is_never_stretched_to_the_signal():
    night = held((96, 1800), (88, 1800))
    shorter, longer = indices(night, [(0, 1800, "N2")]), indices(night, [(0, 2700, "N2"), (2700, 9000, "R")])
    assert (shorter["valid_spo2_sleep_hours"], shorter["t90_sleep_pct"]) == (0.5, 0)
    assert (longer["valid_spo2_sleep_hours"], longer["valid_spo2_rem_hours"], longer["t90_rem_pct"]) == (
        1,
        0.25,
        100,
    )


def test_an_unknown_period_is_refused():
    with pytest.raises(ValueError, match="recording, sleep, rem, nrem"):
        odi(ODD_NIGHTS["flat"], 3.0, None, "deep", 2.0, 120)


@given(nights, st.sampled_from([1.0, 2.0, 2.5, 5.0]), st.sampled_from([1.0, 3.0, 6.0]))
def test_each_odi_matches_naive_with_gaps_bridged(spo2, reversal, listed_depth):
    result = oximetry_indices(spo2, None, listed_depth, reversal, 120, 120, 2.0, 5, 5)
    level = naive.rounded(naive.bridged(spo2, 5))
    hours = len(naive.known(level)) / 3600 or np.nan
    counts = {depth: len(naive.falls(level, depth, reversal, 120, 120)) for depth in (2, 3, 4, listed_depth)}
    for depth in (2, 3, 4):
        assert result[f"odi{depth}"] == pytest.approx(counts[depth] / hours, nan_ok=True)
    assert len(result["desaturations"]["nadir_s"]) == counts[listed_depth]
    assert odi(spo2, 3.0, None, "recording", reversal, 120, 5) == pytest.approx(result["odi3"], nan_ok=True)


def test_a_missing_second_loses_no_fall_and_a_long_gap_does():
    night = np.array(DIP * 6, float)
    night[5::50] = GAP
    result = indices(frozen(night), None, longest_bridge_s=5)
    assert (result["odi3"], result["valid_spo2_hours"]) == (6, 0.98)
    night[309:315] = GAP
    assert len(indices(frozen(night), None, longest_bridge_s=5)["desaturations"]["nadir_s"]) == 5


def test_time_under_each_threshold_is_strict():
    night = held((96, 60), *((value, 60) for value in (90, 89, 87.5, 87, 85, 84, 80, 79.4, 96)), (GAP, 600))
    result = indices(night, None)
    assert [result[name] for name in ("t90_min", "t88_pct", "t85_pct", "t80_pct")] == [7, 50, 30, 10]


def test_the_shape_of_a_fall_by_hand():
    # From 96 at 299 s to 90 at 310 s, and back at 317 s. The last second of each leg counts half.
    result = indices(frozen(DIP), None)
    expected = {
        "desat_depth_mean_pct": 6,
        "desat_duration_mean_s": 11,
        "desat_fall_slope_mean": 6 / 11,
        "desat_recovery_slope_mean": 6 / 7,
        "desaturation_severity_pct": (2 * 15 + 3) / 600,
        "recovery_index": 6,
        "recovery_severity_pct": (3 + 6 + 15) / 600,
    }
    assert {name: result[name] for name in expected} == pytest.approx(expected)
    whole = indices(frozen(DIP), None, severity_includes_recovery=True)
    assert whole["desaturation_severity_pct"] == pytest.approx(57 / 600)


@pytest.mark.parametrize(("recovered", "per_hour"), [(92, 0), (93, 1)])
def test_a_recovery_needs_three_points(recovered, per_hour):
    result = indices(held((96, 1800), (90, 20), (recovered, 1780)), None)
    assert (result["odi3"], result["recovery_index"]) == (1, per_hour)


def test_a_night_without_falls_has_no_shape_and_no_severity():
    result = indices(ODD_NIGHTS["flat"], None)
    assert np.isnan([result["desat_depth_mean_pct"], result["desat_ratio_geomean"]]).all()
    assert (result["desaturation_severity_pct"], result["odi3_smoothed"], result["delta_index"]) == (0, 0, 0)


def test_the_delta_index_by_hand():
    night = held((96, 12), (94, 6), (92, 6), (94, 12), (GAP, 1), (70, 11), (80, 12), (60, 11))
    assert indices(night, None)["delta_index"] == (3 + 1) / 2


def test_the_markers_by_stage_and_the_geometric_mean():
    # Falls of 8, 4 and 6 points, with recoveries of 4, 8 and 2.
    night = held((96, 300), (88, 30), (92, 300), (88, 30), (96, 300), (90, 30), (92, 300))
    result = indices(night, [(0, 900, "N2"), (900, 400, "R")])
    assert result["desat_ratio_geomean"] == pytest.approx((2 * 0.5 * 3) ** (1 / 3))
    assert result["desat_ratio_geomean_nrem"] == pytest.approx(1)
    assert (result["desat_nadir_median_nrem"], result["desat_nadir_median_rem"]) == (88, 90)
    assert result["desat_ratio_geomean_rem"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("stages", "least_min", "expected"),
    [
        (None, 10, [6, 3]),
        ([(0, 600, "W"), (600, 1200, "N2")], 10, [6, 0]),
        ([(600, 1200, "N2")], 10.1, [GAP, GAP]),
    ],
)
def test_odi_by_position(stages, least_min, expected):
    night = frozen([*DIP, *DIP, *[96] * 600, *DIP])
    runs = as_rows([(0, 600), (600, 600), (1200, 600), (1800, 600)], "onset_s", "duration_s")
    runs["position"] = np.array(["left", "supine", "prone", None], object)
    result = indices(night, stages, positions=runs, least_state_min=least_min)
    assert [result["odi3_supine"], result["odi3_non_supine"]] == pytest.approx(expected, nan_ok=True)


def test_reversals_by_hand():
    # Down, up, up, down and, after the gap, up: three turns in a minute.
    night = held((96, 10), (95, 10), (96.4, 5), (95.6, 5), (97, 10), (96, 10), (GAP, 60), (90, 5), (91, 5))
    assert indices(night, None)["spo2_reversals_per_min"] == pytest.approx(3)


@given(nights)
def test_the_smoothed_odi_matches_naive(spo2):
    falls = naive.falls(naive.smoothed_stretches(np.floor(spo2)), 2.5, 1, 120, 1)
    expected = 3600 * len(falls) / (len(naive.known(spo2)) or np.nan)
    assert indices(frozen(np.floor(spo2)), None)["odi3_smoothed"] == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("seed", range(3))
def test_jitter_multiplies_odi3_and_leaves_the_smoothed_one(seed):
    night = np.round(np.array(DIP * 6) + np.random.default_rng(seed).normal(0, 0.7, 3600))
    result = indices(frozen(night), None)
    assert result["odi3"] > 60
    assert result["odi3_smoothed"] == 6


@pytest.mark.parametrize("seed", range(6))
def test_a_turn_of_exactly_one_point_counts_whatever_came_before(seed):
    fractions = np.random.default_rng(seed).uniform(95.6, 96.4, 600)
    night = [*fractions, *held((96, 50), (89, 60), (90, 60), (87, 60), (96, 70))]
    assert indices(frozen(night), None)["odi3_smoothed"] == 2 * 3600 / 900


def test_smoothing_is_seamless_over_long_stretches():
    night = np.random.default_rng(0).uniform(80, 100, 6000)
    night[[0, 1025, 1027, 3076, 5999]] = GAP
    np.testing.assert_allclose(jitter._smooth(night), naive.smoothed_stretches(night), rtol=1e-13)
