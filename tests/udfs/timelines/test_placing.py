from itertools import pairwise

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from udfs import registry

SLEEP = [(30, 30), (60, 30), (120, 30)]


@pytest.fixture(scope="module")
def place():
    with duckdb.connect() as connection:
        registry.register(connection, [f for f in registry.all_functions() if f.name == "place_events"])

        def call(events, stages=None, sleep=None, positions=None, arousals=None, anchor="onset"):
            spans = [
                runs and [{"onset_s": onset, "duration_s": length} for onset, length in runs]
                for runs in (events, stages, sleep, positions)
            ]
            query = "select place_events(?, ?, ?, ?, ?, ?)"
            return connection.execute(query, [*spans, arousals, anchor]).fetchone()[0]

        yield call


@st.composite
def runs(draw):
    """With gaps between some, and in any order."""
    edges = sorted(draw(st.sets(st.integers(0, 20), max_size=8)))
    spans = [(start, stop - start) for start, stop in pairwise(edges) if draw(st.integers(0, 3))]
    return draw(st.permutations(spans))


def place_at(moment, spans):
    return next(
        (place for place, (onset, length) in enumerate(spans, 1) if 0 <= moment - onset < length), None
    )


@given(
    st.lists(st.tuples(st.integers(-2, 22), st.integers(1, 8)), max_size=6),
    runs(),
    runs(),
    runs(),
    st.lists(st.integers(0, 20), max_size=4),
    st.sampled_from(["onset", "end"]),
)
def test_it_matches_a_walk_through_each_second(place, events, stages, sleep, positions, arousals, anchor):
    counted = []
    for onset, length in events:
        seconds = range(onset, onset + length)[:: 1 if anchor == "onset" else -1]
        counted.append(next((second for second in seconds if place_at(second, sleep)), seconds[0]))
    assert place(events, stages, sleep, positions, arousals, anchor) == {
        "stage_places": [place_at(onset, stages) for onset, _ in events],
        "sleep_places": [place_at(second, sleep) for second in counted],
        "position_places": [place_at(second, positions) for second in counted],
        "next_arousals_s": [min((at for at in arousals if at >= onset), default=None) for onset, _ in events],
    }


@pytest.mark.parametrize(
    ("anchor", "expected"), [("onset", [None, 1, 1, None, 2, 1]), ("end", [None, 1, 2, None, 3, 1])]
)
def test_an_event_must_reach_into_sleep(place, anchor, expected):
    events = [(10, 20), (10, 20.5), (50, 20), (90, 30), (80, 45), (40, 0)]
    assert place(events, sleep=SLEEP, anchor=anchor)["sleep_places"] == expected


@pytest.mark.parametrize("anchor", ["onset", "end"])
def test_what_is_unknown_has_no_place(place, anchor):
    assert list(place([(40, 10)], anchor=anchor).values()) == [[None]] * 4
    assert list(place([(None, 10)], SLEEP, SLEEP, SLEEP, [50], anchor).values()) == [[None]] * 4
    assert place([(40, 10), (500, 10)], [(None, 30), *SLEEP], anchor=anchor)["stage_places"] == [2, None]
    assert place(None, SLEEP) is None


def test_another_anchor_is_refused(place):
    with pytest.raises(duckdb.Error, match="must be one of onset, end"):
        place([(1, 1)], anchor="middle")
