"""Whole commands, as a user runs them. Each topic yields the rows of a table, the header first."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from benchmarks.floors import floors
from benchmarks.running import RELEASE, ROOT, Cost, Program, cost_of, unpack
from benchmarks.shhs_shaped import write_download
from warehouse.simulation.cohort import PlannedNight, write_cohort, write_night

_SHHS_PEOPLE, _SHHS_SECOND_VISITS = 5793, 2651
_MB = 1e6
_AGAINST_RELEASE = ["Work", "0.1.0, s", "Now, s", "Ratio", "Peak MB"]
_NOW = Program(ROOT)

Rows = Iterator[Sequence[object]]


class Commands:
    def __init__(self, data: Path, scratch: Path) -> None:
        self._data, self._scratch = data, scratch

    def small(self) -> Rows:
        yield _AGAINST_RELEASE
        yield from self._compared(self._small)

    def cohort(self) -> Rows:
        yield _AGAINST_RELEASE
        yield from self._compared(self._cohort)

    def minutes(self) -> Rows:
        yield _AGAINST_RELEASE
        yield from self._compared(self._minutes)

    def demo(self) -> Rows:
        yield _AGAINST_RELEASE
        yield from self._compared(self._demo)

    def predict(self) -> Rows:
        """HuGCDN's nights, some of them under two names."""
        source, workspace = self._folder("hundred"), self._scratch / "predicted"
        nights = sorted((self._data / "hugcdn").glob("*.edf"))
        for number in range(100):
            shutil.copyfile(nights[number % len(nights)], source / f"night{number}.edf")
        _NOW.ingest_and_build(source, workspace)
        _NOW.run("predict", "open-spo2", "--where", "record_name = 'night0'", "-w", workspace)
        cost = _NOW.run("predict", "open-spo2", "-w", workspace)
        yield ["Work", "Seconds", "Peak MB"]
        yield ["`predict open-spo2`, 100 real nights", round(cost.seconds, 1), round(cost.peak_bytes / _MB)]

    def floors(self) -> Rows:
        yield ["Work", "Seconds"]
        for work, seconds in floors(self._folder("floors")):
            yield [work, f"{seconds:.2g}"]

    def growth(self) -> Rows:
        """The smaller cohort is part of the larger."""
        yield ["Nights", "Ingest, s", "Build, s", "Peak MB", "Lake, MB", "Warehouse, MB"]
        for nights in (1_000, 10_000):
            yield [f"{nights:,} of oximetry", *self._stored(self._linked(nights))]
        for nights in (30, 300):
            source = write_download(self._data, self._folder("download"), nights)
            yield [f"{nights:,} shaped like SHHS's", *self._stored(source)]

    def _compared(self, measure: Callable[[Program, Path], dict[str, Cost]]) -> Rows:
        then, now = (measure(program, self._folder("work")) for program in (self._release, _NOW))
        for work, cost in now.items():
            seconds = (then[work].seconds, cost.seconds)
            ratio = round(cost.seconds / then[work].seconds, 2)
            yield [work, *(round(each, 1) for each in seconds), ratio, round(cost.peak_bytes / _MB)]

    def _small(self, program: Program, folder: Path) -> dict[str, Cost]:
        write_cohort(folder / "source", 3, 0, 0)
        program.ingest_and_build(folder / "source", folder / "workspace")
        return {
            f"{work}, 4 nights in all": cost
            for work, cost in _one_more(program, folder / "source", folder).items()
        }

    def _cohort(self, program: Program, folder: Path) -> dict[str, Cost]:
        source = Path(shutil.copytree(self._simulated, folder / "source", copy_function=os.link))
        ingest, build = program.ingest_and_build(source, folder / "workspace")
        return {
            "`ingest` of 8,444 nights": ingest,
            "`build` of them": build,
            "Both": ingest + build,
            "`build` with nothing changed": program.best("build", "-w", folder / "workspace"),
            **{f"{work}, among them": cost for work, cost in _one_more(program, source, folder).items()},
        }

    def _minutes(self, program: Program, folder: Path) -> dict[str, Cost]:
        for cohort in ("apnea-ecg", "ucddb-beats", "hugcdn-beats"):
            program.run("ingest", self._data / cohort, "--cohort", cohort, "-w", folder)
        again = sorted((self._data / "hugcdn-beats").glob("*.hea"))[:40]
        program.run("ingest", *again, "--cohort", "again", "-w", folder)
        program.run("build", "-w", folder)
        few = "recording_id in ('apnea-ecg/a05', 'apnea-ecg/b02', 'apnea-ecg/a11')"
        program.run("fit", "apnea-minutes", "--train", few, "-w", folder)  # compiles its kernels
        shutil.rmtree(folder / "features" / "on_demand")
        fit = ("fit", "apnea-minutes", "--test", "cohort = 'again'", "-w", folder)
        return {
            "`fit apnea-minutes`, 156 real nights to train and 40 to test": program.run(*fit),
            "The same again, with its features stored": program.run(*fit),
        }

    def _demo(self, program: Program, folder: Path) -> dict[str, Cost]:
        clone = unpack("HEAD" if program is _NOW else RELEASE, folder / "clone")
        empty = program.environment | {"XDG_CACHE_HOME": str(folder / "cache"), "PYTHONPATH": ""}
        make = ["make", "-C", str(clone), "demo"]
        cold = cost_of(make, empty)
        shutil.rmtree(clone / "workspace")
        return {
            "`make demo` on a fresh clone, with empty caches": cold,
            "The same again, installed and compiled": cost_of(make, empty),
        }

    def _stored(self, source: Path) -> list[object]:
        workspace = self._folder("work")
        os.sync()
        ingest, build = _NOW.ingest_and_build(source, workspace)
        sizes = [
            (ingest + build).peak_bytes,
            *(_size(workspace / name) for name in ("lake", "warehouse.duckdb")),
        ]
        return [round(ingest.seconds, 1), round(build.seconds, 1), *(round(size / _MB) for size in sizes)]

    @cached_property
    def _release(self) -> Program:
        release = Program(unpack(RELEASE, self._scratch / "release"))
        # Kernels compile once on a machine, and only `demo` measures that.
        write_cohort(self._scratch / "first", 2, 0, 1)
        for program in (release, _NOW):
            program.ingest_and_build(self._scratch / "first", self._folder("work"))
        return release

    @cached_property
    def _simulated(self) -> Path:
        write_cohort(self._scratch / "simulated", _SHHS_PEOPLE, _SHHS_SECOND_VISITS, 0)
        os.sync()
        return self._scratch / "simulated"

    def _linked(self, nights: int) -> Path:
        folder = self._folder("linked")
        signals, scorings = sorted(self._simulated.rglob("*.edf")), sorted(self._simulated.rglob("*.xml"))
        for number in range(nights):
            (folder / f"shhs1-{900_001 + number}.edf").hardlink_to(signals[number % len(signals)])
            (folder / f"shhs1-{900_001 + number}-nsrr.xml").hardlink_to(scorings[number % len(signals)])
        return folder

    def _folder(self, name: str) -> Path:
        shutil.rmtree(self._scratch / name, ignore_errors=True)
        (self._scratch / name).mkdir()
        return self._scratch / name


def _one_more(program: Program, source: Path, folder: Path) -> dict[str, Cost]:
    # Where the one-night part sorts first, the release's joins take it for typical and run for many minutes.
    for feature in (folder / "workspace" / "features").iterdir():
        max(feature.iterdir(), key=_size).rename(feature / "part-0.parquet")
    write_night(PlannedNight(source, 0, 999_999, 1, has_ecg=False))
    night, there = "shhs/shhs1-999999", ("-w", folder / "workspace")
    query = f"select odi(spo2, 4) from oximetry where recording_id = '{night}'"
    return {
        "`build` after one night is added": program.ingest_and_build(source, folder / "workspace")[1],
        "`sql` for one night's ODI": program.best("sql", query, *there),
        "`show`": program.best("show", night, *there),
    }


def _size(path: Path) -> int:
    return sum(file.stat().st_size for file in [path, *path.rglob("*")] if file.is_file())
