"""The command line. Commands import the GIS libraries only when they run, so --help is quick."""

import io
import sys
from typing import Annotated

import typer

import hydrogeo
from hydrogeo.cli import (
    characterize,
    delineate,
    init,
    peaks,
    reconcile,
    records,
    report,
    run,
    soil_loss,
    structures,
    tr20,
)
from hydrogeo.errors import HydrogeoError

REFUSED = 2

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for _command in (
    run.run,
    delineate.delineate,
    characterize.characterize,
    peaks.peaks,
    soil_loss.soil_loss,
    report.report,
    structures.culverts,
    structures.channels,
    structures.drains,
    records.frequency,
    records.gauge,
    tr20.tr20,
    reconcile.reconcile,
    init.init,
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hydrogeo {hydrogeo.__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    """Design peak flows from a DEM, soils, land cover and rainfall.

    To try it: hydrogeo init site --sample, then hydrogeo run site/study.toml -o results
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of a name
    try:
        app(prog_name="hydrogeo")
    except HydrogeoError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(REFUSED)
    except MemoryError:
        print("Error: there is not enough memory. Clip or coarsen the DEM.", file=sys.stderr)
        sys.exit(REFUSED)
