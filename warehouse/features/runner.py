"""Runs `features/*.sql` on the nights whose data, settings or code changed, a batch at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import duckdb

from warehouse import console, engine
from warehouse.errors import ApneadbError
from warehouse.features import store as feature_store
from warehouse.features.batch import FEATURE_SQL, Batch, Feature, run_batch
from warehouse.jobs.parallel import run_jobs
from warehouse.lake import state as lake_state
from warehouse.lake.state import LakeNight
from warehouse.workspace import Workspace

# The most nights in a batch, and the bytes of lake files that end one: they bound memory on long recordings.
_BATCH_NIGHTS, _BATCH_BYTES = 128, 32 << 20
# These rows are large, and an ECG's spectra take a hundred times its file.
_ON_DEMAND_LIMITS = (8, 2 << 20)
# No night causes these, so halving the batch would only hide them.
_FAULTS_OF_THE_SQL = (duckdb.BinderException, duckdb.CatalogException, duckdb.ParserException)


@dataclass
class FeatureRun:
    nights: list[LakeNight]  # all of the lake's, checked
    computed: dict[str, set[str]] = field(default_factory=dict)  # feature name to recording ids
    failures: dict[str, str] = field(default_factory=dict)  # recording id to cause


def standard_features() -> list[str]:
    return sorted(path.stem for path in FEATURE_SQL.glob("*.sql"))


def compute_features(
    workspace: Workspace,
    names: Sequence[str],
    recording_ids: Iterable[str] | None = None,
    *,
    nights: list[LakeNight] | None = None,
    scheduler: str | None = None,
    processes: int | None = None,
) -> FeatureRun:
    """Bring the named features up to date, for all nights or those given. A night fails alone."""
    with workspace.writing():
        nights = lake_state.list_nights(workspace) if nights is None else nights
        wanted = {night.recording_id for night in nights} if recording_ids is None else set(recording_ids)
        features = [Feature.load(name, workspace) for name in names]
        current = _keep_current(workspace, features, nights)
        # A worker checks the files that it reads anyway. Those with rows already are checked here.
        unread = {night.recording_id for night in nights}.difference(*current.values())
        run = FeatureRun(lake_state.checked(workspace, nights, later=unread))
        if any(old.fingerprint != new.fingerprint for old, new in zip(nights, run.nights, strict=True)):
            current = _keep_current(workspace, features, run.nights)
        batches = _plan(workspace, features, [n for n in run.nights if n.recording_id in wanted], current)
        # One night's few batches take less time than starting the workers would.
        processes = 1 if sum(map(_work, batches)) <= 4 * len(names) else processes
        with console.progress("Features", sum(map(_work, batches))) as advance:
            # At least once, so that a wrong scheduler address is reported even with nothing to do.
            while True:
                outcomes = run_jobs(run_batch, batches, workspace, scheduler=scheduler, processes=processes)
                batches = []
                for batch, outcome in outcomes:
                    if isinstance(outcome, _FAULTS_OF_THE_SQL):
                        raise outcome
                    if isinstance(outcome, Exception) and _work(batch) > 1 and not _is_disk_fault(outcome):
                        batches += _split(batch, workspace)
                    else:
                        _record(run, batch, outcome)
                        advance(_work(batch))
                if not batches:
                    break
        for feature in features:
            _tidy(workspace, feature)
        run.nights = lake_state.checked(workspace, run.nights, sound=set().union(*run.computed.values()))
        return run


def _work(batch: Batch) -> int:
    return len(batch.nights) * len(batch.features)


def _keep_current(
    workspace: Workspace, features: list[Feature], nights: list[LakeNight]
) -> dict[str, set[str]]:
    current = {}
    with engine.in_memory() as connection:
        for feature in features:
            folder = workspace.features / feature.name
            folder.mkdir(parents=True, exist_ok=True)
            keys = {night.recording_id: feature.key(night) for night in nights}
            current[feature.name] = feature_store.keep_current(connection, folder, keys)
    return current


def _plan(
    workspace: Workspace, features: list[Feature], nights: list[LakeNight], current: dict[str, set[str]]
) -> list[Batch]:
    """A night's stale features go in one batch, so that one worker reads its file."""
    waiting: dict[tuple[str, ...], list[LakeNight]] = defaultdict(list)
    for night in nights:
        if stale := tuple(name for name, done in current.items() if night.recording_id not in done):
            waiting[stale].append(night)
    batches: list[Batch] = []
    for stale, members in waiting.items():
        together = tuple(feature for feature in features if feature.name in stale)
        for chunk in _chunks(members, together):
            # On a first run the workers then compile different kernels, and share the results.
            order = together[::-1] if len(batches) % 2 else together
            batches.append(Batch.of(order, chunk, workspace.features))
    return batches


def _chunks(nights: list[LakeNight], features: tuple[Feature, ...]) -> Iterator[tuple[LakeNight, ...]]:
    is_on_demand = any("/" in feature.name for feature in features)
    most, most_bytes = _ON_DEMAND_LIMITS if is_on_demand else (_BATCH_NIGHTS, _BATCH_BYTES)
    chunk: list[LakeNight] = []
    size = 0
    for night in nights:
        if night.fingerprint is None:
            yield (night,)
            continue
        chunk.append(night)
        size += night.size
        if len(chunk) == most or size >= most_bytes:
            yield tuple(chunk)
            chunk, size = [], 0
    if chunk:
        yield tuple(chunk)


def _split(batch: Batch, workspace: Workspace) -> list[Batch]:
    """Halve a failed batch until one feature of one night is left."""
    for part in batch.parts:
        part.unlink(missing_ok=True)
    if middle := len(batch.nights) // 2:
        halves = (batch.nights[:middle], batch.nights[middle:])
        return [Batch.of(batch.features, nights, workspace.features) for nights in halves]
    return [Batch.of((feature,), batch.nights, workspace.features) for feature in batch.features]


def _record(run: FeatureRun, batch: Batch, outcome: Exception | None) -> None:
    if outcome is None:
        for feature in batch.features:
            run.computed.setdefault(feature.name, set()).update(night.recording_id for night in batch.nights)
        return
    if _is_disk_fault(outcome):
        raise ApneadbError(
            f"{batch.parts[0].parent} could not be written: {outcome}. Free some space, or check the "
            "folder's permissions, and build again; finished nights are kept."
        ) from outcome
    cause = (str(outcome).splitlines() or [type(outcome).__name__])[0]
    cause = cause.rpartition("while executing the UDF: ")[2].rstrip(".")
    if not isinstance(outcome, ApneadbError):
        cause = f"{batch.features[0].name} failed: {cause}. Check its files and the settings in apneadb.toml"
    run_batch(batch, error=cause)
    night = batch.nights[0].recording_id
    run.failures[night] = min(cause, run.failures.get(night, cause))


def _is_disk_fault(error: Exception) -> bool:
    return isinstance(error, OSError) or (isinstance(error, duckdb.IOException) and ".partial" in str(error))


def _tidy(workspace: Workspace, feature: Feature) -> None:
    folder = workspace.features / feature.name
    feature_store.compact(folder)
    if not feature_store.parts(folder):
        # An empty part gives readers the columns.
        run_batch(Batch.of((feature,), (), workspace.features))
