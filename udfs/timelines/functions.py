"""The SQL function on a night's timelines."""

from udfs.spec import Argument, SqlFunction
from udfs.sql_types import SPANS

FUNCTIONS = (
    SqlFunction(
        name="place_events",
        arguments=(
            Argument("events", SPANS, "the events to place"),
            Argument("stages", SPANS, "the hypnogram's runs, none overlapping", "null", nullable=True),
            Argument("sleep", SPANS, "those of the runs that are sleep", "null", nullable=True),
            Argument("positions", SPANS, "runs of one body position", "null", nullable=True),
            Argument("arousals_s", "double[]", "the onsets of arousals", "null", nullable=True),
            Argument("anchor", "varchar", "count at the `onset` or the `end`", "'onset'"),
        ),
        returns="struct(stage_places integer[], sleep_places integer[], position_places integer[], "
        "next_arousals_s double[])",
        doc="Lists with an element for each event: the place (from 1) in `stages` of the run at its onset, "
        "in `sleep` of the first or last run that it touches, and in `positions` of the run at that first or "
        "last moment; and the first arousal from its onset on. NULL where there is none.",
        example="select place_events([(50, 20)], sleep := [(0, 30), (60, 30)]).sleep_places",
        implementation="udfs.timelines.placing:place_events",
    ),
)
