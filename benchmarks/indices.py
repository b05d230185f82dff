"""What the further indices (by stage and position, of events, of falls and of the pulse) add to a build.

They have no switch, so the features are run again with their work taken out. Two parts cannot be taken out,
and err in opposite directions: `scored_events` is left out whole, though older columns need some of it, and
their share of `sleep` and of dbt's work stays in.
"""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from unittest.mock import patch

import warehouse
from benchmarks.harness import Comparison, best_seconds
from warehouse.features import runner
from warehouse.features.batch import Batch, Feature, run_batch
from warehouse.lake import state as lake_state
from warehouse.lake import stream
from warehouse.simulation.cohort import write_cohort
from warehouse.workspace import Workspace

_BATCH_NIGHTS = 128
_TURNS = 101  # on a shared machine, the median of 21 still moves by 0.02
_GOAL = 1 / 1.15
_THEIR_FEATURES = ("pulse", "scored_events")
_FALL_MEASURES = (
    *(f"desat_{name}" for name in ("depth_mean_pct", "duration_mean_s", "fall_slope_mean")),
    *("desat_recovery_slope_mean", "desaturation_severity_pct", "recovery_index", "recovery_severity_pct"),
)
_THEIR_CALLS = {
    "udfs.oximetry.indices.fall_measures": dict.fromkeys(_FALL_MEASURES, 0.0),
    "udfs.oximetry.indices._odi3_by_posture": {},
    "udfs.oximetry.indices.delta_index": 0.0,
    "udfs.oximetry.jitter.smoothed_fall_count": 0,
    "udfs.oximetry.jitter.reversal_count": 0,
    "udfs.oximetry.burden._redta": 0.0,
}


def run(data: Path, nights: int = 1024) -> list[Comparison]:
    """Simulated oximetry nights with scoring, pulse and position, in one process."""
    with tempfile.TemporaryDirectory() as scratch:
        write_cohort(Path(scratch, "source"), nights, 0, 0)
        warehouse.ingest([Path(scratch, "source")], "simulated", workspace=Path(scratch, "workspace"))
        workspace = Workspace.open(Path(scratch, "workspace"))
        every = _batch(workspace, runner.standard_features(), Path(scratch))
        older = _batch(workspace, sorted({*runner.standard_features()} - {*_THEIR_FEATURES}), Path(scratch))
        turns = []
        for _ in range(_TURNS):
            with_s = best_seconds(lambda: run_batch(every), 1)
            with _left_out():
                turns.append((with_s, best_seconds(lambda: run_batch(older), 1)))
        build_s, batches_s = _timed_build(workspace)
    # Other load falls alike on the two halves of most turns, but not on all turns.
    kept = median(without_s / with_s for with_s, without_s in turns)
    with_s = median(with_s for with_s, _ in turns)
    without_s, added_s = kept * with_s, (1 - kept) * batches_s
    against = "the same without the further indices"
    return [
        Comparison(
            f"Features of {len(every.nights)} simulated nights", against, with_s, without_s, _GOAL, _GOAL
        ),
        Comparison(
            f"`build` of {nights:,}", f"{against}, by subtraction", build_s, build_s - added_s, _GOAL, _GOAL
        ),
    ]


def _timed_build(workspace: Workspace) -> tuple[float, float]:
    """The seconds of a whole build, and of its batches of features."""
    batches_s: list[float] = []
    with patch.object(
        runner, "run_batch", lambda job: batches_s.append(best_seconds(lambda: run_batch(job), 1))
    ):
        return best_seconds(lambda: warehouse.build(workspace.root, jobs=1), 1), sum(batches_s)


def _batch(workspace: Workspace, names: list[str], folder: Path) -> Batch:
    features = tuple(Feature.load(name, workspace) for name in names)
    nights = tuple(lake_state.read_nights(workspace)[:_BATCH_NIGHTS])
    return Batch(features, nights, tuple(folder / f"{name}.parquet" for name in names))


@contextmanager
def _left_out() -> Iterator[None]:
    unread = ("pulse", "position_codes")
    with ExitStack() as patches:
        patches.enter_context(patch.object(stream, "_READ", [c for c in stream._READ if c not in unread]))
        for name, result in _THEIR_CALLS.items():
            patches.enter_context(patch(name, lambda *_, result=result: result))
        yield
