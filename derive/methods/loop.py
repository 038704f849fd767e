"""The least fault current of a low-voltage feeder: one phase to the neutral, round the loop and back."""

import math
from functools import cache
from typing import NamedTuple, Self

from pydantic import model_validator

from ..assignment import measures as m
from ..assignment.catalogue import read_catalogue
from ..assignment.equipment import Conductor, Transformer, Wound
from ..assignment.measures import Measured
from ..assignment.tables import BadKeyError, Fault
from ..assignment.topology import reachable
from ..errors import InputError
from ..kernel.exhibits import LoopFigure, Vector, VectorFigure
from ..kernel.formula import Formula, summed
from ..kernel.step import Step
from ..messages import Message, listed
from ..method import Method, Study
from ..network.base import PHASE_VOLTAGE


class LoopFault(Fault):
    I_rated: m.Current | None = None  # of the fuse or breaker
    multiple: m.Factor = Measured(3.0, "pu")  # how many times that current is sure to trip it

    @model_validator(mode="after")
    def _a_loop_has_no_arc(self) -> Self:
        if self.kind == "loop" and self.has_arc:
            raise BadKeyError("R_arc", Message("the loop method is for a solid fault. Remove this key."))
        return self


class LoopTransformer(Transformer):
    Z1: m.PositiveOhms | None = None  # its impedance to a single-phase fault, in place of the table's


RESISTIVITY = {"Al": 0.028, "Cu": 0.0175}  # ohm·mm²/m
WIRE_REACTANCE = 0.6  # ohm/km
# The phase voltage in volts, by the range of a winding's rating in kV.
PHASE_VOLTAGES = {(0.38, 0.42): 230, (0.22, 0.24): 127}
MOST_SECTIONS_DRAWN = 5

# A section has two wires, the phase and the neutral, each as long as the route.
RESISTANCE = Formula("2 * rho * length / section", "loop_r", {"route-not-doubled": "rho * length / section"})
RESISTANCE_OF_UNLIKE_WIRES = Formula(
    "rho * length / section + rho_n * length / section_n",
    "loop_r_unlike",
    {"route-not-doubled": "rho * length / section"},
)
REACTANCE = Formula("2 * x * length", "loop_x", {"route-not-doubled": "x * length"})
IMPEDANCE = Formula("sqrt(R**2 + X**2)", "loop_z")
# The table is for a 400 V winding. At 230 V, which is √3 times less, the impedance is a third.
AT_LOWER_VOLTAGE = Formula("Z / 3", "loop_transformer_127")
# The parts add as magnitudes, which errs towards a smaller current.
LOOP = Formula("Z_tr + Z_line", "loop_total")
CURRENT = Formula("U_ph / Z", "loop_current", {"no-sqrt3": "U / Z"})
MULTIPLE = Formula("I / I_rated", "trip_ratio")
TRIPS = Formula("ratio >= multiple", "trip_check")


class Section(NamedTuple):
    """A conductor, out and back. Faults on one feeder share their sections."""

    impedance: Step


class TableRow(NamedTuple):
    """Z_тр(1) in ohms at 400 V, of a transformer of `power` MVA whose high voltage is in a range of kV."""

    group: str
    power: float
    lowest_voltage: float
    highest_voltage: float
    impedance: float


