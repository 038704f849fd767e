"""`faultbook import`."""

from pathlib import Path

import click

from . import options
from .output import deliver_as
from .overwriting import keep
from .running import Group
from .speaking import warn


@click.group("import", cls=Group)
def import_() -> None:
    """Make an assignment from another program's network."""


@import_.command()
@click.argument("network", metavar="NET.json", type=click.Path(path_type=Path))
@options.output_option
def pandapower(network: Path, output: Path | None) -> None:
    """Make an assignment from a pandapower network.

    NET.json is a file saved by to_json. The assignment follows IEC 60909, and has the fault Kn at the bus of index n.
    """
    from ...derive.inputs.text import read_file
    from ...derive.messages import joined
    from ..importing.pandapower import import_pandapower

    keep([network], output)
    imported = import_pandapower(read_file(network), str(network))
    for warning in imported.warnings:
        warn(joined(": ", [str(network), warning]))
    deliver_as("toml", lambda form: imported.text, output)
