import shutil

import duckdb
import pyarrow as pa
import pytest

from ingest import lake
from warehouse.features import store as feature_store
from warehouse.features.runner import compute_features, standard_features
from warehouse.workspace import Workspace

FIRST = "small/shhs1-900001"


@pytest.fixture
def folder(small_workspace, copy_of):
    return copy_of(small_workspace)


def compute(folder):
    return compute_features(Workspace.open(folder), standard_features(), processes=1)


def stored(folder, name="oximetry"):
    return duckdb.sql(f"from {feature_store.feature_scan(Workspace(folder), name)} order by 1").fetchall()


def test_a_copied_workspace_has_nothing_to_compute(folder):
    assert compute(folder).computed == {}


@pytest.mark.parametrize(
    ("setting", "features"),
    [
        ("[oximetry]\ndesaturation_pct = 4", {"oximetry"}),
        ("[oximetry]\nlowest_pct = 60", {"oximetry", "burden", "oximetry_dynamics"}),
        ("[oximetry]\nworst_status = 2", {"oximetry", "burden", "oximetry_dynamics", "pulse"}),
        ("[pulse]\nrise_bpm = 8", {"pulse", "heart"}),
        ("[quality]\nmin_sleep_hours = 1", set()),
    ],
)
def test_a_setting_recomputes_only_what_reads_it(folder, setting, features):
    (folder / "apneadb.toml").write_text(f"format_version = 1\n{setting}\n")
    assert compute(folder).computed.keys() == features


def test_only_a_changed_night_is_computed_again(folder):
    nights = lake.list_nights(folder / "lake")
    shutil.copyfile(nights["small/shhs1-900002"], nights[FIRST])
    assert set().union(*compute(folder).computed.values()) == {FIRST}
    first, second, *others = stored(folder)
    assert first[1:] == second[1:]
    assert len(others) == 3


def test_damaged_or_deleted_features_are_made_again(folder):
    before = stored(folder), stored(folder, "burden")
    feature_store.parts(folder / "features/oximetry")[0].write_bytes(b"PAR1 half a file")
    shutil.rmtree(folder / "features/burden")
    assert compute(folder).computed.keys() == {"oximetry", "burden"}
    assert (stored(folder), stored(folder, "burden")) == before


def test_a_night_that_raises_fails_alone(folder):
    healthy = stored(folder)
    shutil.rmtree(folder / "features")
    # Intact as a file, but not a night.
    table = pa.table({"spo2": [["ninety"]], "spo2_rate_hz": [1.0]})
    lake.write_table(lake.night_path(folder / "lake", "small", "zzz"), table)
    assert list(compute(folder).failures) == ["small/zzz"]
    assert stored(folder)[:-1] == healthy


def test_many_small_parts_are_merged_without_loss(tmp_path):
    for number in range(20):
        query = f"select '{number}' as recording_id, 'key' as feature_key"
        feature_store.write_part(duckdb.connect(), query, feature_store.new_part(tmp_path))
    feature_store.compact(tmp_path)
    keys = {str(number): "key" for number in range(20)}
    assert len(feature_store.parts(tmp_path)) == 1
    assert feature_store.keep_current(duckdb.connect(), tmp_path, keys) == keys.keys()