def phase_to_neutral(study: Study, fault: LoopFault) -> None:
    working = study.about(fault)
    transformer, route = _feeder(study, fault)
    working.heading("loop_sections")
    sections = [(study.result(Section, each) or study.offer(each, _section(study, each))).impedance for each in route]
    if sections:
        working.show(_triangle(route[0], sections[0]))

    working.heading("loop_current")
    rated = study.data(transformer, "U_lv")
    volts = next((volts for (low, high), volts in PHASE_VOLTAGES.items() if low <= rated.value <= high), 0)
    feeder = working.find("Z_line", "ohm", summed(sections, "loop_line")) if sections else None
    winding = _transformer_impedance(study, fault, transformer, volts)
    loop = working.find("Z_loop", "ohm", LOOP(Z_tr=winding, Z_line=feeder) if feeder else summed([winding], LOOP.why))
    if volts:
        voltage = working.state("U_ph", volts, "V", "loop_voltage", source="memory")
    else:
        voltage = working.find("U_ph", "V", PHASE_VOLTAGE(U=rated))
    current = working.find("I_loop", "A", CURRENT(U_ph=voltage, Z=loop, U=rated))
    working.headline(loop, current)
    in_series = [winding, *(sections if len(sections) <= MOST_SECTIONS_DRAWN else filter(None, [feeder]))]
    working.show(LoopFigure(caption="loop", needs=[loop], voltage=voltage, impedances=in_series, current=current))

    if fault.I_rated is None:
        working.omit(["K_trip", "trips"], Message("It needs fault.{name}.I_rated.", name=fault.name))
        return
    working.heading("protection")
    ratio = working.find("K_trip", "pu", MULTIPLE(I=current, I_rated=study.data(fault, "I_rated")))
    check = TRIPS(ratio=ratio, multiple=study.data(fault, "multiple"))
    working.headline(working.find("trips", "pu", check, options=("holds", "trips")))


def _triangle(conductor: Conductor, impedance: Step) -> VectorFigure:
    R, X = impedance.inputs
    corner = complex(R.value, X.value)
    sides = [Vector(R, R.value, is_thin=True), Vector(X, corner, R.value, is_thin=True), Vector(impedance, corner)]
    return VectorFigure(
        caption="impedance_triangle", subject=(conductor.name,), needs=[impedance], is_general=True, panels=[sides]
    )


def _section(study: Study, conductor: Conductor) -> Section:
    working, data = study.about(conductor), study.data

    def resistivity(material: str) -> Step:
        return data.constant(f"rho_{material}", RESISTIVITY[material], "ohm*mm2/m")

    length = data(conductor, "length")
    rho, section = resistivity(conductor.material), data(conductor, "section")
    rho_n = resistivity(conductor.neutral_material or conductor.material)
    section_n = data.optional(conductor, "neutral_section") or section
    are_alike = (rho.value, section.value) == (rho_n.value, section_n.value)
    both_wires = RESISTANCE if are_alike else RESISTANCE_OF_UNLIKE_WIRES
    R = working.find("R", "ohm", both_wires(length=length, rho=rho, section=section, rho_n=rho_n, section_n=section_n))
    X = working.find("X", "ohm", REACTANCE(x=data.constant("x_wire", WIRE_REACTANCE, "ohm/km"), length=length))
    return Section(working.find("Z", "ohm", IMPEDANCE(R=R, X=X)))


def _transformer_impedance(study: Study, fault: Fault, transformer: LoopTransformer, volts: int) -> Step:
    working, place = study.about(fault), f"element.{transformer.name}"
    if transformer.Z1:
        return working.state("Z_tr", *transformer.Z1, "loop_transformer_given")
    if not volts:
        cause = Message("the table of single-phase impedances is for windings of 400/230 V and 230/127 V")
        raise InputError(
            cause, place=f"{place}.U_lv", remedy=Message("Give the transformer's impedance in its Z1 key.")
        )
    if not transformer.group:
        remedy = Message('Give it, as in group = "Yyn0", or give the transformer\'s impedance in its Z1 key.')
        raise InputError(Message("the loop's impedance depends on this key"), place=f"{place}.group", remedy=remedy)
    high, low = transformer.windings
    group = high.connection[0] + low.connection.lower()
    try:
        ohms = tabulated_impedance(study.data(transformer, "S").value, transformer.U_hv.to("kV"), group)
    except InputError as error:
        raise InputError(error.cause, place=place, remedy=error.remedy) from None
    if volts == 230:
        return working.state("Z_tr", ohms, "ohm", "loop_transformer", source="table")
    at_400_volts = working.state("Z_tr_400", ohms, "ohm", "loop_transformer", source="table")
    return working.find("Z_tr", "ohm", AT_LOWER_VOLTAGE(Z=at_400_volts))


