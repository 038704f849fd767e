"""The commands. Each imports what it needs when it runs, so that `--help` answers at once."""

from faultbook.grader.cli import grading
from faultbook.grader.cli.papers import export, key, paper
from faultbook.grader.cli.running import Faultbook, run
from faultbook.grader.cli.solving import solve

commands = Faultbook(
    "faultbook",
    commands=[grading.grade, solve, paper, key, export],
    help="Worked solutions, fair marks and exam variants for short-circuit calculation.",
)


def faultbook() -> None:
    run(commands)


def grade() -> None:
    run(commands.commands["grade"])
