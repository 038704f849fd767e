"""The commands. Each imports what it needs when it runs, so that `--help` answers at once."""

from . import grading
from .assignments import check, list_bundled, new
from .catalogue import catalogue
from .generating import generate
from .importing import import_
from .papers import export, key, paper
from .running import Faultbook, run
from .serving import backup, restore, serve
from .solving import solve

commands = Faultbook(
    "faultbook",
    commands=[
        grading.grade,
        solve,
        list_bundled,
        new,
        import_,
        check,
        catalogue,
        generate,
        paper,
        key,
        export,
        serve,
        backup,
        restore,
    ],
    help="Worked solutions, fair marks and exam variants for short-circuit calculation.",
)


def faultbook() -> None:
    run(commands)


def grade() -> None:
    run(commands.commands["grade"])
