"""How one language writes the steps of one solution: their symbols, names and values."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property

from ...derive.assignment.tables import Fault, Named
from ...derive.kernel.step import Step, in_language
from ...derive.solution import Solution
from .messages import Language
from .numerals import DIGITS, numeral
from .places import Places, is_auto
from .runs import Html, Label, Run, as_html, as_text
from .subject_words import has_trait, key_of_kind
from .symbols import Symbol, own_symbol, printed_symbol

NBSP = "\N{NO-BREAK SPACE}"


class Notation:
    """`language` is a `Language` or its code. No two steps of the solution get the same symbol."""

    def __init__(self, solution: Solution, language: Language | str) -> None:
        self.solution = solution
        self.language = Language(language) if isinstance(language, str) else language
        self.places = Places(solution.problem, self.language)

    def symbol(self, step: Step) -> str:
        return as_text(self.runs(step))

    def html(self, step: Step) -> Html:
        return as_html(self.runs(step))

    def runs(self, step: Step) -> Label:
        symbol = self._symbol_of(step)
        return (symbol.dotted() if isinstance(step.value, complex) else symbol).runs()

    def mark(self, case: Named) -> Label:
        """A fault as a diagram marks it: its point, with its kind raised."""
        kind = "3"
        if isinstance(case, Fault):
            kind = case.kind[-1] if case.is_break else case.kind * case.is_short_circuit
        return [Run(self.places.point(case)), *[Run(f"({kind})", level="sup")] * bool(kind)]

    def repeating(self, twins: Mapping[Step, Step], echoes: Mapping[Step, Step]) -> "Notation":
        """The notation of a sheet on which a twin goes by its original's symbol, and an echo by its branch's number."""
        symbols = dict(self._symbols)
        for echo in echoes:
            del symbols[echo.kind, echo.id]
        taken = set(symbols.values())
        for echo, original in echoes.items():
            symbol = printed_symbol(self.places.kind(echo), self.language.code).indexed([self.label(*original.where)])
            # An EMF keeps its letter in the circuit of reactances alone, as its total does.
            symbols[echo.kind, echo.id] = symbol._replace(sub=f"{symbol.sub}(r=0)") if symbol in taken else symbol
        for twin, original in twins.items():
            symbols[twin.kind, twin.id] = symbols[original.kind, original.id]
        return self._with(symbols)

    def abridged(self, shown: set[Step]) -> "Notation":
        """The notation of a sheet on which the working leaves out the indices that tell none of its steps apart.

        That is the fault or breaker, where all the shown steps of a kind are about one, and then their one source
        if a third index remains. A kind that is asked keeps its symbols, since students type those.
        """
        derivation, symbols = self.solution.derivation, dict(self._symbols)
        of_kind = defaultdict(list)
        for step in derivation.steps.values():
            if step in shown and step.where[1:] and not step.is_alias and self.places.case(step):
                of_kind[step.kind].append(step)
        asked = {derivation[name].origin for name in self.solution.asked}
        taken = set(symbols.values())
        for steps in of_kind.values():
            wheres = [step.where for step in steps]
            if asked.intersection(steps) or len({where[0] for where in wheres}) > 1:
                continue
            if self.places.shares_point(wheres[0][0]) or self.places.shortened(steps[0]) != wheres[0]:
                continue
            is_one_source = len({where[-1] for where in wheres}) == 1 and max(map(len, wheres)) > 2
            bare = printed_symbol(self.places.kind(steps[0]), self.language.code)
            for step in steps:
                if (
                    short := bare.indexed(self.places.labels(step.where)[1 : -1 if is_one_source else None])
                ) not in taken:
                    symbols[step.kind, step.id] = short
                    taken.add(short)
        return self._with(symbols)

    def _with(self, symbols: dict[tuple[str, str], Symbol]) -> "Notation":
        other = copy(self)
        other.__dict__["_symbols"] = symbols
        return other

    def label(self, *names: str) -> str:
        """The label of a bus, an element or a fault, or of an element and one of its ends."""
        return ".".join(self.places.labels(names))

    def name(self, step: Step) -> str:
        """What the step is, in lower case: "base current of stage 1"."""
        if step.wording:
            unnamed = self.language("of.own_condition" if step.options else "of.own_quantity", name=self.symbol(step))
            return in_language(step.wording.name, self.language.code) or unnamed
        key = key_of_kind(self.places.kind(step))
        if not self.language.has(key):
            return self.symbol(step)
        if "{place}" in self.language.entry(key):
            return self.language(key, place=self.label(*step.where))
        return " ".join([self.language(key), *self._whereabouts(step)])

    def value(self, step: Step, value: complex | str | None = None, digits: int = DIGITS) -> str:
        """The step's value with its unit, or a choice as its word. Another `value`, in `step.unit`, is put likewise."""
        if step.options:
            option = value if isinstance(value, str) else step.word if value is None else step.options[int(value.real)]
            qualified = f"verdict.{step.why}.{option}"
            return self.language(qualified) if self.language.has(qualified) else option_words(self.language, option)[0]
        assert not isinstance(value, str)
        number = numeral(step, digits, value=value).text(self.language)
        unit = self.unit(step)
        return f"{f'({number})' if unit and ' ' in number else number}{NBSP}{unit}" if unit else number

    def unit(self, step: Step) -> str:
        """Nothing for a choice or a plain ratio."""
        if step.wording and step.shown_unit == "pu":
            return ""
        return "" if step.options else self.unit_of(self.places.kind(step), step.shown_unit)

    def unit_of(self, kind: str, unit: str) -> str:
        return "" if unit == "pu" and has_trait(kind, "ratio") else self.language.unit(unit)

    def is_result(self, step: Step) -> bool:
        """Whether the step is worth quoting without its working. Away from a fault, few are."""
        if len(step.where) > 1 and self.places.case(step) == "fault":
            return bool(step.value) and has_trait(step.kind, "result-elsewhere")
        return has_trait(step.kind, "result")

    def _symbol_of(self, step: Step) -> Symbol:
        return self._symbols.get((step.kind, step.id)) or self._candidates(step)[0]

    @cached_property
    def _data_of_kind(self) -> Counter[str]:
        return Counter(step.kind for step in self.solution.derivation.givens.values())

    @cached_property
    def _symbols(self) -> dict[tuple[str, str], Symbol]:
        """By kind and id, so that a step with a student's value in it has the same symbol."""
        symbols: dict[Step, Symbol] = {}
        derivation = self.solution.derivation
        found, given = derivation.steps.values(), derivation.givens.values()
        # An instructor's own symbols have the first claim.
        for steps in ([step for step in (*found, *given) if step.wording], found, given):
            self._claim([step for step in steps if step not in symbols], symbols)
        return {(step.kind, step.id): symbol for step, symbol in symbols.items()}

    def _claim(self, steps: Iterable[Step], symbols: dict[Step, Symbol]) -> None:
        """Steps whose symbols would clash all move on to their next, fuller one."""
        taken = set(symbols.values())
        pending = {step: self._candidates(step) for step in steps}
        while pending:
            claims = defaultdict(list)
            for step, candidates in pending.items():
                claims[candidates.pop(0)].append(step)
            for symbol, claimants in claims.items():
                for step in claimants:
                    if (len(claimants) == 1 and symbol not in taken) or not pending[step]:
                        symbols[step] = symbol
                        del pending[step]
            taken.update(symbols.values())

    def _candidates(self, step: Step) -> list[Symbol]:
        if step.wording:
            name = step.kind.rpartition(".")[2]
            typed = in_language(step.wording.symbol, self.language.code)
            return [own_symbol(typed), own_symbol(name), Symbol(name, "", "", is_word=True)]
        bare = printed_symbol(self.places.kind(step), self.language.code)
        full = bare.indexed(self.places.labels(step.where))
        short = self.places.shortened(step)
        is_at_fault = has_trait(step.kind, "keeps-fault") and self.places.case(step) == "fault"
        is_short = short != step.where and (short or not is_at_fault)
        is_among_machines = self.places.has_several_machines and not self.places.case(step)
        first = bare.indexed(self.places.labels(short)) if is_short and not is_among_machines else full
        is_datum = step.kind.startswith("given.")
        second = bare.indexed([self.language("index.given"), *self.places.labels(step.where)]) if is_datum else full
        last = Symbol(step.id, "", "", is_word=True)
        if is_datum and len(bare.sub) > 3 and "." in bare.sub and self._data_of_kind[step.kind] == 1:
            return [bare, first, second, last]
        return [*self.places.by_kind(step, bare), first, second, last]

    def _whereabouts(self, step: Step) -> list[str]:
        """Phrases such as "of generator G" and "for the fault at K"."""
        problem, labels = self.solution.problem, self.places.labels(step.where)
        case = self.places.case(step)
        phrases = []
        for at, (name, label) in enumerate(zip(step.where, labels, strict=True)):
            element = None if case and step.kind.startswith("U") else problem.elements.get(name)
            if self.places.is_end(step.where, at):
                phrases.append(f"({label})")
            elif at or not case:
                noun = element.type if element else "node" if name.endswith("*") else "merged" if "#" in name else "bus"
                phrases.append(self.language(f"of.{'auto' if element and is_auto(element) else noun}", name=label))
        is_understood = self.places.shortened(step) != step.where and (phrases or case != "fault")
        if case == "fault" and self.places.shares_point(step.where[0]):
            fault = problem.faults[step.where[0]]
            if not has_trait(step.kind, "of-the-point"):
                phrases.append(self.language(f"of.fault_kind.{fault.kind}"))
            if not self.places.is_one_point:
                phrases.append(self.language("of.fault", name=self.places.point(fault)))
        elif case and not is_understood:
            under = "under_break" if case == "fault" and problem.faults[step.where[0]].is_break else "under_fault"
            phrases.append(self.language(f"of.{under if phrases and case == 'fault' else case}", name=labels[0]))
        return phrases


def option_words(language: Language, option: str) -> list[str]:
    """The ways to say an option of a choice, the printed one first. A letter stands for itself."""
    key = f"option.{option}"
    return list(language.entry(key)) if language.has(key) else [option]
