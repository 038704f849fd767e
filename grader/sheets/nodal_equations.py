"""The nodal method on a sheet: the matrix of admittances, the solution, and the fault's current from it."""

from ...derive.kernel.exhibits import NodalEquations
from ...derive.kernel.step import Step
from ..language.notation import NBSP, Notation
from ..language.numerals import numeral
from ..language.runs import Label, Run, text_runs
from .blocks import Grid
from .page import Page
from .wording import sentence, written_out


def show_nodal_equations(notation: Notation, equations: NodalEquations, caption: Label, page: Page) -> None:
    from ...derive.network.nodal import written_out as solved

    language, system = notation.language, solved(equations.branches, equations.bus)

    def number(kind: str, value: complex, digits: int = 4) -> Label:
        """A long one may break before its imaginary part."""
        text = numeral(Step("", kind, (), value, "pu", "pu"), digits, value=value).text(language)
        return text_runs(text.replace("− ", f"−{NBSP}").replace("+ ", f"+{NBSP}"))

    names = [[Run(notation.label(node))] for node in system.nodes]
    rows = [
        [name, *(number("y", value) for value in (*admittances, current))]
        for name, admittances, current in zip(names, system.admittances, system.currents, strict=True)
    ]
    table = Grid([(), *names, written_out(language, "[J]")], rows, caption, style="matrix")
    page.say(sentence(language, "nodal.equations", figure=page.reference(table)))
    page.add(table)
    at = system.nodes.index(equations.bus)
    voltage, impedance = system.voltages[at], system.impedances[at]
    values = {
        "voltage": number("U", voltage),
        "impedance": number("z", impedance),
        "current": number("I", voltage / impedance),
    }
    page.say(sentence(language, "nodal.solution", names[at], **values))
    page.end_paragraph()
