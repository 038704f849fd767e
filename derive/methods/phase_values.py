"""The phase currents and voltages of an unsymmetrical fault: at the fault, in each element and at each bus.

Each sequence network is unfolded by itself, turned by the transformers on the way, and the three are added. Phases are
named, and angles counted, at the fault's voltage stage.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..assignment.tables import UNSYMMETRICAL, Fault
from ..assignment.topology import reachable
from ..kernel.exhibits import Cell, Note, PhasorFigure, ProfileFigure, Table
from ..kernel.step import Names, Step
from ..method import Method, Study
from ..network.phasors import SEQUENCES, absent_component, actual_currents, actual_voltages
from .unsymmetrical import SequenceNetworks

# The steps of each row of a table, by its terminal or bus. The fault's own row has no names for its place.
Rows = dict[Names, list[Step]]


def throughout_the_network(study: Study, fault: Fault) -> None:
    network, working = study.network, study.about(fault)
    networks = study.result(SequenceNetworks, fault)
    assert networks

    working.heading("fault_voltages")
    at_fault = actual_voltages(network, fault, working, fault.bus, networks.voltages)
    panels = [networks.currents.panel("currents"), at_fault.panel("voltages")]
    phases = _phases_at_bus(study, fault)
    phases += networks.currents.phases + at_fault.phases
    working.show(PhasorFigure(caption="phasors", subject=working.where, needs=phases, panels=panels))

    working.heading("distribution")
    currents: Rows = {(): [*networks.currents.steps, networks.current]}
    for terminal in network.terminals:
        in_element = working.at(*terminal.where)
        flows = [each.at(terminal) if each else None for each in networks.distributions]
        phasors = actual_currents(network, fault, in_element, terminal.bus, flows)
        currents[terminal.where] = [*phasors.steps, in_element.find("I_sub", "kA", phasors.largest_phase())]

    per_unit = {bus: [each.voltage(bus) if each else None for each in networks.distributions] for bus in network.buses}
    voltages: Rows = {}
    for bus, components in per_unit.items():
        if bus == fault.bus and not fault.is_break:
            voltages[bus,] = [working.at(bus).alias(step.kind, step) for step in at_fault.steps]
        else:
            voltages[bus,] = actual_voltages(network, fault, working.at(bus), bus, components).steps

    rows = (*currents.values(), *voltages.values())
    if turned := [step for row in rows for step in row if step.why.startswith("turned")]:
        study.derivation.sections[-1].items.insert(0, Note(caption="clock_rule", needs=turned, is_general=True))
    working.show(_table("phase_currents", fault, "element", currents))
    working.show(_table("phase_voltages", fault, "bus", voltages))
    if not fault.is_break:
        _show_profile(study, fault, per_unit, needs=[step for row in voltages.values() for step in row])


class PhasesAtBus(NamedTuple):
    """The phase values of all the faults at a bus. Where one's are asked, each has its diagram, to compare."""

    steps: list[Step]


def _phases_at_bus(study: Study, fault: Fault) -> list[Step]:
    first = next(each for each in study.problem.faults.values() if each.bus == fault.bus)
    return (study.result(PhasesAtBus, first) or study.offer(first, PhasesAtBus([]))).steps


def _table(caption: str, fault: Fault, first_column: str, results: Rows) -> Table:
    """It is shown where one of its values away from the fault is asked."""
    rows: list[list[Cell]] = [[place or (fault.name,), *steps] for place, steps in results.items()]
    needs = [step for place, steps in results.items() if place for step in steps]
    columns = [first_column, *(step.kind for step in next(iter(results.values())))]
    return Table(
        caption=caption, subject=(fault.name,), needs=needs, columns=columns, rows=rows, waits_to_be_asked=True
    )


def _show_profile(
    study: Study, fault: Fault, per_unit: Mapping[str, Sequence[Step | None]], needs: Sequence[Step]
) -> None:
    """Each sequence's voltage from bus to bus, on the way from the source to the fault."""
    topology, working = study.problem.topology, study.about(fault)
    towards_fault = reachable(fault.bus, topology.neighbours)
    way = [topology.supply().buses[0]]
    while (nearer := towards_fault[way[-1]]) is not None:
        way.append(nearer)
    if len(way) < 2:
        return
    rows = [
        [per_unit[bus][number] or absent_component(working.at(bus), f"U{sequence}_pu", "pu") for bus in way]
        for number, sequence in enumerate(SEQUENCES)
        if any(per_unit[bus][number] for bus in way)
    ]
    working.show(
        ProfileFigure(
            caption="profile", subject=working.where, needs=needs, buses=way, rows=rows, waits_to_be_asked=True
        )
    )


METHOD = Method(chapter=40, fault_kinds=UNSYMMETRICAL, at_fault=throughout_the_network)
