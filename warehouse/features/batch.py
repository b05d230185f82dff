"""One job of the feature runner: some features of some nights, from the lake to Parquet."""

from dataclasses import dataclass
from pathlib import Path

import duckdb

from udfs import registry
from warehouse import engine
from warehouse.errors import ApneadbError
from warehouse.features import store as feature_store
from warehouse.lake import views as lake_views
from warehouse.lake.sharing import create_shared_views
from warehouse.lake.state import LakeNight, fingerprint
from warehouse.sqltext import literal
from warehouse.workspace import Workspace
from warehouse.workspace.digests import code_digest, digest

FEATURE_SQL = Path(__file__).parent / "sql"

_DAMAGED = "its file in the lake is damaged. Run `apneadb ingest` on its source files again"


@dataclass(frozen=True)
class Feature:
    name: str
    sql: str
    needs: lake_views.Needs
    version: str

    @classmethod
    def load(cls, name: str, workspace: Workspace) -> "Feature":
        sql = lake_views.read_sql(FEATURE_SQL / f"{name}.sql", workspace.settings)
        needs = lake_views.needs_of(sql, workspace.settings)
        # The SQL has its settings written in, so it changes with those it uses and no others.
        version = digest([sql, *needs.views.values(), code_digest("udfs") if needs.functions else ""])
        return cls(name, sql, needs, version)

    def key(self, night: LakeNight) -> str:
        return f"{self.version}{night.fingerprint}"


@dataclass(frozen=True)
class Batch:
    features: tuple[Feature, ...]
    nights: tuple[LakeNight, ...]
    parts: tuple[Path, ...]  # one for each feature

    @classmethod
    def of(cls, features: tuple[Feature, ...], nights: tuple[LakeNight, ...], store: Path) -> "Batch":
        return cls(
            features, nights, tuple(feature_store.new_part(store / feature.name) for feature in features)
        )


def run_batch(batch: Batch, error: str | None = None) -> None:
    """Write each feature's part, with a row for every night. With `error`, the rows say only that."""
    if error is None and any(map(_is_damaged, batch.nights)):
        raise ApneadbError(_DAMAGED)
    needs = lake_views.Needs.of_all(feature.needs for feature in batch.features)
    # An idle thread of DuckDB's hands the heap back to the system, and the next night must fetch it again.
    with engine.in_memory(threads=1, async_threads=0, temp_directory="") as connection:
        registry.register(connection, needs.functions)
        create_shared_views(connection, needs, [] if error else [night.path for night in batch.nights])
        _list_nights(connection, batch.nights)
        for feature, part in zip(batch.features, batch.parts, strict=True):
            feature_store.write_part(connection, _keyed_rows(feature, error), part)


def _is_damaged(night: LakeNight) -> bool:
    return night.fingerprint is None or not (night.is_checked or fingerprint(night.path) == night.fingerprint)


def _list_nights(connection: duckdb.DuckDBPyConnection, nights: tuple[LakeNight, ...]) -> None:
    """Once, because DuckDB is slow to plan a long list."""
    pairs = ", ".join(
        f"[{literal(night.recording_id)}, {literal(str(night.fingerprint))}]" for night in nights
    )
    connection.execute(f"""
        create temp table batch as
        select pair[1] as recording_id, pair[2] as fingerprint
        from unnest([{pairs}]::varchar[][]) as pairs (pair)
    """)


def _keyed_rows(feature: Feature, error: str | None) -> str:
    """Each row's key is `Feature.key`. A failed row has none, so the next build tries it again."""
    return f"""
        select batch.recording_id,
            {"null::varchar" if error else f"{literal(feature.version)} || batch.fingerprint"} as feature_key,
            {literal(error) if error else "null"}::varchar as feature_error,
            computed.* exclude (recording_id)
        from (
            {feature.sql}
        ) as computed
        right join batch using (recording_id)
    """
