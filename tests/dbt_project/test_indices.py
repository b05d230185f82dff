"""The indices by stage, position and kind of event, from one build. Expected values are worked by hand."""

import duckdb
import numpy as np
import pytest

import warehouse
from ingest import lake
from ingest.lake.schema import READER_VERSION
from warehouse.features.batch import Feature
from warehouse.workspace import Workspace

SETTINGS = 'format_version = 1\n[position.codes]\nmapped = {7 = "supine", -1 = "prone"}\n'


def runs(field, *pairs):
    onsets = np.cumsum([0, *(seconds for _, seconds in pairs)])
    return [
        {"onset_s": onset, "duration_s": seconds, field: value}
        for onset, (value, seconds) in zip(onsets, pairs, strict=False)
    ]


def event(onset_s, kind="obstructive_apnea", duration_s=20, **more):
    return {"onset_s": onset_s, "duration_s": duration_s, "event_type": kind, "source_label": kind} | more


def mark(name, onset_s):
    return {"onset_s": onset_s, "duration_s": 0, "mark": name}


def apneas(*onsets):
    return [event(onset) for onset in onsets]


def after_events(level, *shape):
    """Two hours at one level, with each (start, stop, value) laid down around every event's end."""
    signal = np.full(7200, float(level))
    for scored in EVENTS:
        if scored["event_type"].endswith("pnea") and scored["onset_s"] != 3000:
            end = scored["onset_s"] + scored["duration_s"]
            for start, stop, value in shape:
                signal[end + start : end + stop] = value
    return signal


# Awake for 20 minutes, an hour of non-REM, half an hour of REM, and awake for 10. Supine from 4,200 s.
STAGES = runs("stage", ("W", 1200), ("N1", 600), ("N2", 2400), ("N3", 600), ("R", 1800), ("W", 600))
POSITIONS = runs("mark", ("left", 4200), ("supine", 3000))
EVENTS = [
    event(600, duration_s=50),  # in wake
    event(700, "arousal", 5),
    event(1190),  # runs into sleep
    event(2000, "central_apnea", 10),
    event(2500, "hypopnea"),
    event(3000, "hypopnea"),  # no fall and no arousal
    event(3500, "rera"),
    event(4400, "central_hypopnea"),
    event(4790, "mixed_apnea"),  # runs into REM
    *apneas(5100, 5400, 5700),
    event(5725, "arousal", 5),
    event(6000, "hypopnea"),
    event(6300, "arousal", 5),
    event(6590),  # runs into wake
]
FULL = {
    "reader_version": READER_VERSION,
    "duration_s": 7200,
    "spo2": after_events(96, (10, 20, 90)),
    "spo2_rate_hz": 1,
    "pulse": after_events(60, (5, 15, 70)),
    "pulse_rate_hz": 1,
    "stages": STAGES,
    "events": EVENTS,
    "marks": [mark("lights_off", 300), *POSITIONS, mark("lights_on", 6900)],
    "problems": [],
}
NO_SIGNAL = dict.fromkeys(("spo2", "spo2_rate_hz", "pulse", "pulse_rate_hz"))
BEATS = np.cumsum(np.concatenate([[1.0] * 2000, [0.9] * 100, [1.0] * 5000]))
CODES = {"marks": None, "position_codes": runs("code", (1, 4200), (2, 3000))}
OLD = {"reader_version": None}


def noted(problem):
    return {"problems": [{"problem": problem, "detail": "As ingest says."}]}


def subtype(in_rem, in_nrem):
    """Half an hour of REM on the back, and an hour of non-REM on the side."""
    events = apneas(*range(1300, 1300 + 100 * in_nrem, 100), *range(4900, 4900 + 100 * in_rem, 100))
    return NO_SIGNAL | {"events": events, "marks": runs("mark", ("left", 4800), ("supine", 2400))}


