"""Results in the other forms that problems ask for: currents per unit, line voltages, and the current into earth."""

from collections import defaultdict

from ..assignment.tables import BREAKS, SHORT_CIRCUITS, Fault
from ..kernel.formula import Formula, applied
from ..kernel.step import Step
from ..method import Method, Study
from .unsymmetrical import SequenceNetworks

PER_UNIT = Formula("I / I_b", "current_per_unit", scales="I")
LINE_VOLTAGE = Formula("U_first - U_second", "line_voltage")
# The zero sequence is the same in all three phases, and the other two add up to nothing.
INTO_EARTH = Formula("3 * abs(I0)", "into_earth", scales="I0")


def other_forms(study: Study) -> None:
    for fault in study.by_hand:
        if fault.kind in (*SHORT_CIRCUITS, *BREAKS) and study.about(fault).written("I_sub"):
            study.about(fault).heading("per_unit_currents")
            _per_unit_currents(study, fault)
        if fault.kind in ("1", "1,1") and (networks := study.result(SequenceNetworks, fault)):
            study.about(fault).heading("into_earth")
            study.about(fault).find("I_earth", "kA", INTO_EARTH(I0=networks.currents.components[2]))
    study.derivation.section("line_voltages")
    for phase_a in [step for step in study.derivation.steps.values() if step.kind == "UA"]:
        _line_voltages(study, phase_a)


def _per_unit_currents(study: Study, fault: Fault) -> None:
    """A three-phase fault has many of them already, from its reduction. An element's is that of its heaviest end."""
    network, at_fault = study.network, study.about(fault)
    of_element = defaultdict(list)
    for where, bus in (((), fault.bus), *((each.where, each.bus) for each in network.terminals)):
        working = at_fault.at(*where)
        if current := working.written("I_sub"):
            rule = PER_UNIT(I=current, I_b=network.base.current(bus))
            of_element[where[:1]].append(working.written("I_pu") or working.find("I_pu", "pu", rule))
    for name, ends in of_element.items():
        if not at_fault.at(*name).written("I_pu"):
            heaviest = f"max({', '.join(f'abs(v{number})' for number in range(len(ends)))})"
            at_fault.at(*name).find("I_pu", "pu", applied(heaviest, ends, "heaviest_end"))


def _line_voltages(study: Study, phase_a: Step) -> None:
    working, at_origin = study.derivation.about(*phase_a.where), study.derivation.about(*phase_a.origin.where)
    for first, second in ("AB", "BC", "CA"):
        kind = f"U{first}{second}"
        if phase_a.is_alias and (same := at_origin.written(kind)):
            working.alias(kind, same)
        else:
            rule = LINE_VOLTAGE(U_first=working.written(f"U{first}"), U_second=working.written(f"U{second}"))
            working.find(kind, phase_a.shown_unit, rule)


METHOD = Method(chapter=125, conclude=other_forms, is_supplement=True)
