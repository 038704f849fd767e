"""The least fault current of a low-voltage feeder: one phase to the neutral, round the loop and back."""

from ..assignment import catalogue
from ..assignment.equipment import Conductor, Transformer, Wound
from ..assignment.schema import Fault
from ..assignment.topology import reachable
from ..errors import InputError, listed
from ..kernel.derivation import Step
from ..kernel.formula import Formula, summed
from ..network.data import Data

RESISTIVITY = {"Al": 0.028, "Cu": 0.0175}  # ohm·mm²/m
WIRE_REACTANCE = 0.6  # ohm/km
# The phase voltage in volts, by the range of a winding's rating in kV.
PHASE_VOLTAGES = {(0.38, 0.42): 230, (0.22, 0.24): 127}

RESISTANCE = Formula("2 * rho * length / section", "loop_r", {"route-not-doubled": "rho * length / section"})
RESISTANCE_OF_UNLIKE_WIRES = Formula(
    "rho * length / section + rho_n * length / section_n",
    "loop_r_unlike",
    {"route-not-doubled": "rho * length / section"},
)
REACTANCE = Formula("2 * x * length", "loop_x", {"route-not-doubled": "x * length"})
IMPEDANCE = Formula("sqrt(R**2 + X**2)", "loop_z")
AT_LOWER_VOLTAGE = Formula("Z / 3", "loop_transformer_127")
PHASE_VOLTAGE = Formula("U / sqrt(3)", "phase_voltage", {"no-sqrt3": "U"})
LOOP = Formula("Z_tr + Z_line", "loop_total")
CURRENT = Formula("U_ph / Z", "loop_current", {"no-sqrt3": "U / Z"})
MULTIPLE = Formula("I / I_rated", "trip_ratio")
TRIPS = Formula("ratio >= multiple", "trip_check")


def phase_to_neutral(data: Data, fault: Fault) -> None:
    derivation, where = data.derivation, (fault.name,)
    transformer, route = _feeder(data, fault)
    derivation.section("loop_sections", fault.name)
    sections = [derivation.steps.get(f"Z.{conductor.name}") or _section(data, conductor) for conductor in route]

    derivation.section("loop_current", fault.name)
    rated = data(transformer, "U_lv")
    volts = next((volts for (low, high), volts in PHASE_VOLTAGES.items() if low <= rated.value <= high), 0)
    parts = [derivation.add("Z_line", where, "ohm", summed(sections, "loop_line"))] if sections else []
    source = _transformer_impedance(data, fault, transformer, volts)
    rule = LOOP(Z_tr=source, Z_line=parts[0]) if parts else summed([source], "loop_total")
    loop = derivation.add("Z_loop", where, "ohm", rule)
    if volts:
        voltage = derivation.state("U_ph", where, volts, "V", "loop_voltage")
    else:
        voltage = derivation.add("U_ph", where, "V", PHASE_VOLTAGE(U=rated))
    current = derivation.add("I_loop", where, "A", CURRENT(U_ph=voltage, Z=loop, U=rated))
    derivation.headline += [loop, current]
    _protection(data, fault, current)


def _protection(data: Data, fault: Fault, current: Step) -> None:
    """Whether the current is enough to trip the fuse or breaker."""
    derivation, where = data.derivation, (fault.name,)
    if fault.I_rated is None:
        derivation.omit(["K_trip", "trips"], fault.name, f"It needs fault.{fault.name}.I_rated.")
        return
    derivation.section("protection", fault.name)
    ratio = derivation.add("K_trip", where, "pu", MULTIPLE(I=current, I_rated=data(fault, "I_rated")))
    check = TRIPS(ratio=ratio, multiple=data(fault, "multiple"))
    derivation.headline.append(derivation.add("trips", where, "pu", check, options=("holds", "trips")))