NIGHTS = {
    "a/full": {},
    "a/no_signal": NO_SIGNAL,
    "a/home_test": {"stages": None, "paused_s": 1800},
    "a/events_alone": NO_SIGNAL | {"stages": None},
    "a/cpap": NO_SIGNAL | {"stages": None, "layout": "resmed"},
    "a/no_events": {"events": [], "marks": None},
    "a/untyped": {"events": [event(2000, "apnea")]},
    "a/rem_10_min": {"stages": runs("stage", ("N2", 4800), ("R", 600), ("N2", 1800))},
    "a/rem_9_min": {"stages": runs("stage", ("N2", 4800), ("R", 570), ("N2", 1830))},
    "a/lights_off_alone": {"marks": [mark("lights_off", 300)]},
    "a/lights_in_sleep": {"marks": [mark("lights_off", 1500), mark("lights_on", 5100)]},
    "a/position_for_90": {"marks": runs("mark", ("supine", 6060))},
    "a/position_for_89": {"marks": runs("mark", ("supine", 6000))},
    "a/twice": subtype(4, 4),
    "a/under_twice": subtype(4, 5),
    "a/under_5": subtype(7, 0),
    "a/nrem_15": subtype(15, 15),
    "a/unknown_stages": noted("unknown_stage_names"),
    "a/unknown_breathing": noted("unknown_breathing_names"),
    "a/flagged_pulse": {
        "pulse": np.repeat([60.0, 90.0], [7000, 200]),
        "oximeter_status": np.repeat([0.0, 2.0], [3500, 100]),
        "oximeter_status_rate_hz": 0.5,
    },
    "a/beats": {"pulse": np.zeros(7200), "supplied_beats_s": BEATS, "events": [event(1980)]},
    "a/slow_beats": {"supplied_beats_s": 2 * BEATS[:3500]},
    "a/jittery": {"spo2": 96.0 - np.arange(7200) // 10 % 2},
    "a/steady": {"spo2": 96.0 - np.arange(7200) // 11 % 2},
    "a/shhs1-200001": CODES,
    "a/mesa-sleep-0001": CODES,
    "a/mros-visit1-aa0001": CODES,
    "mapped/shhs1-200001": {"marks": None, "position_codes": runs("code", (-1, 4200), (7, 2900), (2, 100))},
    "mapped/stuck": {"marks": None, "position_codes": runs("code", (7, 7200))},
    "no_reras/harmless": OLD | {"events": [event(2000), event(2100, "unknown", 30, source_label="Bruxism")]},
    "old/stage": OLD | {"events": [event(2000), event(7200, "unknown", 30, source_label="SLEEP-S0")]},
    "old/breathing": OLD | {"events": [event(2000), event(2100, "unknown", source_label="A. Obstructive")]},
    "old/stages_alone": OLD | {"layout": "nsrr", "events": [event(0, "other")]},
    "old/cfs-visit5-800002": OLD | {"layout": "nsrr", "events": [event(2000), event(2100, "unsure")]},
    "old/waveform": OLD | {"pulse": 400 * np.sin(np.arange(7200))},
    "old/shifted": OLD | noted("scoring_shifted"),
    "old/slipped": OLD | {"layout": "oximeter", "spo2": np.zeros(7200)},
    "old/wsc-visit1-10119": OLD,
    "old/copies": OLD | {"events": apneas(2000, 2000.5)},
}


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("indices")
    made = Workspace.open(folder, create=True)
    (folder / "apneadb.toml").write_text(SETTINGS)
    for name, changes in NIGHTS.items():
        lake.write_night(lake.night_path(made.lake, *name.split("/")), FULL | changes)
    warehouse.build(folder, jobs=1)
    return folder


@pytest.fixture(scope="module")
def marts(workspace):
    with duckdb.connect() as connection:
        connection.execute(f"attach '{workspace / 'warehouse.duckdb'}' as built (read_only); use built")
        yield connection


def unknown(*columns):
    return dict.fromkeys(columns)


AHIS = ("ahi", "ahi_scored", "ahi_3pct", "ahi_rem", "ahi_supine", "apnea_index", "rdi", "hb_pre_event")
EXPECTED = {
    "a/full": {
        "ahi_scored": 12 / 1.5,
        "ahi_3pct_or_arousal": 10 / 1.5,
        "hypopnea_rule": "3pct_or_arousal",
        "ahi_severity_rank": 1,
        "ahi_rem": 10,
        "ahi_nrem": 5,
        "ahi_supine": 7 / (40 / 60),
        "ahi_non_supine": 3 / (50 / 60),
        "is_rem_related": True,
        "is_positional": True,
        "supine_pct": 100 * 40 / 90,
        "supine_min": 40,
        "odi3_supine": 6 / (40 / 60),
        "odi3_non_supine": 3 / (50 / 60),
        "hb_pre_event_rem": 10,
        "hb_pre_event_nrem": 5,
        "apnea_index": 7 / 1.5,
        "hypopnea_index": 3 / 1.5,
        "hypopnea_pct": 30,
        "obstructive_ahi": 8 / 1.5,
        "rdi": 11 / 1.5,
        "rei": 6,
        "arousal_index": 2 / 1.5,
        "mean_event_duration_s": 260 / 12,
        "longest_apnea_s": 50,
        **{"wake_min": 30, "n1_min": 10, "n2_min": 40, "n3_min": 10, "rem_min": 30, "nrem_min": 60},
        **{"sleep_efficiency_pct": 75, "sleep_latency_min": 20, "waso_min": 10, "rem_latency_min": 60},
        "time_in_bed_min": 110,
        "sleep_efficiency_in_bed_pct": 100 * 90 / 110,
        "sleep_latency_in_bed_min": 15,
        "waso_in_bed_min": 5,
        "pulse_source": "oximeter",
        "mean_pulse_bpm": 60 + 11 * 100 / 7200,
        **{"min_pulse_bpm": 60, "max_pulse_bpm": 70, "pulse_rise_index": 5.5},
        "heart_rate_response_bpm": 110 / 12,
    },
    "a/no_signal": {"hypopnea_rule": "scored", "ahi_nrem": 6, "hypopnea_index": 4 / 1.5}
    | unknown("odi3_supine", "hb_pre_event_rem", "mean_pulse_bpm", "pulse_source", "has_jittery_spo2"),
    "a/home_test": {"rei": 8, "odi3_supine": 7 / (50 / 60)} | unknown(*AHIS, "supine_pct", "arousal_index"),
    "a/events_alone": {"apnea_count": 8} | unknown("rei"),
    "a/no_events": {"ahi_rem": 0, "rdi": 0, "rei": 0, "redta_pct_h": 0, "is_rem_related": False}
    | unknown("ahi_supine", "is_positional", "arousal_index", "hypopnea_pct", "time_in_bed_min"),
    "a/untyped": {"apnea_index": 1 / 1.5, "hb_pre_event_rem": 0} | unknown("obstructive_ahi"),
    "a/rem_10_min": {"ahi_rem": 6, "hb_pre_event_rem": 6},
    "a/rem_9_min": unknown("ahi_rem", "hb_pre_event_rem", "is_rem_related"),
    "a/lights_off_alone": {"sleep_latency_in_bed_min": 15} | unknown("time_in_bed_min", "waso_in_bed_min"),
    "a/lights_in_sleep": {
        "sleep_efficiency_in_bed_pct": 100,
        "sleep_latency_in_bed_min": 0,
        "waso_in_bed_min": 0,
    },
    "a/position_for_90": {"supine_pct": 90, "ahi_non_supine": None},
    "a/position_for_89": {"supine_pct": None, "supine_min": 80},
    "a/twice": {"is_rem_related": True, "is_positional": True},
    "a/under_twice": {"is_rem_related": False, "is_positional": False},
    "a/under_5": {"is_rem_related": False, "is_positional": False},
    "a/nrem_15": {"is_rem_related": False, "is_positional": True},
    "a/unknown_stages": {"has_hypnogram": True, "rei": 6, "odi3": 5.5}
    | unknown(*AHIS, "sleep_hours", "sleep_efficiency_pct", "sleep_latency_min", "odi3_sleep", "supine_pct")
    | unknown("odi3_supine", "sleep_efficiency_in_bed_pct", "arousal_index"),
    "a/unknown_breathing": {"sleep_hours": 1.5, "arousal_index": 2 / 1.5}
    | unknown(
        *AHIS, "rei", "apnea_count", "apnea_minutes_per_hour", "redta_pct_h", "heart_rate_response_bpm"
    ),
    "a/beats": {
        "pulse_source": "beats",
        "heart_rate_response_bpm": 60 / 0.9 - 60,
        "passes_ecg_quality": True,
    },
    "a/slow_beats": {"pulse_source": "oximeter", "has_implausible_beats": True, "passes_ecg_quality": False},
    "a/jittery": {"has_jittery_spo2": True},
    "a/steady": {"has_jittery_spo2": False},
    "a/shhs1-200001": {"supine_min": 40},
    "a/mesa-sleep-0001": {"supine_min": 50},
    "a/mros-visit1-aa0001": unknown("supine_pct", "ahi_supine", "odi3_supine", "is_positional"),
    "mapped/shhs1-200001": {"supine_min": 40},
    "no_reras/harmless": {"ahi_scored": 1 / 1.5, "rdi": None},
    "old/waveform": unknown("mean_pulse_bpm", "heart_rate_response_bpm"),
    "a/flagged_pulse": {"max_pulse_bpm": 60},
    "a/cpap": {"rei": 6},
    "old/stage": unknown("sleep_hours", *AHIS),
    "old/breathing": unknown(*AHIS),
    "old/stages_alone": {"sleep_hours": 1.5} | unknown(*AHIS),
    "old/cfs-visit5-800002": unknown(*AHIS),
}


@pytest.mark.parametrize("night", EXPECTED)
def test_by_hand(marts, night):
    row = marts.sql("from recording_features where recording_id = ?", params=[night]).pl().row(0, named=True)
    assert {column: row[column] for column in EXPECTED[night]} == pytest.approx(EXPECTED[night])


@pytest.mark.parametrize(
    ("problem", "nights"),
    [
        ("no_hypnogram", {"a/home_test", "a/events_alone", "a/cpap"}),
        ("jittery_spo2", {"a/jittery"}),
        ("implausible_beats", {"a/slow_beats"}),
        ("position_codes_unknown", {"a/mros-visit1-aa0001", "mapped/shhs1-200001"}),
        ("position_never_changes", {"mapped/stuck"}),
        ("position_incomplete", {"a/position_for_89"}),
        ("ingest_again", {night for night in NIGHTS if night.startswith("old/")}),
    ],
)
def test_each_problem_is_noted_where_it_is_found(marts, problem, nights):
    found = marts.execute("select recording_id from data_quality where problem = ?", [problem]).fetchall()
    assert {night for (night,) in found} == nights


def test_a_night_with_events_and_no_ahi_says_why(marts):
    reasons = "'no_hypnogram', 'no_sleep', 'unknown_stage_names', 'unknown_breathing_names', 'ingest_again'"
    assert not marts.sql(
        "select recording_id from recordings inner join recording_features using (recording_id) "
        "where has_scored_events and ahi is null "
        f"except select recording_id from data_quality where problem in ({reasons})"
    ).fetchall()


def test_each_event_keeps_its_own_measures_under_its_key(marts):
    assert marts.sql(
        "select event_number, sleep_stage, counted_stage, position, drop_pct, area_pre_event, "
        "heart_rate_response_bpm from respiratory_events "
        "where recording_id = 'a/full' and onset_s in (600, 1190, 3000, 4790)"
    ).fetchall() == [
        (1, "W", None, "left", 6, 1, 10),
        (3, "W", "N1", "left", 6, 1, 10),
        (6, "N2", "N2", "left", 0, 0, 0),
        (9, "N3", "N3", "supine", 6, 1, 10),
    ]


def test_the_timelines(marts):
    def of_full(columns, table):
        return marts.sql(f"select {columns} from {table} where recording_id = 'a/full'").fetchall()

    assert of_full("end_s, sleep_stage, stage_level", "stage_runs")[:2] == [(1200, "W", 5), (1800, "N1", 3)]
    assert of_full("onset_s, end_s, position", "position_runs") == [(0, 4200, "left"), (4200, 7200, "supine")]
    assert of_full("event_number, counted_stage", "arousals") == [(2, None), (13, "R"), (15, "R")]


def test_the_positions_view_never_guesses(workspace):
    query = "select list(position) from positions where recording_id like '%/m%' group by recording_id"
    with warehouse.connect(workspace, only_for=query) as connection:
        assert connection.sql(f"{query} order by all").fetchall() == [(["supine", "left"],), ([None, None],)]


def test_the_pulse_is_measured_as_the_view_cleans_it(workspace):
    query = """
        select recording_id, measured.pulse_indices, pulse_indices(cleaned.pulse, cleaned.respiratory_events)
        from night_pulses as measured inner join cleaned_nights as cleaned using (recording_id)
    """
    with warehouse.connect(workspace, only_for=query) as connection:
        rows = {night: pair for night, *pair in connection.sql(query).fetchall()}
    assert all(measured == cleaned for measured, cleaned in rows.values())
    assert rows["a/flagged_pulse"][0]["max_pulse_bpm"] == 60
    assert rows["old/waveform"] == [None, None]


def test_an_event_can_be_counted_where_it_ends(workspace, copy_of):
    folder = copy_of(workspace)
    (folder / "apneadb.toml").write_text('format_version = 1\n[ahi]\nevent_anchor = "end"')
    feature = Feature.load("scored_events", Workspace.open(folder)).sql
    query = f"""
        select counted_stage from (
            select unnest(events, recursive := true), unnest(counted_stages) as counted_stage
            from ({feature}) where recording_id = 'a/full'
        ) where onset_s in (600, 1190, 4790, 6590) order by onset_s
    """
    with warehouse.connect(folder, only_for=query) as connection:
        assert connection.sql(query).fetchall() == [(None,), ("N1",), ("R",), ("R",)]
