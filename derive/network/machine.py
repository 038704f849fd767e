"""A synchronous machine's rating and EMFs, which need no network around it."""

from ..assignment.equipment import Generator
from ..kernel.formula import Formula
from ..kernel.step import Rule, Step
from .data import Data

SINE = Formula("sqrt(1 - cos_phi**2)", "sine")
RATED_POWER = Formula("P / cos_phi", "rated_power", {"power-confused": "P"})
EMF = Formula("sqrt(cos_phi**2 + (sin_phi + drop)**2)", "emf", {"emf-one": "1"})
UNDER_EXCITED_EMF = Formula("sqrt(cos_phi**2 + (sin_phi - drop)**2)", "emf_under_excited", {"emf-one": "1"})
RATED_DROP = Formula("x", slips={"xd-for-xd-sub": "xd"})
LOADED_DROP = Formula("(load / whole) * x", slips={"xd-for-xd-sub": "load * xd", "percent": "100 * load * x"})
NO_LOAD_EMF = Formula("1", "emf_no_load")


class Machine:
    def __init__(self, data: Data, generator: Generator) -> None:
        self._data = data
        self._generator = generator

    def given(self, key: str) -> Step:
        return self._data(self._generator, key)

    @property
    def rated_power(self) -> Step:
        if self._generator.S:
            return self.given("S")
        return self._once("S_n", "MVA", RATED_POWER(P=self.given("P"), cos_phi=self.given("cos_phi")))

    @property
    def _cosine(self) -> Step:
        is_idle = self._generator.kind == "condenser" and self._generator.cos_phi is None
        return self._data.assumed(self._generator, "cos_phi", 0) if is_idle else self.given("cos_phi")

    @property
    def sine(self) -> Step:
        return self._once("sin_phi", "pu", SINE(cos_phi=self._cosine))

    def emf_behind(self, key: str, *, at_full_load: bool = False) -> Rule:
        """The EMF behind the reactance `key` before the fault, per unit of the machine's rating."""
        if not (self._generator.load.number or at_full_load):
            return NO_LOAD_EMF()
        emf = EMF if self._generator.excited == "over" else UNDER_EXCITED_EMF
        return self._emf(emf, RATED_DROP if at_full_load else LOADED_DROP, key)

    def rated_emf_behind(self, key: str) -> Rule:
        """The EMF at the nameplate's load and power factor, which is over-excited, whatever the machine was doing."""
        return self._emf(EMF, RATED_DROP, key)

    def _emf(self, emf: Formula, drop: Formula, key: str) -> Rule:
        cosine, sine = self._cosine, self.sine
        synchronous = self._data.optional(self._generator, "xd") if key == "xd_sub" else None
        return emf(cos_phi=cosine, sin_phi=sine, drop=drop(load=self.given("load"), x=self.given(key), xd=synchronous))

    def _once(self, kind: str, unit: str, rule: Rule) -> Step:
        working = self._data.derivation.about(self._generator.name)
        return working.written(kind) or working.find(kind, unit, rule)
