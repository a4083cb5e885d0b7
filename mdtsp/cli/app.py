"""`mdtsp app`: serve the dashboard."""

import sys
from typing import Annotated

import typer

from mdtsp.cli.reporting import reporting_errors
from mdtsp.home import HOME


def app_command(
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, help="By default, the first free port from 8501."),
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets other computers in.")
    ] = "localhost",
) -> None:
    """Open the dashboard in your browser."""
    from mdtsp.dashboard.jobs import shared_pool

    with reporting_errors():
        shared_pool()  # the workers compile while the server starts

    from streamlit.web import cli

    flags = {"server.address": host, "server.port": port}
    if host in ("0.0.0.0", "::"):
        # Otherwise Streamlit asks an outside service for this computer's public address.
        flags["browser.serverAddress"] = "localhost"
    if not sys.stdout.isatty():
        flags["server.headless"] = "true"
    given = [f"--{name}={value}" for name, value in flags.items() if value is not None]
    cli.main(["run", str(HOME / "app.py"), *given], prog_name="streamlit")
