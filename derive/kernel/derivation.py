"""A solution as a graph of steps, in the order in which a textbook would take them."""

import cmath
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from . import units
from .formula import SAME, Rule

if TYPE_CHECKING:
    from .exhibits import Exhibit

Names = tuple[str, ...]


@dataclass(slots=True, eq=False, repr=False)
class Step:
    """One quantity. `value` is in `unit`, a coherent one; a sheet prefers `shown_unit`.

    `kind` and `where` make its symbol. A step with no `rule` is data. The value of a choice is an index into
    `options`. `routes` are other usual ways to the same value, and `slips` are mistakes that need other inputs.
    """

    id: str
    kind: str
    where: Names
    value: Any
    unit: str
    shown_unit: str
    rule: Rule | None = None
    why: str = ""
    options: Names = ()
    routes: Sequence[Rule] = ()
    slips: Sequence[tuple[str, Rule]] = ()
    is_alias: bool = False

    def __repr__(self) -> str:
        return f"Step({self.id} = {self.value} {self.unit})"

    @property
    def quantity(self) -> Any:
        return units.quantity(self.value, self.unit)

    @property
    def inputs(self) -> tuple["Step", ...]:
        return self.rule.inputs if self.rule else ()

    @property
    def origin(self) -> "Step":
        """The step that this one is another name for, or itself."""
        return self.inputs[0] if self.is_alias else self

    @property
    def word(self) -> str:
        return self.options[int(self.value)]

    def scaled_from(self) -> Iterator["Step"]:
        """The steps that this one is proportional to, whose values a wrong answer to it gives away."""
        step = self
        while step.rule and step.rule.formula.scales:
            step = step.inputs[step.rule.formula.names.index(step.rule.formula.scales)].origin
            yield step


@dataclass
class Section:
    """A heading of the solution, about `subject`, and what stands under it."""

    title: str
    subject: Names = ()
    items: "list[Step | Exhibit]" = field(default_factory=list)


