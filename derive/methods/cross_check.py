"""A three-phase fault's results by both derivations side by side, and a mesh's current again from its matrix.

A sheet has these where a value away from the fault is asked.
"""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..assignment.tables import THREE_PHASE, Fault
from ..kernel.exhibits import Cell, Difference, Exhibit, NodalEquations, Table, Vector, VectorFigure
from ..kernel.step import Names
from ..method import Method, Study
from ..network.circuit import Equivalent
from ..network.fault_point import InitialCurrent
from .peak import PEAK, Peak
from .three_phase import BothWays, Result

# A larger matrix does not fit the width of a page.
MOST_NODES_WRITTEN_OUT = 11


def cross_check(study: Study, fault: Fault) -> None:
    working, initial, both = study.about(fault), study.result(InitialCurrent, fault), study.result(BothWays, fault)
    assert initial and both
    source = initial.source.equivalent
    working.heading("check")
    # In a chain the elements' currents are the fault's own.
    in_elements = (each for where, each in both.per_unit.currents.items() if where and not source.chain)
    needs = [result.actual for result in (*both.per_unit.voltages.values(), *in_elements)]
    for exhibit in (*_tables(study, fault, both), *_of_a_mesh(fault, source)):
        working.show(replace(exhibit, needs=needs, waits_to_be_asked=True))


def _tables(study: Study, fault: Fault, both: BothWays) -> Iterator[Table]:
    per_unit, named = both
    currents = _rows(fault, per_unit.currents, named.currents)
    if (peak := study.result(Peak, fault)) and not peak.by_source:
        rule = PEAK(k=peak.factor, I=named.currents[()].actual)
        again = study.about(fault).find("i_peak_named", "kA", rule)
        currents.insert(1, [peak.current, None, peak.current, None, again, Difference(peak.current, again)])
    voltages = _rows(fault, per_unit.voltages, named.voltages)
    for caption, place, rows in (("currents", "element", currents), ("voltages", "bus", voltages)):
        columns = [place, "per_unit", "actual", "referred", "actual_named", "difference"]
        yield Table(caption=caption, subject=(fault.name,), columns=columns, rows=rows)


def _rows(fault: Fault, per_unit: Mapping[Names, Result], named: Mapping[Names, Result]) -> list[list[Cell]]:
    return [
        [where or (fault.name,), *result, *named[where], Difference(result.actual, named[where].actual)]
        for where, result in per_unit.items()
    ]


def _of_a_mesh(fault: Fault, source: Equivalent) -> Iterator[Exhibit]:
    if source.chain or fault.has_arc:
        return
    branches = source.circuit.branches
    if len(source.circuit.nodes) <= MOST_NODES_WRITTEN_OUT and all(branch.z.value for branch in branches):
        yield NodalEquations(caption="nodal_matrix", branches=branches, bus=fault.bus)
    assert source.emf and source.z
    emf = cmath.rect(1, cmath.phase(source.emf.value))
    lag = cmath.phase(source.z.value) if isinstance(source.z.value, complex) else math.pi / 2
    vectors = [
        Vector(f"[.{letter}_{phase}]", first * cmath.rect(1, -math.tau / 3 * number), is_thin=letter == "E")
        for letter, first in (("E", emf), ("I", emf * cmath.rect(0.75, -lag)))
        for number, phase in enumerate("ABC")
    ]
    yield VectorFigure(caption="symmetrical_phasors", subject=(fault.name,), panels=[vectors])


METHOD = Method(chapter=55, fault_kinds=THREE_PHASE, at_fault=cross_check)
