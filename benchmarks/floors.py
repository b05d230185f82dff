"""The parts of a command that no tuning around them would remove, each timed alone on one core."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from pyarrow import parquet
from scipy import fft

import warehouse
from benchmarks.harness import best_seconds
from benchmarks.running import cost_of
from ingest import lake
from udfs.complexity.dynamics import spo2_dynamics
from udfs.oximetry.indices import oximetry_indices
from udfs.wavelets.bands import LEVELS, RATE_HZ
from warehouse.lake import stream
from warehouse.simulation.cohort import write_cohort

_NIGHTS, _COHORT_NIGHTS = 128, 8444
_MINUTES = 196 * 420  # about as many as the topic `minutes` has
_LOAD = "import duckdb, numba, pyarrow, typer; duckdb.connect().sql('select 1').to_arrow_table()"
_DRAW = """
import io, matplotlib.figure
figure = matplotlib.figure.Figure(figsize=(12, 12))
figure.subplots(6)
figure.savefig(io.BytesIO(), format="png", dpi=150)
"""

Timings = Iterator[tuple[str, float]]


def floors(scratch: Path) -> Timings:
    yield "Python, with DuckDB, Arrow and numba loaded, and `select 1`", _process_seconds(_LOAD)
    yield "The same, and an empty picture from matplotlib", _process_seconds(_LOAD + _DRAW)
    for work, seconds in _oximetry_night(scratch):
        yield f"{work}, {_COHORT_NIGHTS:,} nights", seconds * _COHORT_NIGHTS
    components = np.random.default_rng(0).normal(size=(LEVELS + 2, 60 * RATE_HZ)).astype(np.float32)
    yield "SciPy's Fourier transforms for 196 nights' spectra", _MINUTES * _each(fft.rfft, [components] * 200)


def _oximetry_night(scratch: Path) -> Timings:
    source, workspace = scratch / "source", scratch / "workspace"
    write_cohort(source, _NIGHTS, 0, 0)
    warehouse.ingest([source], "simulated", workspace=workspace)
    files = list(lake.list_nights(workspace / "lake").values())
    tables = [parquet.ParquetFile(file).read() for file in files]
    with warehouse.connect(workspace) as connection:
        nights = [np.array(row[0], float) for row in connection.sql("select spo2 from oximetry").fetchall()]

    def compute(spo2: np.ndarray) -> None:
        oximetry_indices(spo2, None, 3.0, 2.0, 120, 120, 2.0, 5, 5)  # the default settings
        spo2_dynamics(spo2, 1, 0.25, 0.25, 512, 10, 0.014, 0.033)

    yield "Parsing the XML", _each(ElementTree.parse, list(source.rglob("*.xml")))
    yield "Encoding the Parquet", _each(lambda table: lake.sealed_parquet(table, {}), tables)
    yield "Decoding it", best_seconds(lambda: stream.without_waveforms(files).read_all()) / len(files)
    yield "The SpO2 features, called with no SQL", _each(compute, nights)


def _each(work: Callable[[Any], object], inputs: Sequence[Any]) -> float:
    return best_seconds(lambda: sum(work(each) is None for each in inputs)) / len(inputs)


def _process_seconds(code: str) -> float:
    return min(cost_of([sys.executable, "-c", code], dict(os.environ)).seconds for _ in range(5))