class Derivation:
    """The steps by id, each after those it reads, and the sections that tell their story.

    `headline` steps are asked where the file has no `[ask]`. A sheet shows the working of `featured` ones unasked.
    """

    def __init__(self) -> None:
        self.steps: dict[str, Step] = {}
        self.givens: dict[str, Step] = {}
        self.sections: list[Section] = [Section("")]
        self.headline: list[Step] = []
        self.featured: list[Step] = []
        self.warnings: list[str] = []
        self._omissions: dict[tuple[str, str], str] = {}
        self._folded_ids: set[str] = set()

    def __getitem__(self, step_id: str) -> Step:
        return self.steps[step_id]

    def section(self, title: str, *subject: str) -> None:
        self.sections.append(Section(title, subject))

    def show(self, exhibit: "Exhibit") -> None:
        self.sections[-1].items.append(exhibit)

    def given(self, kind: str, where: Names, value: complex, unit: str, name: str = "") -> Step:
        """A datum or a constant, with `value` in `unit`. It has no line of its own on a sheet."""
        name = name or ".".join((*where, kind))
        if name not in self.givens:
            self.givens[name] = _datum(name, f"given.{kind}", where, value, unit)
        return self.givens[name]

    def state(self, kind: str, where: Names, value: complex, unit: str, why: str = "") -> Step:
        """A step that is chosen or looked up, not calculated."""
        step = _datum(".".join((kind, *where)), kind, where, value, unit)
        step.why = why
        return self._enter(step)

    def add(
        self,
        kind: str,
        where: Names,
        unit: str,
        rule: Rule,
        why: str = "",
        *,
        options: Names = (),
        routes: Sequence[Rule] = (),
        slips: Sequence[tuple[str, Rule]] = (),
    ) -> Step:
        """Evaluate `rule` as the step `kind.where`. Raises `DimensionError` unless it gives `unit`."""
        step_id = ".".join((kind, *where))
        formula, inputs, _ = rule
        try:
            value = formula.function(*[step.value for step in inputs])
            if isinstance(value, float | complex) and not cmath.isfinite(value):
                raise OverflowError
        except (ArithmeticError, ValueError):
            raise NoValueError(step_id, inputs) from None
        coherent = units.COHERENT[unit]
        formula.check_units(inputs, coherent)
        return self._enter(
            Step(step_id, kind, where, value, coherent, unit, rule, why or formula.why, options, routes, slips)
        )

    def alias(self, kind: str, where: Names, step: Step) -> Step:
        """A second id for `step`. An answer to either is an answer to both."""
        alias = self.add(kind, where, step.shown_unit, SAME(value=step.origin), "alias")
        alias.is_alias = True
        return alias

    def rename(self, step: Step, kind: str, where: Names) -> None:
        """Give a recent step another id. It keeps its place among the steps."""
        later: list[Step] = []
        while step not in later[-1:]:
            later.append(self.steps.popitem()[1])
        self._folded_ids.remove(step.id.casefold())
        step.id, step.kind, step.where = ".".join((kind, *where)), kind, where
        self.steps.update((each.id, each) for each in reversed(later))
        self._claim(step.id)

    def omit(self, kinds: Iterable[str], owner: str, reason: str) -> None:
        """Record why `owner` has no steps of these kinds, for the error that asking for one gives."""
        for kind in kinds:
            self._omissions[kind, owner] = reason

    def why_missing(self, step_id: str) -> str:
        """The reason recorded for that step's owner, or else for the first owner that lacks its kind."""
        kind, _, place = step_id.partition(".")
        reasons = (reason for (omitted, _), reason in self._omissions.items() if omitted == kind)
        return self._omissions.get((kind, place)) or next(reasons, "")

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """Take back what the block added to the current section, if a formula in it has no value."""
        items = self.sections[-1].items
        count = len(items)
        try:
            yield
        except NoValueError:
            for item in items[count:]:
                if isinstance(item, Step):
                    del self.steps[item.id]
                    self._folded_ids.remove(item.id.casefold())
            del items[count:]
            raise

    def _enter(self, step: Step) -> Step:
        self._claim(step.id)
        self.steps[step.id] = step
        self.sections[-1].items.append(step)
        return step

    def _claim(self, step_id: str) -> None:
        folded = step_id.casefold()
        if folded in self._folded_ids:
            remedy = "Give the tables that it is named after different names, with no dots."
            raise InputError("two steps would have this id", place=f"step {step_id}", remedy=remedy)
        self._folded_ids.add(folded)


class NoValueError(InputError):
    """A formula that has no value for these data: a division by zero, or the root of a negative number."""

    def __init__(self, step_id: str, inputs: Sequence[Step]) -> None:
        read = ", ".join(f"{step.id} = {step.value:.4g}" for step in inputs[:8] if isinstance(step.value, float))
        cause = f"it has no finite value for {read}" if read else "it has no finite value"
        super().__init__(cause, place=f"step {step_id}", remedy="Check these data.")


def _datum(step_id: str, kind: str, where: Names, value: complex, unit: str) -> Step:
    coherent = units.COHERENT[unit]
    number = value if isinstance(value, complex) else float(value)
    return Step(step_id, kind, where, units.convert(number, unit, coherent), coherent, unit)


def ancestry(steps: Iterable[Step]) -> set[Step]:
    """`steps` and all that they read, directly or not."""
    found = set(steps)
    pending = list(found)
    while pending:
        for source in pending.pop().inputs:
            if source not in found:
                found.add(source)
                pending.append(source)
    return found


def in_working_order(steps: Sequence[Step]) -> Iterator[Step]:
    """`steps` and all that they read by any route, each after what it reads."""
    seen: set[Step] = set()
    pending = [(step, False) for step in reversed(steps)]
    while pending:
        step, is_ready = pending.pop()
        if is_ready:
            yield step
        elif step not in seen:
            seen.add(step)
            sources = [*step.inputs, *(source for route in step.routes for source in route.inputs)]
            pending += [(step, True), *((source, False) for source in reversed(sources))]


Values = Mapping[Step, Any]
