"""`python -m benchmarks DATA [TOPIC...]` prints each table of docs/performance.md."""

import importlib
import os
import sys
import tempfile
from pathlib import Path

from benchmarks.validation.data import table

_AGAINST_PEERS = ("oximetry", "indices", "beats", "breaths", "wavelets", "ingest")
_WHOLE_COMMANDS = ("small", "cohort", "growth", "minutes", "predict", "demo", "floors")


def main(data: str = "", *topics: str) -> None:
    topics = topics or (*_AGAINST_PEERS, *_WHOLE_COMMANDS)
    if unknown := set(topics) - {*_AGAINST_PEERS, *_WHOLE_COMMANDS}:
        sys.exit(f"No benchmark {unknown.pop()}. Choose from {', '.join(_AGAINST_PEERS + _WHOLE_COMMANDS)}.")
    if set(topics) - {"small", "cohort", "demo", "floors"} and not (data and Path(data, "hugcdn").is_dir()):
        sys.exit("These need real recordings: make bench DATA=FOLDER. docs/validation.md lists them.")
    # Ours and theirs get the same cores: no library may start a thread pool of its own.
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))
    from benchmarks.commands import Commands

    with tempfile.TemporaryDirectory() as scratch:
        commands = Commands(Path(data).resolve(), Path(scratch))
        for topic in topics:
            is_whole = topic in _WHOLE_COMMANDS
            header, *rows = getattr(commands, topic)() if is_whole else _compare(topic, Path(data).resolve())
            print(f"\n{topic}\n\n{table(header, rows)}", flush=True)


def _compare(topic: str, data: Path) -> list[list]:
    return [
        ["Work", "Against", "Ours, s", "Theirs, s", "Ratio", "Goal"],
        *(
            [
                c.work,
                c.against,
                f"{c.ours_s:.3g}",
                f"{c.theirs_s:.3g}",
                f"{c.theirs_s / c.ours_s:.3g}",
                f"{c.goal:g}",
            ]
            for c in importlib.import_module(f"benchmarks.{topic}").run(data)
        ),
    ]


if __name__ == "__main__":
    main(*sys.argv[1:])
