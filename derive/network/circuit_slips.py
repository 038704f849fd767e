"""Slips in setting up the circuit: an element left out or wrongly put in, or something true of it ignored.

Each is one decision that changes what many formulas read. The reduction keeps its shape: a branch that is left out
stays in it, with next to no impedance or next to no admittance.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from ..assignment.equipment import Generator, Load, Motor, Wound
from ..assignment.plausibility import NOMINAL_VOLTAGES
from ..kernel.formula import SAME, Formula, formula_of
from ..kernel.mutations import COMMON, RARE, UNUSUAL
from ..kernel.slips import KNOWN, Slip, known_slips, stand_in
from ..kernel.step import Names, Rule, Step, in_working_order
from .base import average_voltage
from .network import Network

OPENED, SHORTED = Formula("z * 1000000"), Formula("z / 1000000")
SIGN_IGNORED = Formula("-z")
IN_SERIES, IN_PARALLEL = Formula("z + other"), Formula("z * other / (z + other)")
REACTANCE_ALONE = Formula("j * im(z)")
PARTS_ADDED = Formula("j * (re(z) + im(z))")
ACTIVE_FOR_APPARENT, APPARENT_FOR_ACTIVE = Formula("S * cos_phi"), Formula("S / cos_phi")
ONE = Formula("1")
_NEVER_WRITTEN = (OPENED, SHORTED, IN_SERIES, IN_PARALLEL)


class CircuitSlips:
    """`asked` has the ids of the answers. A slip changes only the steps that lead to those."""

    def __init__(self, network: Network, asked: Iterable[str]) -> None:
        self._network = network
        self._asked = asked
        self._derivation = network.derivation
        self._problem = network.data.problem

    def __iter__(self) -> Iterator[Slip]:
        slips = (*self._left_out(), *self._put_in(), *self._resistances(), *self._sources(), *self._base_voltages())
        return (slip for slip in slips if slip.rules)

    def _left_out(self) -> Iterator[Slip]:
        elements = self._problem.elements
        for is_zero_sequence, by_leg in self._impedances.items():
            for leg, steps in by_leg.items():
                is_source = len(elements[leg[0]].buses) == 1
                chance = COMMON if is_zero_sequence or is_source else UNUSUAL
                yield self._slip("element-left-out", chance, _each_as(OPENED, steps), leg)
                yield self._slip("element-left-out", UNUSUAL, _each_as(SHORTED, steps), leg)
                if len(leg) > 1 and steps[0].value.real + steps[0].value.imag < 0:
                    yield self._slip("sign-flipped", COMMON, _each_as(SIGN_IGNORED, steps), leg)
        for kinds in (Load, Load | Motor):
            legs = {leg: steps for leg, steps in self._impedances[False].items() if isinstance(elements[leg[0]], kinds)}
            if len(legs) > 1:
                every = [step for steps in legs.values() for step in steps]
                yield self._slip("loads-left-out", KNOWN, _each_as(OPENED, every))

    def _put_in(self) -> Iterator[Slip]:
        """A source behind a delta winding carries no zero sequence, but is easily drawn in that circuit too."""
        stage_of = self._problem.topology.stage_of
        for leg, (own, *_) in self._impedances[True].items():
            transformer = self._problem.elements[leg[0]]
            if not isinstance(transformer, Wound):
                continue
            for terminal, bus, winding in zip(
                transformer.terminals, transformer.buses, transformer.windings, strict=True
            ):
                if winding.connection == "D" and leg[1:] in ((), (terminal,)):
                    for source in stage_of[bus].machines:
                        yield from self._beside(own, (source.name,))

    def _beside(self, own: Step, source: Names) -> Iterator[Slip]:
        for other in self._impedances[False].get(source, ()):
            if isinstance(other.value, complex) == isinstance(own.value, complex):
                for joined, chance in ((IN_SERIES, COMMON), (IN_PARALLEL, UNUSUAL)):
                    yield self._slip("element-put-in", chance, {own: joined(z=own, other=other)}, source)

    def _resistances(self) -> Iterator[Slip]:
        """They are struck out of the elements, or of one total or all, or are added to the reactances as numbers."""
        totals = [each for each in self._network.totals if isinstance(each.value, complex)]
        for some in (totals, *([total] for total in totals if len(totals) > 1)):
            # The time constant is still found from the true parts of the total.
            in_currents = {step for total in some for step in self._readers[total] if isinstance(step.value, complex)}
            share = len(some) / len(totals) if totals else 0
            yield self._slip("resistance-ignored", KNOWN * share, _each_as(REACTANCE_ALONE, some), readers=in_currents)
            yield self._slip("added-as-numbers", KNOWN * share, _each_as(PARTS_ADDED, some), readers=in_currents)
        own = [step for by_leg in self._impedances.values() for steps in by_leg.values() for step in steps]
        with_resistance = [step for step in own if isinstance(step.value, complex)]
        yield self._slip("resistance-ignored", COMMON, _each_as(REACTANCE_ALONE, with_resistance))

    def _sources(self) -> Iterator[Slip]:
        emfs = {branch.emf: branch.name for circuit in self._network.circuits for branch in circuit.branches}
        sources = {emf: self._problem.elements[name[0]] for emf, name in emfs.items() if emf and emf.unit == "pu"}
        every = [emf for emf in sources if emf.value != 1]
        of_generators = [emf for emf in every if isinstance(sources[emf], Generator)]
        for taken_as_one in (every, of_generators) if of_generators != every else (every,):
            yield self._slip("emf-one", COMMON, {emf: ONE() for emf in taken_as_one})
        for generator in self._problem.tables(Generator):
            given = {key: self._network.data.used(generator, key) for key in ("load", "S", "cos_phi")}
            load, power, cosine = given.values()
            name = (generator.name,)
            if load and load.value != 1:
                yield self._slip("loading-ignored", KNOWN, {load: ONE()}, name)
            if power and cosine:
                for confusion in (ACTIVE_FOR_APPARENT, APPARENT_FOR_ACTIVE):
                    yield self._slip("power-confused", COMMON, {power: confusion(S=power, cos_phi=cosine)}, name)

    def _base_voltages(self) -> Iterator[Slip]:
        """Every stage gets a nominal or an average voltage, and the elements are referred as if it were their own."""
        voltages = [step for step in self._derivation.steps.values() if step.kind == "U_b" and not step.is_alias]
        referred = (step for step in self._needed if step.kind != "U_b")
        as_if_rated = {
            step: rule for step in referred for _, rule in known_slips(self._derivation, step, "ratio-ignored")
        }
        for nearest, kind in ((_nominal_voltage, "U"), (average_voltage, "U_average")):
            taken = {
                step: SAME(value=self._derivation.unlisted(kind, nearest(step.value), "kV"))
                for step in voltages
                if nearest(step.value) != step.value
            }
            but_the_first = {step: rule for step, rule in taken.items() if step is not voltages[0]}
            for rules in (taken, but_the_first) if but_the_first != taken else (taken,):
                yield Slip(rules, mistake="ratio-ignored", chance=COMMON, in_circuit=True)
                if rules and as_if_rated:
                    yield Slip(rules | as_if_rated, mistake="ratio-ignored", chance=COMMON, in_circuit=True)
            yield from (Slip({step: rule}, mistake="ratio-ignored", chance=RARE) for step, rule in taken.items())

    def _slip(
        self,
        mistake: str,
        chance: float,
        misread: Mapping[Step, Rule],
        subject: Names = (),
        readers: set[Step] | None = None,
    ) -> Slip:
        """The slip in which later formulas read these rules in place of these steps, which are themselves right."""
        stand_ins = {step: stand_in(step, rule) for step, rule in misread.items()}
        rules = {}
        for step in stand_ins:
            for reader in self._readers[step]:
                is_own_working = reader.where == step.where and step.kind[0] in "xrz" and reader.kind[0] in "xrz"
                if reader.rule and (reader in readers if readers is not None else not is_own_working):
                    rules[reader] = Rule(reader.rule.formula, tuple(stand_ins.get(it, it) for it in reader.inputs))
        is_written = not any(rule.formula in _NEVER_WRITTEN for rule in misread.values())
        return Slip(rules, mistake=mistake, chance=chance, in_circuit=True, subject=subject, is_written=is_written)

    @cached_property
    def _needed(self) -> list[Step]:
        return list(in_working_order([self._derivation[step_id] for step_id in self._asked]))

    @cached_property
    def _readers(self) -> Mapping[Step, list[Step]]:
        readers = defaultdict(list)
        for step in self._needed:
            for source in step.inputs if formula_of(step.rule) else ():
                readers[source].append(step)
        return readers

    @cached_property
    def _impedances(self) -> dict[bool, dict[Names, list[Step]]]:
        """The impedances of each leg: in the zero-sequence circuits (True), and in the others."""
        found: dict[bool, dict[Names, list[Step]]] = {False: {}, True: {}}
        for circuit in self._network.circuits:
            of_elements = (branch for branch in circuit.branches if branch.name[0] in self._problem.elements)
            for branch in of_elements if circuit.title != "named" else ():
                steps = found[circuit.title.endswith("zero")].setdefault(branch.name, [])
                if branch.z not in steps:
                    steps.append(branch.z)
        return found


def _each_as(wrong: Formula, steps: Iterable[Step]) -> dict[Step, Rule]:
    return {step: wrong(z=step) for step in steps}


def _nominal_voltage(voltage: float) -> float:
    """A stage is run at its nominal voltage, or up to a fifth above it."""
    return max((each for each in NOMINAL_VOLTAGES if each <= 1.01 * voltage), default=voltage)
