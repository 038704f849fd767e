"""The peak current, with the factor κ by method C: R/X is found at 0.4 of the frequency."""

from ...kernel.exhibits import Note
from ...kernel.formula import Formula
from ...kernel.step import Step
from ...method import Study
from ...network.machine import Machine
from .circuits import Circuits, Referred
from .initial import Initial
from .keys import IecFault, IecGenerator
from .voltages import LOW_VOLTAGE

AT_LOW_FREQUENCY = Formula("re(Z) + j * 0.4 * im(Z)", "iec_low_frequency")
# A generator's resistance is replaced by one that also stands for the decay of its periodic current.
GENERATOR_AT_LOW_FREQUENCY = Formula("(r_over_x + j * 0.4) * im(Z)", "iec_generator_low_frequency")
LARGE_GENERATOR = 100  # MVA

RATIO_BY_METHOD_C = Formula("0.4 * re(Z) / im(Z)", "iec_method_c")
# In a chain method C gives this too.
RATIO_IN_CHAIN = Formula("re(Z) / im(Z)", "iec_chain_ratio")
KAPPA = Formula("1.02 + 0.98 * exp(-3 * r_over_x)", "iec_kappa", {"typical-value": "1.8"})
PEAK = Formula("kappa * sqrt(2) * I", "iec_peak", {"peak-for-rms": "kappa * I"})


def peak_current(study: Study, fault: IecFault, initial: Initial) -> Step:
    """Gives κ. An unsymmetrical fault has that of the three-phase one."""
    circuits, working = study.shared(Circuits), study.about(fault)
    working.heading("iec_peak")
    has_generators = any(isinstance(each, IecGenerator) for each in circuits.elements(fault))
    if initial.positive.equivalent.chain and not has_generators:
        ratio = RATIO_IN_CHAIN(Z=initial.positive.z)
    else:
        circuit = circuits.circuit(
            fault, "peak", "Z_el_c", lambda: [_at_low_frequency(circuits, each) for each in circuits.referred(fault)]
        )
        is_drawn_earlier = not (items := study.derivation.sections[-1].items)
        total = study.network.reduced(circuit, fault, "Zk_c").equivalent.z
        if is_drawn_earlier and total:
            items.insert(0, Note(caption="iec_low_frequency_again", needs=[total]))
        ratio = RATIO_BY_METHOD_C(Z=total)
    kappa = working.find("kappa", "pu", KAPPA(r_over_x=working.find("rx_k", "pu", ratio)))
    peak = working.find("ip", "kA", PEAK(kappa=kappa, I=initial.current))
    working.alias("i_peak", peak)
    working.headline(peak)
    return kappa


def _at_low_frequency(circuits: Circuits, referred: Referred) -> Referred:
    part, z = referred
    element = circuits.parts.problem.elements[part.leg.name[0]]
    if isinstance(element, IecGenerator):
        rule = GENERATOR_AT_LOW_FREQUENCY(r_over_x=_fictitious_ratio(circuits, element), Z=z)
    else:
        rule = AT_LOW_FREQUENCY(Z=z)
    return Referred(part, circuits.parts.find(f"{part.z.kind}_c", z.where, "ohm", rule))


def _fictitious_ratio(circuits: Circuits, generator: IecGenerator) -> Step:
    data = circuits.parts.data
    if generator.U.to("kV") <= LOW_VOLTAGE:
        value = 0.15
    else:
        value = 0.05 if Machine(data, generator).rated_power.value >= LARGE_GENERATOR else 0.07
    working = data.derivation.about(generator.name)
    return working.written("rx_Gf") or working.state("rx_Gf", value, "pu", "iec_fictitious", source="table")
