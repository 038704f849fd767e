"""How a command starts, fails and ends."""

import gc
import io
import sys
from typing import Any

import click

from ...derive.errors import FaultbookError
from ...derive.messages import Message
from ..language.messages import Language, default_language
from ..language.translation import translated


class Refusal(click.ClickException):
    exit_code = 2

    def __init__(self, message: str) -> None:
        super().__init__(said(message))


class Command(click.Command):
    """A command whose errors are one message and exit status 2."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FaultbookError as error:
            raise Refusal(error.message) from None


class Faultbook(click.Group):
    def __init__(self, name: str, **settings: Any) -> None:
        super().__init__(name, **settings)
        click.version_option(package_name="faultbook")(self)


def run(command: click.Command) -> None:
    for stream in (sys.stdout, sys.stderr):
        # A pipe or a file gets UTF-8 whatever the system's code page is.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # Imports and derivations make many objects and little garbage: collecting as often as usual costs a fifth more.
    gc.set_threshold(1_000_000, 20, 100)
    try:
        command(help_option_names=["-h", "--help"])
    finally:
        # Nor is there anything to gain by collecting at exit.
        gc.freeze()


def said(message: str) -> str:
    """A message in the language of the command that is running."""
    context = click.get_current_context(silent=True)
    return translated(message, (context and context.params.get("language")) or Language(default_language()))


def warn(message: str) -> None:
    tell(Message("Warning: {message}", message=message))


def tell(message: str) -> None:
    """Say what was done, beside the results and not among them."""
    click.echo(said(message), err=True)
