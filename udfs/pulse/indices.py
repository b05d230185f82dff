"""A night's pulse indices."""

from typing import Any

import numpy as np

from udfs.checks import require_between
from udfs.oximetry.cleaning import bridge_gaps
from udfs.oximetry.desaturations import find_falls
from udfs.oximetry.response import Events
from udfs.oximetry.series import Floats, Rows, known_seconds, mean_of_known, per_hour
from udfs.pulse.rate import clean_pulse, median_of_five
from udfs.pulse.response import event_responses

_SLACK_BPM = 0.1  # files store a rise of 6 as 5.99


def pulse_indices(
    pulse: Floats, events: Rows | None, rise_bpm: float, longest_rise_s: int, longest_bridge_s: int
) -> dict[str, Any] | None:
    """None without a valid second. Extremes and rises come from a 5 s median, which a spike cannot move."""
    require_between("rise_bpm", rise_bpm, 1, 100)
    require_between("longest_rise_s", longest_rise_s, 1, 600)
    bridged = bridge_gaps(pulse, longest_bridge_s)
    seconds = known_seconds(bridged)
    if not seconds:
        return None
    steady = median_of_five(bridged)
    lowest, highest = np.fmin.reduce(steady), np.fmax.reduce(steady)
    mirrored = np.negative(steady, out=steady)
    rises = find_falls(mirrored, rise_bpm - _SLACK_BPM, rise_bpm / 2 - _SLACK_BPM, longest_rise_s, 1)[0]
    responses = np.full((2, 0 if events is None else len(events["onset_s"])), np.nan)
    if events is not None:
        scored = Events.within(events, len(pulse))
        responses[:, scored.positions] = event_responses(bridged, scored)
    return {
        "mean_pulse_bpm": mean_of_known(pulse),
        "min_pulse_bpm": lowest,
        "max_pulse_bpm": highest,
        "pulse_rise_index": per_hour(len(rises), seconds),
        "heart_rate_response_bpm": mean_of_known(responses[0]),
        "response_over_mean_bpm": mean_of_known(responses[1]),
        "event_responses_bpm": responses[0],
    }


def recorded_pulse_indices(
    samples: Floats,
    rate_hz: float,
    status: Floats | None,
    status_rate_hz: float | None,
    worst_status: int,
    events: Rows | None,
    rise_bpm: float,
    longest_rise_s: int,
    longest_bridge_s: int,
) -> dict[str, Any] | None:
    pulse = clean_pulse(samples, rate_hz, status, status_rate_hz, worst_status)
    return pulse_indices(pulse, events, rise_bpm, longest_rise_s, longest_bridge_s)
