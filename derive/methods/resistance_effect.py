"""The three-phase current as it would be with every resistance struck out, beside the true one."""

from ..assignment.tables import THREE_PHASE, Fault
from ..kernel.exhibits import Cell, Conclusion, Difference, Table
from ..method import Method, Study
from ..network import fault_point
from ..network.fault_point import THREE_PHASE_CURRENT, InitialCurrent

# What a practical calculation may be out by. It is the error at r = x / 3, the usual bound for neglecting r.
ALLOWED_ERROR = 0.05


def effect_of_resistance(study: Study, fault: Fault) -> None:
    network, working, initial = study.network, study.about(fault), study.result(InitialCurrent, fault)
    if not (network.is_resistive and initial):
        return
    working.heading("neglecting_resistance")
    source = fault_point.reactances_alone(network, fault)
    if source.x is None or source.x.value <= 0 or fault.has_arc:
        return
    per_unit = working.find("I_pu_x", "pu", THREE_PHASE_CURRENT(E=source.emf, z=source.x), "current_x")
    rough = working.find("I_sub_x", "kA", network.per_unit.actual_current(per_unit, fault.bus))

    exact = initial.current
    error = Difference(rough, exact)
    columns = ["fault", "with_resistance", "without_resistance", "difference"]
    rows: list[list[Cell]] = [[working.where, exact, rough, error]]
    working.show(Table(caption="resistance_effect", subject=working.where, needs=[rough], columns=columns, rows=rows))
    is_small = abs(rough.value / exact.value - 1) <= ALLOWED_ERROR
    verdict = "resistance_negligible" if is_small else "resistance_matters"
    working.show(Conclusion(caption=verdict, needs=[rough], values={"exact": exact, "rough": rough, "error": error}))


METHOD = Method(chapter=60, fault_kinds=THREE_PHASE, at_fault=effect_of_resistance)
