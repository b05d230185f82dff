"""Letting the queries of one connection share a single reading and cleaning of each night."""

from collections.abc import Sequence
from pathlib import Path

import duckdb

from ingest.options import BREATHING
from warehouse.lake import scan as lake_scan
from warehouse.lake.views import Needs, create_views
from warehouse.sqltext import file_pattern

_NIGHTS_A_CALL = 16  # of a feature's functions
# The views that read waveforms, and whether a night gives them any row.
_WAVEFORM_VIEWS = {
    "night_beats": "ecg_rate_hz is not null or supplied_beats_s is not null",
    "night_breaths": " or ".join(f"{role}_rate_hz is not null" for role in BREATHING),
}


def create_shared_views(connection: duckdb.DuckDBPyConnection, needs: Needs, paths: Sequence[Path]) -> None:
    """As `create_views` with temporary views, for nights that several queries will read.

    The pulse is measured as it is read, and not kept: only `nights` has it then.
    """
    files = f"[{', '.join(map(file_pattern, paths))}]" if paths else None
    if "cleaned_nights" not in needs.views:
        create_views(connection, needs, files, "temp view")
        return
    from warehouse.lake import stream

    views = dict(needs.views)
    connection.register("stored", stream.without_waveforms(paths))
    cleaned = connection.sql(f"""
        with annotated_nights as (
            with nights as (from stored), annotated_nights as ({views.pop("annotated_nights")})
            {views.get("night_pulses", "from annotated_nights")}
        )
        select * exclude (pulse) from ({views.pop("cleaned_nights")})
    """)
    connection.register("cleaned_nights", cleaned.to_arrow_table(_NIGHTS_A_CALL))
    connection.execute(f"""
        create temp table annotated_nights as select * exclude (spo2) from cleaned_nights;
        create temp view nights as from {lake_scan.nights(files)}
    """)
    for name, sql in views.items():
        connection.execute(f"create temp {_definition(connection, name, sql)}")


def _definition(connection: duckdb.DuckDBPyConnection, name: str, sql: str) -> str:
    if name == "night_pulses":  # measured while the nights were read
        return f"view {name} as from annotated_nights"
    if name in _WAVEFORM_VIEWS:
        if not connection.execute(f"select 1 from annotated_nights where {_WAVEFORM_VIEWS[name]}").fetchall():
            return f"table {name} as from ({sql}) limit 0"
        if name == "night_breaths":  # two features read it
            return f"table {name} as {sql}"
    return f"view {name} as {sql}"
