"""The impedances of generators and motors, and the correction factors of generators and power station units."""

from ...assignment.equipment import Transformer
from ...errors import InputError
from ...kernel.formula import Formula
from ...kernel.step import Rule, Step
from ...messages import Message, suggestion
from ...network.machine import Machine
from ...network.referral import Rating
from ...network.sources import GENERATOR_X, MotorModel
from .keys import IecGenerator, IecMotor, IecTransformer
from .parts import Conditions, Parts
from .transformers import two_windings
from .voltages import LOW_VOLTAGE

# U_G is the voltage at which the generator runs, and t the rated ratio of its transformer.
GENERATOR_FACTOR = Formula("(U_n / U_G) * (c / (1 + xd_sub * sin_phi))", "iec_generator")
UNIT_WITH_TAPS = Formula("(U_n / (t * U_G))**2 * (c / (1 + abs(xd_sub - x_T) * sin_phi))", "iec_unit")
UNIT_WITHOUT_TAPS = Formula("(U_n / (t * U_G)) * (c / (1 + xd_sub * sin_phi))", "iec_unit_without_taps")
INSIDE_UNIT = Formula("c / (1 + xd_sub * sin_phi)", "iec_inside_unit")
RAISED_VOLTAGE = Formula("U * (1 + p_G / whole)")
OVER_RAISED_VOLTAGE = Formula("K / (1 + p_G / whole)")
ON_FIXED_TAP = Formula("K * (1 - p_T / whole)")
RATED_RATIO = Formula("U_hv / U_lv", "iec_unit_ratio")
GENERATOR_R = Formula("R_G", "iec_generator_r")

MOTOR_Z = Formula("U**2 / (k_start * S_n)", "iec_motor", {"unsquared": "U / (k_start * S_n)"})
LARGE_MOTOR = 1  # MW a pole pair


def generator_impedance(
    parts: Parts, generator: IecGenerator, reactance: Rule | None = None, sequence: str = ""
) -> Step:
    """Before its correction. `reactance` is per unit of its rating, and by default x″d."""
    data = parts.data
    own = reactance or GENERATOR_X(xd_sub=data(generator, "xd_sub"), xd=data.optional(generator, "xd"))
    rating = Rating(Machine(data, generator).rated_power, data(generator, "U"), generator.bus)
    resistance = parts.needed_resistance(generator, "R_G")
    x = parts.ohms.from_rating(own, rating)
    return parts.impedance((generator.name,), x, GENERATOR_R(R_G=resistance) if resistance else None, sequence)


def generator_factor(parts: Parts, generator: IecGenerator, conditions: Conditions) -> Step:
    """K_G; or for a unit K_S or K_SO, which its transformer shares unless the fault is between the two."""
    data, voltages, where = parts.data, parts.voltages, (generator.name,)
    rated, p_G = data(generator, "U"), data.optional(generator, "p_G")
    running = RAISED_VOLTAGE(U=rated, p_G=p_G) if p_G else rated
    machine = {"xd_sub": data(generator, "xd_sub"), "sin_phi": Machine(data, generator).sine}
    transformer = unit_transformer(parts, generator)
    if transformer is None:
        U_n, c = voltages.nominal(generator.bus), voltages.factor(generator.bus)
        return parts.correction("K_G", where, GENERATOR_FACTOR(U_n=U_n, U_G=running, c=c, **machine))
    if conditions.inside == generator.name:
        rule = INSIDE_UNIT(c=voltages.factor(generator.bus), **machine)
        rule = OVER_RAISED_VOLTAGE(K=rule, p_G=p_G) if p_G and not transformer.oltc else rule
        return parts.correction("K_G", (*where, "inside"), rule)

    ratio = parts.find("t_unit", (transformer.name,), "pu", RATED_RATIO(**data.every(transformer, "U_hv", "U_lv")))
    network = {"U_n": voltages.nominal(transformer.hv), "c": voltages.factor(transformer.hv), "t": ratio}
    if transformer.oltc:
        x_T = two_windings(parts, transformer).x_T
        return parts.correction("K_S", where, UNIT_WITH_TAPS(U_G=rated, x_T=x_T, **network, **machine))
    rule = UNIT_WITHOUT_TAPS(U_G=running, **network, **machine)
    tap = data.optional(transformer, "p_T")
    return parts.correction("K_SO", where, ON_FIXED_TAP(K=rule, p_T=tap) if tap else rule)


def unit_transformer(parts: Parts, generator: IecGenerator) -> IecTransformer | None:
    name, topology = generator.unit_transformer, parts.problem.topology
    if name is None:
        return None
    stage, place = topology.stage_of[generator.bus], f"element.{generator.name}.unit_transformer"
    step_ups = [
        side.transformer.name for side in stage.sides if side.number and isinstance(side.transformer, Transformer)
    ]
    if name not in step_ups:
        cause = Message('"{name}" is not a two-winding transformer that steps up from this generator', name=name)
        raise InputError(cause, place=place, remedy=suggestion(name, step_ups))
    if sum(isinstance(each, IecGenerator) and each.unit_transformer == name for each in stage.machines) > 1:
        cause = Message("a unit is one generator and one transformer, and {name} has several", name=name)
        raise InputError(cause, place=place, remedy=Message("Remove this key from each of them."))
    return parts.problem.element(name, IecTransformer)


def motor_impedance(parts: Parts, motor: IecMotor) -> Step:
    data, where = parts.data, (motor.name,)
    rule = MOTOR_Z(U=data(motor, "U"), k_start=data(motor, "k_start"), S_n=MotorModel(motor, data).rated_power)
    size = parts.find("Z_size", where, "ohm", rule)
    return parts.impedance_of_size(size, data.optional(motor, "r_over_x") or _usual_motor_ratio(parts, motor))


def _usual_motor_ratio(parts: Parts, motor: IecMotor) -> Step:
    if motor.U.to("kV") < LOW_VOLTAGE:
        value = 0.42
    else:
        value = 0.1 if motor.P.to("MW") / motor.pole_pairs >= LARGE_MOTOR else 0.15
    working = parts.data.derivation.about(motor.name)
    return working.written("rx_M") or working.state("rx_M", value, "pu", "iec_motor_ratio", source="table")
