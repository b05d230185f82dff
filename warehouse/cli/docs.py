from typing import Annotated

import typer

import warehouse
from warehouse.cli.options import WorkspaceOption


def docs(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port on 127.0.0.1; 0 takes a free one.")
    ] = 8580,
    browser: Annotated[bool, typer.Option(help="Open the page in a web browser.")] = True,
    workspace: WorkspaceOption = None,
) -> None:
    """Serve dbt's documentation and lineage on this machine."""
    warehouse.docs(workspace, port=port, browser=browser)
