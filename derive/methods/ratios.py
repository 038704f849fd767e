"""An unsymmetrical fault's current against that of a three-phase fault at the same bus."""

from collections import defaultdict
from collections.abc import Sequence

from ..assignment.schema import Fault
from ..kernel.derivation import Step
from ..kernel.exhibits import CurveFigure, Sweep
from ..kernel.formula import Formula
from ..network.network import Network
from .subtransient import CURRENT

RATIO = Formula("I / I_3", "fault_ratio")


def ratio_to_three_phase(network: Network, fault: Fault, current: Step, emf: Step | None, z1: Step) -> None:
    """The three-phase fault is through the same arc, which `z1` includes."""
    derivation, where = network.derivation, (fault.name,)
    derivation.section("ratio", fault.name)
    referred = derivation.add("I3_pu", where, "pu", CURRENT(E=emf, z=z1), "three_phase_reference")
    three_phase = derivation.add("I_3ph", where, "kA", network.per_unit.actual_current(referred, fault.bus))
    derivation.add("K_ratio", where, "pu", RATIO(I=current, I_3=three_phase))


def compare_faults(network: Network) -> None:
    at_bus = defaultdict(list)
    for fault in network.data.problem.faults.values():
        if fault.needs_sequence_networks:
            at_bus[fault.bus].append(fault)
    for bus, faults in at_bus.items():
        _add_routes(network, faults)
        _show_curves(network, bus, [fault for fault in faults if fault.kind != "3" and not fault.has_arc])


def _add_routes(network: Network, faults: Sequence[Fault]) -> None:
    """A student may divide by the current of a three-phase fault that the file has at the same bus."""
    steps = network.derivation
    three_phase = {_arc(fault): steps[f"I_sub.{fault.name}"] for fault in reversed(faults) if fault.kind == "3"}
    for fault in faults:
        if fault.kind != "3" and (twin := three_phase.get(_arc(fault))):
            steps[f"K_ratio.{fault.name}"].routes = [RATIO(I=steps[f"I_sub.{fault.name}"], I_3=twin)]


def _arc(fault: Fault) -> float:
    return fault.R_arc.to("ohm") if fault.R_arc else 0


def _show_curves(network: Network, bus: str, faults: Sequence[Fault]) -> None:
    """How the ratios depend on X0/X1, where one of the faults has a path to earth."""
    derivation = network.derivation
    earthed = next((fault for fault in faults if f"x0_sum.{fault.name}" in derivation.steps), None)
    if earthed is None:
        return
    letter = "z" if network.is_resistive else "x"
    zero, positive = (derivation[f"{letter}{sequence}_sum.{earthed.name}"].origin for sequence in ("0", ""))
    ratios = [derivation[f"K_ratio.{fault.name}"] for fault in faults]
    derivation.section("ratios", bus)
    figure = CurveFigure(
        caption="ratios",
        subject=(bus,),
        needs=ratios,
        axis="zero_over_positive",
        end=max(5, 1.2 * abs(zero.value / positive.value)),
        sweeps=[Sweep(ratio, zero, positive) for ratio in ratios],
        marked=ratios,
    )
    derivation.show(figure)
