"""The pulse functions of SQL."""

from dataclasses import replace

from udfs.oximetry.functions import EVENTS
from udfs.spec import Argument, SqlFunction
from udfs.sql_types import doubles

_INDICES = doubles(
    "mean_pulse_bpm",
    "min_pulse_bpm",
    "max_pulse_bpm",
    "pulse_rise_index",
    "heart_rate_response_bpm",
    "response_over_mean_bpm",
)
_RESULT = f"struct({_INDICES}, event_responses_bpm double[])"
_RECORDED = (
    Argument("samples", "double[]", "the pulse rate as recorded, in beats a minute"),
    Argument("rate_hz", "double", "samples a second"),
    Argument("status", "double[]", "the oximeter's status channel", "null", nullable=True),
    Argument("status_rate_hz", "double", "its rate, if not `rate_hz`", "null", nullable=True),
    Argument("worst_status", "integer", "higher status codes are artefact", "1"),
)
_MEASURING = (
    replace(EVENTS, default="null", nullable=True),
    Argument("rise_bpm", "double", "the least rise that counts", "6"),
    Argument("longest_rise_s", "integer", "the time within which it must rise that far", "30"),
    Argument("longest_bridge_s", "integer", "gaps up to this long are bridged", "5"),
)

FUNCTIONS = (
    SqlFunction(
        "clean_pulse",
        _RECORDED,
        "double[]",
        "Pulse rate at 1 Hz. Seconds under 25 or over 240 a minute, or that the oximeter flagged, are NULL.",
        "select clean_pulse([61, 0, 255, 64], 1)",
        "udfs.pulse.rate:clean_pulse",
    ),
    SqlFunction(
        "pulse_from_beats",
        (
            Argument("beat_times_s", "double[]", "beat times in seconds, in order"),
            Argument("rr_s", "double[]", "the interval that ends at each beat"),
            Argument("tolerance_pct", "double", "how far an interval may lie from those around it", "20"),
        ),
        "double[]",
        "Heart rate at 1 Hz, in beats a minute. NULL across an unusable, missed or ectopic beat.",
        "select pulse_from_beats([1, 2, 3, 4], [null, 1, 1, 1])",
        "udfs.pulse.rate:pulse_from_beats",
    ),
    SqlFunction(
        "pulse_indices",
        (Argument("pulse", "double[]", "beats a minute at 1 Hz, with gaps as NULL"), *_MEASURING),
        _RESULT,
        "The pulse columns of `recording_features`, and each event's heart-rate response. "
        "`response_over_mean_bpm` takes the mean around an event as its baseline, as Luna's DHR_MEAN_BL "
        "does. NULL without a valid second.",
        "select pulse_indices([60, 60, 60, 70, 70, 70, 60, 60, 60]).max_pulse_bpm",
        "udfs.pulse.indices:pulse_indices",
    ),
    SqlFunction(
        "recorded_pulse_indices",
        (*_RECORDED, *_MEASURING),
        _RESULT,
        "`pulse_indices` of `clean_pulse`. As one call it is quicker.",
        "select recorded_pulse_indices([61, 0, 255, 64], 1).mean_pulse_bpm",
        "udfs.pulse.indices:recorded_pulse_indices",
    ),
)
