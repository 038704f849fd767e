"""A solution as a graph of steps, in the order in which a textbook would take them."""

import cmath
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..errors import InputError
from ..messages import Message, StepId, joined
from . import units
from .exhibits import Exhibit, GivenCurves
from .formula import SAME
from .step import Names, Rule, Source, Step


@dataclass
class Section:
    """A heading of the solution, about `subject`, and what stands under it."""

    title: str
    subject: Names = ()
    items: list[Step | Exhibit] = field(default_factory=list)


class Derivation:
    """The steps by id, each after those it reads, and the sections that tell their story.

    `headline` steps are asked where the file has no `[ask]`, and `always_asked` ones in any case, for so many points.
    A sheet shows the working of `featured` steps unasked. `absent` has the ids of steps that would read something
    that this variant's scheme lacks.
    """

    def __init__(self) -> None:
        self.steps: dict[str, Step] = {}
        self.givens: dict[str, Step] = {}
        self.sections: list[Section] = [Section("")]
        self.headline: list[Step] = []
        self.always_asked: dict[Step, float] = {}
        self.featured: list[Step] = []
        self.given_curves: list[GivenCurves] = []
        self.absent: set[str] = set()
        self.supplements = 0
        self.warnings: list[str] = []
        self._omissions: dict[tuple[str, str], str] = {}
        self._folded_ids: set[str] = set()

    def __getitem__(self, step_id: str) -> Step:
        return self.steps[step_id]

    @property
    def size(self) -> int:
        """The number of steps without the `supplements`. Drawing an exam goes by it, so a new one changes no exam."""
        return len(self.steps) - self.supplements

    def about(self, *where: str) -> "Working":
        """Where the steps about one fault, element or bus are written down."""
        return Working(self, where)

    def section(self, title: str, *subject: str) -> None:
        self.sections.append(Section(title, subject))

    def show(self, exhibit: Exhibit) -> None:
        self.sections[-1].items.append(exhibit)

    def given(self, kind: str, where: Names, value: complex, unit: str, name: str = "") -> Step:
        """A datum or a constant, with `value` in `unit`. It has no line of its own on a sheet."""
        name = name or ".".join((*where, kind))
        if name not in self.givens:
            self.givens[name] = _datum(name, f"given.{kind}", where, value, unit)
        return self.givens[name]

    def unlisted(self, kind: str, value: complex, unit: str) -> Step:
        """A constant that only a slip reads. It is not one of the solution's data."""
        return _datum(kind, f"given.{kind}", (), value, unit)

    def enter(self, step: Step) -> Step:
        # An instructor may have both I and i, which only their case tells apart.
        if not step.wording or step.id in self.steps:
            self._claim(step.id)
        self.steps[step.id] = step
        self.sections[-1].items.append(step)
        return step

    def rename(self, step: Step, kind: str, where: Names) -> None:
        """Give a recent step another id. It keeps its place among the steps."""
        later: list[Step] = []
        while step not in later[-1:]:
            later.append(self.steps.popitem()[1])
        self._folded_ids.remove(step.id.casefold())
        step.id, step.kind, step.where = _step_id(kind, where), kind, where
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

    def _claim(self, step_id: str) -> None:
        folded = step_id.casefold()
        if folded in self._folded_ids:
            remedy = Message("Give the tables that it is named after different names, with no dots.")
            raise InputError(
                Message("two steps would have this id"),
                place=Message("step {step}", step=StepId(step_id)),
                remedy=remedy,
            )
        self._folded_ids.add(folded)


@dataclass(slots=True)
class Working:
    """Writes down the steps about one place. Their ids end with it: `find("x", …)` about T1 is the step x.T1."""

    derivation: Derivation
    where: Names

    def at(self, *names: str) -> "Working":
        """The working about a place within this one, such as an element under a fault."""
        return Working(self.derivation, (*self.where, *names))

    def heading(self, title: str, *others: str) -> None:
        """Start a section of the sheet about this place, and any `others` that its title names."""
        self.derivation.section(title, *self.where, *others)

    def find(
        self, kind: str, unit: str, rule: Rule, why: str = "", *, options: Names = (), routes: Sequence[Rule] = ()
    ) -> Step:
        """Calculate a step. Raises `DimensionError` unless `rule` gives `unit`."""
        step_id = _step_id(kind, self.where)
        formula, inputs, _ = rule
        try:
            value = formula.function(*[step.value for step in inputs])
            if isinstance(value, float | complex) and not cmath.isfinite(value):
                raise OverflowError
        except (ArithmeticError, ValueError):
            raise NoValueError(step_id, inputs) from None
        coherent = units.COHERENT[unit]
        formula.check_units(inputs, coherent)
        step = Step(step_id, kind, self.where, value, coherent, unit, rule, why or formula.why, options, routes)
        return self.derivation.enter(step)

    def state(self, kind: str, value: complex, unit: str, why: str = "", source: Source = "task") -> Step:
        """A step that is chosen or looked up, not calculated."""
        step = _datum(_step_id(kind, self.where), kind, self.where, value, unit)
        step.why, step.source = why, source
        return self.derivation.enter(step)

    def alias(self, kind: str, step: Step) -> Step:
        """A second id for `step`. An answer to either is an answer to both."""
        alias = self.find(kind, step.shown_unit, SAME(value=step.origin), "alias")
        alias.is_alias = True
        return alias

    def written(self, kind: str) -> Step | None:
        """The step of this kind, if it has been written down already."""
        return self.derivation.steps.get(_step_id(kind, self.where))

    def omit(self, kinds: Iterable[str], reason: str) -> None:
        """Say why there are no steps of these kinds, to whoever asks for one."""
        self.derivation.omit(kinds, ".".join(self.where), reason)

    def headline(self, *steps: Step) -> None:
        """Mark the main results, which are asked where the file does not say what is."""
        self.derivation.headline += steps

    def show(self, exhibit: Exhibit) -> None:
        self.derivation.show(exhibit)


class NoValueError(InputError):
    """A formula that has no value for these data: a division by zero, or the root of a negative number."""

    def __init__(self, step_id: str, inputs: Sequence[Step]) -> None:
        read = joined(
            ", ",
            (
                Message("{step} = {value:.4g}", step=step.id, value=step.value)
                for step in inputs[:8]
                if isinstance(step.value, float)
            ),
        )
        cause = Message("it has no finite value for {read}", read=read) if read else Message("it has no finite value")
        super().__init__(cause, place=Message("step {step}", step=StepId(step_id)), remedy=Message("Check these data."))


def _step_id(kind: str, where: Names) -> str:
    return ".".join((kind, *where))


def _datum(step_id: str, kind: str, where: Names, value: complex, unit: str) -> Step:
    coherent = units.COHERENT[unit]
    number = value if isinstance(value, complex) else float(value)
    return Step(step_id, kind, where, units.convert(number, unit, coherent), coherent, unit)
