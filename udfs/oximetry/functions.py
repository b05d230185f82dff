"""The oximetry functions of SQL."""

from udfs.spec import Argument, SqlFunction
from udfs.sql_types import SPANS, doubles

_SPO2 = Argument("spo2", "double[]", "SpO2 in percent at 1 Hz, with gaps as NULL")
_SAMPLES = Argument("samples", "double[]", "the signal as recorded")
_RATE = Argument("rate_hz", "double", "samples a second")
_THRESHOLD = Argument("threshold_pct", "double", "the least fall that counts, in points", "3")
_REVERSAL = Argument(
    "reversal_pct", "double", "the least swing that ends a fall or a recovery, in points", "2"
)
_LONGEST_FALL = Argument("longest_fall_s", "integer", "how far before the nadir a fall may begin", "120")
_LONGEST_RECOVERY = Argument(
    "longest_recovery_s", "integer", "how far after the nadir a recovery may end", "120"
)
_DEEPER_THAN = Argument("deeper_than_pct", "double", "only falls of more than this count, in points", "2")
_HALF_WIDTH = Argument("prsa_half_width_s", "integer", "seconds on each side of a PRSA anchor", "5")
_BRIDGE = Argument("longest_bridge_s", "integer", "gaps up to this long are bridged to find falls", "5")
_STAGES = Argument(
    "stages",
    "struct(onset_s double, duration_s double, stage varchar)[]",
    "the hypnogram, in which N1, N2, N3 and R are sleep",
    "null",
    nullable=True,
)
_DURING = Argument("during", "varchar", "recording, or with `stages`: sleep, rem or nrem", "'recording'")
EVENTS = Argument("events", SPANS, "scored apneas and hypopneas")
_WINDOW = Argument(
    "window_s",
    "double[]",
    "a fixed start and end, in seconds from an event's end; else the night's own response gives them",
    "null",
    nullable=True,
)

_FALL = doubles("onset_s", "nadir_s", "end_s", "depth_pct", "nadir_spo2")
_RESPONSE = doubles("area_pre_event", "area_record", "area_fixed", "drop_pct")
_DESATURATIONS = f"struct({_FALL}, area_pct_min double)[]"
_INDICES = doubles(
    *(
        index.format(period)
        for period in ("", "_sleep", "_rem", "_nrem")
        for index in ("valid_spo2{}_hours", "mean_spo2{}", "min_spo2{}", "odi3{}", "odi4{}", "t90{}_pct")
    ),
    "spo2_artefact_pct",
    "hb_detected",
    "hb_detected_sleep",
    "desat_nadir_median",
    "desat_prsa_upslope_median",
    "desat_fall_recovery_ratio_median",
)
_MARKERS = ("nadir_median", "prsa_upslope_median", "ratio_geomean")
_FURTHER_INDICES = doubles(
    "odi2",
    "odi3_supine",
    "odi3_non_supine",
    "odi3_smoothed",
    "spo2_reversals_per_min",
    "t90_min",
    "t88_pct",
    "t85_pct",
    "t80_pct",
    "delta_index",
    "desat_depth_mean_pct",
    "desat_duration_mean_s",
    "desat_fall_slope_mean",
    "desat_recovery_slope_mean",
    "desaturation_severity_pct",
    "recovery_index",
    "recovery_severity_pct",
    "desat_ratio_geomean",
    *(f"desat_{marker}_{period}" for period in ("rem", "nrem") for marker in _MARKERS),
)

