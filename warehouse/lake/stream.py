"""The lake's nights read by Arrow, several at a time.

DuckDB passes each file's one row through a query alone, and pays for every column and call each time.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa
from pyarrow import parquet

from ingest.lake.schema import NIGHT, WAVEFORMS
from udfs.arrow import from_rows

_READ = [name for name in NIGHT.names if name not in (*WAVEFORMS.values(), "kept_channels")]
_NAMES = ("recording_id", "cohort", "record_name")
_SCHEMA = pa.schema([*((name, pa.string()) for name in _NAMES), *NIGHT])
# Enough to spread the cost of a call, and few enough to stay in the processor's cache.
_NIGHTS_TOGETHER = 8
_BYTES_TOGETHER = 16 << 20  # once decoded: a small file can hold a night at 200 Hz


def without_waveforms(paths: Sequence[Path]) -> pa.RecordBatchReader:
    """The rows of `nights`, with NULL for the waveforms, to be read once."""
    return pa.RecordBatchReader.from_batches(_SCHEMA, _groups(paths))


def _groups(paths: Sequence[Path]) -> Iterator[pa.RecordBatch]:
    waiting: dict[Path, pa.Table] = {}
    size = 0
    for path in paths:
        with parquet.ParquetFile(path, pre_buffer=False) as file:
            waiting[path] = file.read(_READ, use_threads=False)
        size += waiting[path].get_total_buffer_size()
        if len(waiting) == _NIGHTS_TOGETHER or size >= _BYTES_TOGETHER or path == paths[-1]:
            yield _together(waiting)
            waiting, size = {}, 0


def _together(nights: dict[Path, pa.Table]) -> pa.RecordBatch:
    rows = pa.concat_tables(nights.values(), promote_options="default").combine_chunks()
    columns = {name: column.chunk(0) for name, column in zip(rows.column_names, rows.columns, strict=True)}
    partitions = [[unquote(part.partition("=")[2]) for part in path.parts[-3:-1]] for path in nights]
    names = zip(*(("/".join(pair), *pair) for pair in partitions), strict=True)
    columns |= {name: from_rows(values, pa.string()) for name, values in zip(_NAMES, names, strict=True)}
    arrays = [columns[f.name] if f.name in columns else pa.nulls(len(rows), f.type) for f in _SCHEMA]
    return pa.RecordBatch.from_arrays(arrays, schema=_SCHEMA)
