"""Apply every method that a problem's data allow."""

from .assignment.problem import Problem
from .assignment.schema import Fault
from .errors import InputError, listed
from .kernel.derivation import Derivation
from .methods import breaker, components, decay, earth, loop, peak, ratios, steady, subtransient, theory, unsymmetrical
from .network.data import Data
from .network.network import Network


def derive(problem: Problem) -> Derivation:
    if not (problem.faults or problem.decays or problem.components or problem.theory.count):
        remedy = "Add a [fault.K] table with its bus, or a [decay] or [components] table."
        raise InputError("there is nothing to calculate", place="fault", remedy=remedy)
    derivation = Derivation()
    data = Data(problem, derivation)
    network = Network(data)
    for fault in problem.faults.values():
        if fault.kind == "loop":
            loop.phase_to_neutral(data, fault)
        elif fault.kind == "earth":
            earth.earth_fault(network, fault)
        else:
            _short_circuit(network, fault)
    ratios.compare_faults(network)
    for each in problem.breakers.values():
        breaker.check_breaker(data, each)
    breaker.summary(data)
    for table in problem.decays.values():
        decay.terminal_decay(data, table)
    for phasors in problem.components.values():
        components.symmetrical_components(derivation, phasors)
    theory.theory_answers(derivation, problem)
    if any(fault.needs_sequence_networks for fault in problem.faults.values()):
        derivation.warnings += _assumptions(network)
    derivation.sections = [section for section in derivation.sections if section.items]
    return derivation


def _short_circuit(network: Network, fault: Fault) -> None:
    network.check_reach(fault)
    if fault.kind != "3":
        peak.peak_current(network, fault, unsymmetrical.unsymmetrical(network, fault))
        return
    source = subtransient.three_phase(network, fault)
    peak.peak_current(network, fault, source)
    if network.is_resistive:
        peak.effect_of_resistance(network, fault)
    steady.steady_current(network, fault, source)


def _assumptions(network: Network) -> list[str]:
    """What was passed over for want of data, or looks like a slip of the pen."""
    problem, models = network.data.problem, network.models
    warnings = []
    if loose := problem.topology.loose_ends({fault.bus for fault in problem.faults.values()}):
        ends = listed((f'"{bus}"' for bus in loose.values()), most=5)
        warnings.append(f"element.{next(iter(loose))}: nothing else is on the bus {ends}. Is that name mistyped?")
    if network.is_resistive:
        if unknown := network.unknown_resistances:
            warnings.append(
                f"these are not given, so the resistances that they set are taken as zero: {listed(unknown)}"
            )
    elif lamps := [name for name, model in models.items() if model.element.type == "load" and not model.legs]:
        warnings.append(f"with resistances neglected, these loads have no reactance and are left out: {listed(lamps)}")
    return warnings
