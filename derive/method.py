"""What a method declares, and what it is given to work with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from .assignment.problem import Problem
from .assignment.tables import Fault, Named, Standard, Table
from .kernel.derivation import Derivation, Working
from .network.data import Data
from .network.network import Network

Result = TypeVar("Result")


class Study:
    """One problem as it is being solved: its data, its network, the steps so far, and the results on offer.

    A result is a value of a class of its own, so that another method can ask for it by that class. `by_hand` has the
    faults that no other standard has taken.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.derivation = Derivation()
        self.data = Data(problem, self.derivation)
        self.network = Network(self.data)
        self.by_hand: list[Fault] = []
        self._results: dict[tuple[type, str], Any] = {}
        self._shared: dict[object, Any] = {}

    def about(self, subject: Named) -> Working:
        """Where the steps about a fault, an element or a method's own table are written down."""
        return self.derivation.about(subject.name)

    def shared(self, make: Callable[["Study"], Result]) -> Result:
        """What a method keeps from one fault to the next. It is made when it is first wanted."""
        if make not in self._shared:
            self._shared[make] = make(self)
        kept: Result = self._shared[make]
        return kept

    def offer(self, subject: Named, result: Result) -> Result:
        self._results[type(result), subject.name] = result
        return result

    def result(self, kind: type[Result], subject: Named) -> Result | None:
        """What an earlier method, or this one, has offered about the subject."""
        return self._results.get((kind, subject.name))


@dataclass(frozen=True, kw_only=True)
class Method:
    """One calculation of the course. Each module of `derive/methods` has one, as its `METHOD`.

    The methods take their turns in the order of `chapter`: first on each fault, and then on their own tables.

    `at_fault` is called for each fault of the `fault_kinds`, and `at_table` for each `table` that the file has.
    `conclude` is called once, after those, and may read `other_tables`.
    `adds_keys` are subclasses of `[method]`, of `Fault` or an element's type,
    with the keys that only this method reads. If it `is_supplement`, its conclusion adds steps that nothing has needed.

    A method of another `standard` works only where the file names it, and then takes its kinds of fault from the hand
    methods. Their other kinds, and their tables, are solved as ever.
    """

    chapter: int
    standard: Standard = "hand"
    fault_kinds: Sequence[str] = ()
    at_fault: Callable[[Study, Any], object] | None = None
    table: type[Table] | None = None
    at_table: Callable[[Study, Any], object] | None = None
    conclude: Callable[[Study], object] | None = None
    other_tables: Sequence[type[Table]] = ()
    adds_keys: Sequence[type[Table]] = ()
    is_supplement: bool = False
