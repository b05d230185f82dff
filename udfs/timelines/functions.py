"""The SQL function on lists of times."""

from udfs.spec import Argument, SqlFunction

FUNCTIONS = (
    SqlFunction(
        name="asof_places",
        arguments=(
            Argument("moments", "DOUBLE[]", "the times to look up"),
            Argument("relation", "VARCHAR", "how a moment must compare with its match: >=, >, <= or <"),
            Argument("times", "DOUBLE[]", "the times to look among, in any order"),
        ),
        returns="INTEGER[]",
        doc="An ASOF join within one night's lists. For each moment, the place (from 1) of the nearest time "
        "that meets the relation, or NULL if none does. So `>=` finds the run that began last.",
        example="select asof_places([10, 30, 95], '>=', [30, 60, 90])",
        implementation="udfs.timelines.asof:asof_places",
    ),
)
