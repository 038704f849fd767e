"""What a solution by the standard leaves out or had to assume, for the sheet and for the file's author."""

from collections.abc import Iterator, Sequence

from ...kernel.exhibits import Note
from ...messages import Message, listed
from ...method import Study
from .circuits import Circuits
from .keys import IecFault, IecLine, IecMotor
from .machines import LARGE_MOTOR
from .voltages import LOW_VOLTAGE


def state_scope(study: Study, faults: Sequence[IecFault]) -> None:
    study.derivation.section("iec_scope")
    study.derivation.show(Note(caption="iec_scope"))
    study.derivation.warnings += study.network.assumptions_about(list(study.shared(Circuits).parts.unknown))
    study.derivation.warnings += _warnings(study, faults)


def _warnings(study: Study, faults: Sequence[IecFault]) -> Iterator[str]:
    problem = study.problem
    if arcs := [fault.name for fault in faults if fault.has_arc]:
        yield Message("IEC 60909 takes no account of an arc, so R_arc is left out at {names}", names=listed(arcs))
    cold = [line.name for line in problem.tables(IecLine) if line.r and not line.end_temperature]
    if cold and any(fault.case == "min" for fault in faults):
        yield Message(
            "with no end_temperature, the least current takes these lines as cold: {names}", names=listed(cold)
        )
    if unsure := [motor.name for motor in problem.tables(IecMotor) if _pole_pairs_matter(study, motor)]:
        yield Message("with no pole_pairs, these motors are taken to have one: {names}", names=listed(unsure))


def _pole_pairs_matter(study: Study, motor: IecMotor) -> bool:
    sets_ratio = not motor.r_over_x and motor.U.to("kV") >= LOW_VOLTAGE and motor.P.to("MW") >= LARGE_MOTOR
    return "pole_pairs" not in motor.model_fields_set and bool(sets_ratio or study.data.used(motor, "pole_pairs"))
