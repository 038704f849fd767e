"""The language of a run, and everything that a command says in it beside its results."""

import re
from collections.abc import Iterable, Sequence

import click

from ...derive.messages import Borrowed, Message, joined
from ..language.messages import LANGUAGES, Language, default_language
from ..language.translation import translated, wording

_LANGUAGE = "faultbook.language"


def choose_language(context: click.Context, arguments: Sequence[str]) -> None:
    """Find `--lang` ahead of Click, whose help and complaints come before it has read every option."""
    options = arguments[: arguments.index("--")] if "--" in arguments else arguments
    named = re.findall(r"\0--lang[=\0]([^\0]*)", "\0".join(["", *options]))
    codes = [code.lower() for code in named if code.lower() in LANGUAGES]
    context.meta.setdefault(_LANGUAGE, Language(codes[-1] if codes else default_language()))


def language_of_run() -> Language:
    context = click.get_current_context(silent=True)
    return (context and context.meta.get(_LANGUAGE)) or Language(default_language())


def said(message: str) -> str:
    return translated(message, language_of_run())


def tell(message: str) -> None:
    """Say what was done, beside the results and not among them."""
    click.echo(said(message), err=True)


def warn(message: str) -> None:
    tell(Message("Warning: {message}", message=message))


def with_placeholders(usage: str) -> str:
    """The text with words such as FILE and OPTIONS in the language of the run."""
    return re.sub(r"\b[A-Z]{3,}\b", lambda word: wording(word[0], language_of_run()), usage)


def paragraphs_of(help_text: str) -> list[str]:
    """Help is translated by the paragraph, so that commands can share one."""
    return [" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", help_text) if paragraph.strip()]


class HelpFormatter(click.HelpFormatter):
    """Translates each piece of the help as Click hands it over, before it is wrapped."""

    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, with_placeholders(args), said(Message("Usage:")) + " ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(wording(heading, language_of_run()))

    def write_text(self, text: str) -> None:
        super().write_text("\n\n".join(wording(paragraph, language_of_run()) for paragraph in paragraphs_of(text)))

    def write_dl(self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2) -> None:
        super().write_dl([(with_placeholders(term), _explained(text)) for term, text in rows], col_max, col_spacing)


def _explained(text: str) -> str:
    """An option's help, and what Click adds to it, such as `[default: 1; required]`."""
    own, *added = re.split(r"(?:^|  )\[(.*)\]$", text)
    notes = [f"[{said(joined('; ', map(Borrowed, each.split('; '))))}]" for each in added if each]
    return "  ".join(filter(None, [wording(own, language_of_run()), *notes]))
