"""Messages and values as labels."""

import re
from collections.abc import Iterable
from string import Formatter

from ...derive.kernel.step import Step
from ..language.messages import Language
from ..language.notation import NBSP, Notation
from ..language.runs import Label, Run, as_text, text_runs
from ..language.symbols import pattern_symbol, patterns, printed_symbol

_SYMBOL = re.compile(r"\[([^\[\]]+)\]")
# No line may begin with a dash.
_SPACE_BEFORE_A_DASH = re.compile(" (?=[—–] )")


def sentence(language: Language, key: str, /, *subject: str | Label, **fields: object) -> list[Run]:
    """A message in which `[x_cr]` is the symbol of that kind of step, and `[T_d]` one that is spelled out.

    A field may be a label.
    """
    return written_out(language, language.entry(key), *subject, **fields)


def written_out(language: Language, message: str, /, *subject: str | Label, **fields: object) -> list[Run]:
    runs: list[Run] = []
    for at, part in enumerate(_SYMBOL.split(_SPACE_BEFORE_A_DASH.sub(NBSP, message))):
        if at % 2:
            runs += _symbol(part, language)
            continue
        text = ""
        for literal, name, _, _ in Formatter().parse(part):
            field = "" if name is None else subject[int(name)] if name.isdigit() else fields[name]
            text += literal
            if isinstance(field, list | tuple):
                runs, text = [*runs, *text_runs(text), *field], ""
            else:
                text += str(field)
        # An abbreviated unit ends a sentence with its own full stop.
        runs += text_runs(text.removeprefix(".") if as_text(runs).endswith(".") else text)
    return runs


def with_full_stop(label: Label) -> list[Run]:
    """An abbreviated unit has one already."""
    return [*label, *[Run(".")] * (not as_text(label).endswith("."))]


def _symbol(written: str, language: Language) -> Label:
    """With a full stop before it, as in `[.IA]`, it is a phasor."""
    kind = written.removeprefix(".")
    symbol = (printed_symbol if patterns(kind) else pattern_symbol)(kind, language.code)
    return (symbol if kind == written else symbol.dotted()).runs()


def capitalised(text: str) -> list[Run]:
    return [Run(text[:1].upper() + text[1:])]


def with_unit(label: Label, unit: str) -> list[Run]:
    """A heading, such as "I, kA"."""
    return [*label, *text_runs(f",{NBSP}{unit}")] if unit else list(label)


def equality(notation: Notation, step: Step) -> list[Run]:
    return [*notation.runs(step), *text_runs(f"{NBSP}={NBSP}{notation.value(step)}")]


def subject_labels(notation: Notation, names: Iterable[str]) -> list[Label]:
    """Faults at one point are told by their kinds."""
    faults, places = notation.solution.problem.faults, notation.places
    return [notation.mark(faults[name]) if places.shares_point(name) else [Run(notation.label(name))] for name in names]
