"""The stage and position in which each event lies. DuckDB's ASOF joins and list lambdas are slower."""

import numpy as np

from udfs.oximetry.series import Floats, Rows

_ANCHORS = ("onset", "end")
_MOMENT_S = 1e-6


def place_events(
    events: Rows,
    stages: Rows | None,
    sleep: Rows | None,
    positions: Rows | None,
    arousals_s: Floats | None,
    anchor: str,
) -> dict[str, Floats]:
    """Places count from 1, and NaN is none. A run holds its onset but not its end."""
    if anchor not in _ANCHORS:
        raise ValueError(f"anchor is {anchor!r}, but must be one of {', '.join(_ANCHORS)}")
    onsets = events["onset_s"]
    ends = onsets + events["duration_s"]
    places, starts, stops = _in_order(sleep)
    met = starts.searchsorted(ends) - 1 if anchor == "end" else stops.searchsorted(onsets, "right")
    met = np.minimum(met, len(places) - 1)
    start = starts[met]
    met[~((onsets < stops[met]) & ((start < ends) | (start <= onsets)))] = -1
    counted_s = np.fmin(ends, stops[met]) - _MOMENT_S if anchor == "end" else np.fmax(onsets, starts[met])
    arousals = np.append(() if arousals_s is None else np.sort(arousals_s), np.nan)
    return {
        "stage_places": _places_at(onsets, stages),
        "sleep_places": places[met],
        "position_places": _places_at(counted_s, positions),
        "next_arousals_s": arousals[arousals.searchsorted(onsets)],
    }


def _places_at(moments: Floats, runs: Rows | None) -> Floats:
    places, starts, stops = _in_order(runs)
    latest = starts.searchsorted(moments, "right") - 1
    return np.where(moments < stops[latest], places[latest], np.nan)


def _in_order(runs: Rows | None) -> Floats:
    """Rows of places, onsets and ends. A last column of NaN stands for no run, before or after the others."""
    table = np.full((3, 1 if runs is None else len(runs["onset_s"]) + 1), np.nan)
    if runs is not None:
        order = runs["onset_s"].argsort(kind="stable")
        table[0, :-1], table[1, :-1] = order + 1, runs["onset_s"][order]
        table[2, :-1] = table[1, :-1] + runs["duration_s"][order]
    return table
