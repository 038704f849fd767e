"""One phase open, or two: the sequence networks are joined across the cut, as they are at a short circuit.

Each network's impedance is the one between the two sides of the cut, and the EMF is the voltage across it with all
three phases open. The voltages "at the fault" are those across the cut.
"""

from dataclasses import replace

from ..assignment.equipment import Line
from ..assignment.tables import BREAKS, Fault
from ..errors import InputError
from ..kernel.derivation import Section
from ..kernel.exhibits import Note
from ..kernel.formula import ZERO
from ..kernel.step import Step
from ..messages import Message
from ..method import Method, Study
from ..network import fault_point
from ..network.phasors import actual_currents
from .phase_values import throughout_the_network
from .unsymmetrical import join_sequences

# With phase A open, I_A = 0 and there is no voltage across B and C: the conditions of B and C shorted to earth.
# With B and C open, I_B = I_C = 0 and there is none across A: those of A shorted to earth.
LIKE_A_SHORT_CIRCUIT = {"open 1": "1,1", "open 2": "1"}

# The headings, reasons and captions that speak of a short circuit. A break has its own, under "break_" and that key.
# fmt: off
SAID_OTHERWISE = {
    "reduction", "sequence_currents", "fault_voltages", "distribution", "shunt", "positive_current", "positive_voltage",
    "floating_neutral", "equal_voltages", "multiple", "unsymmetrical_current", "no_earth_current", "no_earth",
    "phase_currents", "phase_voltages", "phasors",
}
# fmt: on


def open_conductor(study: Study, fault: Fault) -> None:
    network, derivation = study.network, study.derivation
    _check(study, fault)
    network.check_reach(fault)
    derivation.section("elements")
    circuit = network.positive(network.is_complex(fault))

    earlier_sections = len(derivation.sections)
    derivation.section("reduction", fault.name)
    source = fault_point.total_impedance(network, circuit, fault, "", "E_sum")
    if source.z and not source.z.value:
        cause = Message("a branch with no impedance goes around the open conductor")
        raise InputError(
            cause, place=f"fault.{fault.name}.at", remedy=Message("Give it one, or switch it off with out.")
        )
    if not (source.emf and source.emf.value):
        warning = Message(
            "fault.{name}: nothing flows through the open conductor. Add a load beyond it, or give unequal EMFs",
            name=fault.name,
        )
        derivation.warnings.append(warning)
    if source.z and source.emf:
        join_sequences(study, fault, source, LIKE_A_SHORT_CIRCUIT[fault.kind])
        throughout_the_network(study, fault)
    else:
        _nothing_flows(study, fault)
    for section in derivation.sections[earlier_sections:]:
        _reword(section)


def _check(study: Study, fault: Fault) -> None:
    assert fault.at
    element = study.problem.topology.terminals[fault.at].element
    model = study.network.models.get(element.name)
    if not (model and model.legs) or element.name in fault.out:
        cause = Message("{name} is not in the circuit of this fault", name=element.name)
        raise InputError(cause, place=f"fault.{fault.name}.at", remedy=Message("Name a terminal of another element."))
    if isinstance(element, Line) and element.circuits > 1:
        warning = Message(
            "fault.{name}.at: every circuit of {line} is opened. To open one, make each circuit a line of its own",
            name=fault.name,
            line=element.name,
        )
        study.derivation.warnings.append(warning)


def _nothing_flows(study: Study, fault: Fault) -> None:
    working = study.about(fault)
    working.heading("sequence_currents")
    working.show(Note(caption="nothing_beyond", subject=working.where))
    working.find("I1_pu", "pu", ZERO(), "no_component")
    currents = actual_currents(study.network, fault, working, fault.bus, [None, None, None])
    working.headline(working.find("I_sub", "kA", currents.largest_phase()))
    reason = Message("One side of the open conductor {name} has neither a source nor a load.", name=fault.name)
    working.omit(["E_sum", "x_sum", "x1_sum", "x2_sum", "x0_sum", "UA", "UB", "UC", "U1", "U2", "U0"], reason)


def _reword(section: Section) -> None:
    def own(key: str) -> str:
        return f"break_{key}" if key in SAID_OTHERWISE else key

    section.title = own(section.title)
    for at, item in enumerate(section.items):
        if not isinstance(item, Step):
            section.items[at] = replace(item, caption=own(item.caption))
        elif item.kind[0] not in "IU" or item.kind[1] not in "ABC":
            item.why = own(item.why)


METHOD = Method(chapter=45, fault_kinds=BREAKS, at_fault=open_conductor)
