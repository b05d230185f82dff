import duckdb
import numpy as np
import pytest

from udfs import registry


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as opened:
        registry.register(opened, [each for each in registry.all_functions() if each.name == "asof_places"])
        yield opened


def places(connection, moments, relation, times):
    return connection.execute("select asof_places(?, ?, ?)", [moments, relation, times]).fetchone()[0]


@pytest.mark.parametrize("relation", [">=", ">", "<=", "<"])
def test_it_matches_as_duckdbs_own_asof_join_does(connection, relation):
    random = np.random.default_rng(0)
    for size in (1, 2, 15):
        times, moments = random.permutation(30)[:size].tolist(), random.integers(-2, 33, 60).tolist()
        joined = connection.execute(
            f"""
            select place
            from unnest(?) with ordinality as asked (moment, turn)
            asof left join unnest(?) with ordinality as known (time, place) on moment {relation} time
            order by turn
            """,
            [moments, times],
        ).fetchall()
        assert places(connection, moments, relation, times) == [place for (place,) in joined]


def test_an_unknown_time_matches_nothing(connection):
    assert places(connection, [None, 5, 50], "<=", [None, 10]) == [None, 2, None]
    assert places(connection, [None, 5, 50], ">=", [None, 10]) == [None, None, 2]
    assert places(connection, [5], ">=", []) == [None]
    assert places(connection, [5], ">=", None) is None


def test_another_relation_is_refused(connection):
    with pytest.raises(duckdb.Error, match="must be one of >=, >, <=, <"):
        places(connection, [1], "=", [1])
