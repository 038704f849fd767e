"""The commands. Each imports what it needs when it runs, so that `--help` answers at once."""

from faultbook.grader.cli import grading
from faultbook.grader.cli.assignments import catalogue, check, generate, list_bundled, new
from faultbook.grader.cli.papers import export, key, paper
from faultbook.grader.cli.running import Faultbook, run
from faultbook.grader.cli.serving import backup, serve
from faultbook.grader.cli.solving import solve

commands = Faultbook(
    "faultbook",
    commands=[grading.grade, solve, list_bundled, new, check, catalogue, generate, paper, key, export, serve, backup],
    help="Worked solutions, fair marks and exam variants for short-circuit calculation.",
)


def faultbook() -> None:
    run(commands)


def grade() -> None:
    run(commands.commands["grade"])