def _feeder(data: Data, fault: Fault) -> tuple[Transformer, list[Conductor]]:
    """The transformer, and the conductors from it to the fault."""
    topology, place = data.problem.topology, f"fault.{fault.name}"
    stage = topology.stage_of[fault.bus]
    feeders = [side for side in stage.sides if side.number]
    if len(feeders) != 1 or not isinstance(transformer := feeders[0].transformer, Transformer):
        found = listed(side.transformer.name for side in feeders) or "none"
        cause = f"a loop is fed by one two-winding transformer, and this bus has {found}"
        raise InputError(cause, place=place, remedy="Check the names of the buses between them.")
    links = {each.name: each for each in topology.members(stage) if len(each.buses) > 1 and not isinstance(each, Wound)}
    if others := [name for name, link in links.items() if not isinstance(link, Conductor)]:
        raise InputError(f"{listed(others)} has no loop impedance", place=place, remedy='Use type = "conductor".')
    if len(links) >= len(stage.buses):
        cause = f"the conductors {listed(links)} form a ring, and the loop method is for a radial feeder"
        raise InputError(cause, place=place, remedy="Open the ring, or merge parallel conductors into one section.")
    between = {frozenset(link.buses): link for link in links.values() if isinstance(link, Conductor)}
    came_from = reachable(fault.bus, topology.neighbours_on_stage)
    route, bus = [], transformer.lv
    while (nearer := came_from[bus]) is not None:
        route.append(between[frozenset((bus, nearer))])
        bus = nearer
    return transformer, route


def _section(data: Data, conductor: Conductor) -> Step:
    def resistivity(material: str) -> Step:
        return data.constant(f"rho_{material}", RESISTIVITY[material], "ohm*mm2/m")

    where, length = (conductor.name,), data(conductor, "length")
    phase = {"rho": resistivity(conductor.material), "section": data(conductor, "section")}
    neutral = {
        "rho_n": resistivity(conductor.neutral_material or conductor.material),
        "section_n": data.optional(conductor, "neutral_section") or phase["section"],
    }
    are_alike = [step.value for step in phase.values()] == [step.value for step in neutral.values()]
    rule = (RESISTANCE if are_alike else RESISTANCE_OF_UNLIKE_WIRES)(length=length, **phase, **neutral)
    resistance = data.derivation.add("R", where, "ohm", rule)
    rule = REACTANCE(x=data.constant("x_wire", WIRE_REACTANCE, "ohm/km"), length=length)
    reactance = data.derivation.add("X", where, "ohm", rule)
    return data.derivation.add("Z", where, "ohm", IMPEDANCE(R=resistance, X=reactance))


def _transformer_impedance(data: Data, fault: Fault, transformer: Transformer, volts: int) -> Step:
    derivation, where, place = data.derivation, (fault.name,), f"element.{transformer.name}"
    if transformer.Z1:
        return derivation.state("Z_tr", where, *transformer.Z1, "loop_transformer_given")
    if not volts:
        cause = "the table of single-phase impedances is for windings of 400/230 V and 230/127 V"
        raise InputError(cause, place=f"{place}.U_lv", remedy="Give the transformer's impedance in its Z1 key.")
    if not transformer.group:
        remedy = 'Give it, as in group = "Yyn0", or give the transformer\'s impedance in its Z1 key.'
        raise InputError("the loop's impedance depends on this key", place=f"{place}.group", remedy=remedy)
    high, low = transformer.windings
    group = high.connection[0] + low.connection.lower()
    try:
        listed_impedance = catalogue.loop_impedance(transformer.S.to("MVA"), transformer.U_hv.to("kV"), group)
    except InputError as error:
        raise InputError(error.cause, place=place, remedy=error.remedy) from None
    if volts == 230:
        return derivation.state("Z_tr", where, listed_impedance, "ohm", "loop_transformer")
    at_400_volts = derivation.state("Z_tr_400", where, listed_impedance, "ohm", "loop_transformer")
    return derivation.add("Z_tr", where, "ohm", AT_LOWER_VOLTAGE(Z=at_400_volts))