@cache
def impedance_table() -> list[TableRow]:
    """The single-phase fault impedances of oil-filled transformers with a 400/230 V winding."""
    return [
        TableRow(
            group=row["group"],
            power=float(row["S [kVA]"]) / 1000,
            lowest_voltage=float(row["U_hv_min [kV]"]),
            highest_voltage=float(row["U_hv_max [kV]"]),
            impedance=float(row["Z1 [ohm]"]),
        )
        for row in read_catalogue("loop-impedances")
    ]


def tabulated_impedance(power: float, high_voltage: float, group: str) -> float:
    """Z_тр(1) in ohms at 400 V, for `power` in MVA, `high_voltage` in kV and the group Yyn, Dyn or Yzn."""
    of_group = [row for row in impedance_table() if row.group == group]
    for row in of_group:
        if math.isclose(row.power, power) and row.lowest_voltage <= round(high_voltage, 6) <= row.highest_voltage:
            return row.impedance
    if of_group:
        sizes = listed(
            Message(
                "{power:g} kVA at {low:g}–{high:g} kV",
                power=row.power * 1000,
                low=row.lowest_voltage,
                high=row.highest_voltage,
            )
            for row in of_group
        )
        offer = Message("For {group} it has {sizes}", group=group, sizes=sizes)
    else:
        offer = Message(
            "It has the groups {groups}", groups=listed(dict.fromkeys(row.group for row in impedance_table()))
        )
    raise InputError(
        Message(
            "the table of single-phase impedances has no {group} transformer of {power:g} kVA at {voltage:g} kV",
            group=group,
            power=power * 1000,
            voltage=high_voltage,
        ),
        remedy=Message("{offer}. Use one of these, or give the transformer's impedance in its Z1 key.", offer=offer),
    )


def _feeder(study: Study, fault: Fault) -> tuple[LoopTransformer, list[Conductor]]:
    """The transformer, and the conductors from it to the fault."""
    topology, place = study.problem.topology, f"fault.{fault.name}"
    stage = topology.stage_of[fault.bus]
    feeders = [side for side in stage.sides if side.number]
    if len(feeders) != 1 or not isinstance(transformer := feeders[0].transformer, LoopTransformer):
        found = listed(side.transformer.name for side in feeders) or Message("none")
        cause = Message("a loop is fed by one two-winding transformer, and this bus has {found}", found=found)
        raise InputError(cause, place=place, remedy=Message("Check the names of the buses between them."))
    links = {each.name: each for each in topology.members(stage) if len(each.buses) > 1 and not isinstance(each, Wound)}
    if others := [name for name, link in links.items() if not isinstance(link, Conductor)]:
        raise InputError(
            Message("{names} has no loop impedance", names=listed(others)),
            place=place,
            remedy=Message('Use type = "conductor".'),
        )
    if len(links) >= len(stage.buses):
        cause = Message(
            "the conductors {names} form a ring, and the loop method is for a radial feeder", names=listed(links)
        )
        raise InputError(
            cause, place=place, remedy=Message("Open the ring, or merge parallel conductors into one section.")
        )
    between = {frozenset(link.buses): link for link in links.values() if isinstance(link, Conductor)}
    towards_fault = reachable(fault.bus, topology.neighbours_on_stage)
    route, bus = [], transformer.lv
    while (nearer := towards_fault[bus]) is not None:
        route.append(between[frozenset((bus, nearer))])
        bus = nearer
    return transformer, route


METHOD = Method(chapter=80, fault_kinds=["loop"], at_fault=phase_to_neutral, adds_keys=[LoopFault, LoopTransformer])
