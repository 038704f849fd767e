"""A glance at a long assignment file. Parsing megabytes takes seconds, and counting its buses and formulas does not."""

import re

from .. import limits
from ..errors import InputError, LimitError
from ..inputs.arithmetic import check_formula_length
from ..messages import Message
from .topology import refuse_too_many

_LONG_TEXT = 50_000
_BUS_OR_COMMENT = r"""#.*|[\s{,.](?:bus|from|to[12]?|[hml]v[12]?) *= *["']?([^"'#,}\n]*)"""
_FORMULA_OR_COMMENT = r"""#.*|formula(?<=[\s{,.]formula) *= *["']+([^"']*)"""


def refuse_oversize(text: str) -> None:
    """What this misses is refused once the file is parsed."""
    if len(text) > _LONG_TEXT:
        _check_formulas(text)
        _check_buses(text)


def _check_formulas(text: str) -> None:
    formulas = (match for match in re.finditer(_FORMULA_OR_COMMENT, text) if match[1])
    for count, formula in enumerate(formulas, 1) if "formula" in text else ():
        if count > limits.OWN_STEPS:
            cause = Message("there are more steps than the limit of {limit}", limit=limits.OWN_STEPS)
            raise LimitError(cause, place="step")
        try:
            check_formula_length(formula[1].strip())
        except InputError as error:
            start = formula.start(1)
            line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
            error.place = Message("line {line}, column {column}", line=line, column=column)
            raise


def _check_buses(text: str) -> None:
    buses = set()
    for match in re.finditer(_BUS_OR_COMMENT, text):
        if match[1]:
            buses.add(match[1].strip())
            refuse_too_many(len(buses))
