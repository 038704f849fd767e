"""The options that several commands share, and what they mean."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...derive.errors import InputError
from ...derive.messages import Message, listed
from ..language.messages import LANGUAGES, Language
from .speaking import language_of_run

if TYPE_CHECKING:
    from ...derive.assignment.file import Assignment

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_EXTENSIONS = {"txt": "text", "htm": "html"}


def _language(context: click.Context, option: click.Parameter, code: str | None) -> Language:
    return language_of_run()


_lang = partial(
    click.option,
    "--lang",
    "language",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    help="Default: FAULTBOOK_LANG, then the system's language, then en.",
)
language_option = _lang(callback=_language)
language_of_messages_option = _lang(expose_value=False)
output_option = click.option("-o", "--output", type=click.Path(path_type=Path), help="Write to this file.")
_variants = partial(click.option, "--variant", "variants", metavar="N")
all_variants_option = _variants(help="7, 1-16, 1,5,9 or all. Default: all.")
first_variant_option = _variants(help="7, 1-16, 1,5,9 or all. Default: the first.")


def format_option(*formats: str) -> Decorator:
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--format", "form", type=choice, help="Default: by the extension of -o, or text.")


def chosen_format(form: str | None, output: Path | None, formats: Sequence[str]) -> str:
    if form or output is None or not output.suffix:
        return form or formats[0]
    extension = output.suffix[1:].lower()
    if (form := _EXTENSIONS.get(extension, extension)) not in formats:
        remedy = Message("Use another extension, or --format with one of: {formats}.", formats=listed(formats))
        raise InputError(
            Message("no format goes by the extension {suffix}", suffix=output.suffix), file=str(output), remedy=remedy
        )
    return form


def chosen_variants(assignment: "Assignment", choice: str) -> list[str]:
    """The labels that `7`, `1-16`, `1,5,9` or `all` stands for."""
    if choice.strip().lower() == "all":
        return assignment.variants
    known = set(assignment.variants)
    labels: list[str] = []
    for part in [choice] if choice in known else choice.split(","):
        span = None if part.strip() in known else re.fullmatch(r"\s*(\d{1,9})\s*[-–]\s*(\d{1,9})\s*", part)
        if span and int(span[1]) <= int(span[2]):
            labels += map(assignment.label, range(int(span[1]), int(span[2]) + 1))
        else:
            labels.append(assignment.label(part))
    return list(dict.fromkeys(labels))