FUNCTIONS = (
    SqlFunction(
        "clean_spo2",
        (
            _SAMPLES,
            _RATE,
            Argument("status", "double[]", "the oximeter's status channel", "null", nullable=True),
            Argument("status_rate_hz", "double", "its rate, if not `rate_hz`", "null", nullable=True),
            Argument("lowest_pct", "double", "lower values are artefact", "50"),
            Argument("worst_status", "integer", "higher status codes are artefact", "1"),
            Argument("edge_step_pct", "double", "a steeper dip beside a gap is part of the gap", "4"),
            Argument("artefacts", SPANS, "stretches that a scorer marked", "null", nullable=True),
        ),
        "double[]",
        "SpO2 in percent at 1 Hz. Seconds that are out of range, flagged by the oximeter or marked are NULL.",
        "select clean_spo2([96, 0, 127, 55], 0.5)",
        "udfs.oximetry.cleaning:clean_spo2",
    ),
    SqlFunction(
        "resample_1hz",
        (_SAMPLES, _RATE),
        "double[]",
        "Any signal at 1 Hz, uncleaned: each second's lower median, or a slower signal's latest sample.",
        "select recording_id, resample_1hz(samples, rate_hz)[1:5] from signals where signal = 'spo2' limit 3",
        "udfs.oximetry.cleaning:resample_1hz",
    ),
    SqlFunction(
        "find_desaturations",
        (_SPO2, _THRESHOLD, _REVERSAL, _LONGEST_FALL, _LONGEST_RECOVERY, _BRIDGE),
        _DESATURATIONS,
        "Each fall from peak to nadir in SpO2 rounded to whole percents, with times in seconds and the area "
        "under its starting level in %·min. None spans a gap that is too long to bridge.",
        "select recording_id, unnest(find_desaturations(spo2, 3), recursive := true) from oximetry limit 5",
        "udfs.oximetry.desaturations:find_desaturations",
    ),
    SqlFunction(
        "odi",
        (_SPO2, _THRESHOLD, _STAGES, _DURING, _REVERSAL, _LONGEST_FALL, _BRIDGE),
        "double",
        "Oxygen desaturation index: desaturations per hour of valid or bridged SpO2. NULL without any.",
        "select recording_id, odi(spo2, 4), odi(spo2, 2, stages, 'rem') from oximetry limit 3",
        "udfs.oximetry.indices:odi",
    ),
    SqlFunction(
        "percent_below",
        (_SPO2, Argument("threshold_pct", "double", "90 gives T90", "90"), _STAGES, _DURING),
        "double",
        "Percent of valid time with rounded SpO2 strictly under the threshold. NULL without valid time.",
        "select recording_id, percent_below(spo2, 88, stages, 'sleep') from oximetry limit 3",
        "udfs.oximetry.indices:percent_below",
    ),
    SqlFunction(
        "desaturation_shapes",
        (_SPO2, _DEEPER_THAN, _HALF_WIDTH, _LONGEST_FALL, _LONGEST_RECOVERY, _BRIDGE),
        f"struct({_FALL}, prsa_upslope double, fall_recovery_ratio double)[]",
        "After Deviaene et al. 2020: each fall in the 3-second moving average, with its nadir in percent, "
        "the PRSA upslope of the 5 minutes around it in %/s, and its depth over that of the recovery.",
        "select recording_id, unnest(desaturation_shapes(spo2), recursive := true) from oximetry limit 5",
        "udfs.oximetry.shapes:desaturation_shapes",
    ),
    SqlFunction(
        "oximetry_indices",
        (
            _SPO2,
            _STAGES,
            Argument(
                "desaturation_pct", "double", "the least fall to list and to count in `hb_detected`", "3"
            ),
            _REVERSAL,
            _LONGEST_FALL,
            _LONGEST_RECOVERY,
            _DEEPER_THAN,
            _HALF_WIDTH,
            _BRIDGE,
            Argument(
                "positions",
                'struct(onset_s double, duration_s double, "position" varchar)[]',
                "runs of one body position",
                "null",
                nullable=True,
            ),
            Argument("least_state_min", "double", "the least minutes in a position for its ODI", "10"),
            Argument(
                "severity_includes_recovery", "boolean", "whether severity runs past the nadir", "false"
            ),
        ),
        f"struct({_INDICES}, desaturations {_DESATURATIONS}, {_FURTHER_INDICES})",
        "A night's saturation, ODIs, times under a threshold and measures of its falls, with the "
        "names, units and NULLs of those columns in `recording_features`, and its desaturations.",
        "select recording_id, oximetry_indices(spo2, stages).odi3_rem from oximetry limit 3",
        "udfs.oximetry.indices:oximetry_indices",
    ),
    SqlFunction(
        "hypoxic_burden",
        (
            _SPO2,
            EVENTS,
            _STAGES,
            _WINDOW,
            Argument("drop_lag_s", "integer", "how long after an event its fall may reach the nadir", "30"),
            _BRIDGE,
        ),
        f"struct({doubles('hb_pre_event', 'hb_record', 'hb_fixed', 'hb_record_baseline_spo2')}, "
        f"{doubles('hb_window_start_s', 'hb_window_end_s')}, hb_window_source varchar, "
        f"event_responses struct({_RESPONSE})[], redta_pct_h double)",
        "Hypoxic burden under He et al.'s three baselines, in %·min per hour of sleep; NULL without sleep or "
        "without a measurable event. `event_responses` holds each event's areas (%·min) and fall (points); "
        "`redta_pct_h` is the area under 100 % after the events, in %·h.",
        "select hypoxic_burden(spo2, respiratory_events, stages).hb_record from oximetry limit 3",
        "udfs.oximetry.burden:hypoxic_burden",
    ),
    SqlFunction(
        "event_response",
        (_SPO2, EVENTS, _WINDOW),
        "struct(time_s double[], mean_spo2 double[], smoothed_spo2 double[], window_start_s double, "
        "window_end_s double, window_source varchar, "
        f"{doubles('pre_event_baseline', 'record_baseline', 'fixed_baseline')})",
        "Mean SpO2 from 120 s before to 120 s after the events' ends, with hypoxic burden's window and three "
        "baselines (the pre-event one as a mean over events). NULL where no event has SpO2 around it.",
        "select recording_id, event_response(spo2, respiratory_events).window_end_s from oximetry limit 3",
        "udfs.oximetry.burden:event_response",
    ),
)
