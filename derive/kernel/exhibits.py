"""What a method wants shown besides its steps. These are data: the sheets decide how they look."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from .lookup import Curves
from .step import Names, Step


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    """`caption` is a message key, about `subject`. It is shown if any step in `needs` is, or if it needs none."""

    caption: str
    subject: Names = ()
    needs: Sequence[Step] = ()


@dataclass(frozen=True, kw_only=True)
class Note(Exhibit):
    """A sentence with no formula. `names` are the elements that it lists."""

    names: Sequence[Names] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Branch:
    """A branch of an equivalent circuit. With no `start` it comes from the neutral, and may have an EMF."""

    name: Names
    start: str | None
    end: str
    z: Step
    emf: Step | None = None


@dataclass(frozen=True, kw_only=True)
class CircuitFigure(Exhibit):
    """`faults` maps a fault's name to its node. `symbols` overrides the symbol of a branch, by its name."""

    branches: Sequence[Branch]
    faults: Mapping[str, str]
    symbols: Mapping[Names, Literal["resistance", "capacitance"]] = field(default_factory=dict)


@dataclass(frozen=True)
class Sweep:
    """The curve of `step` as `over` takes each abscissa, times `scale` where there is one."""

    step: Step
    over: Step
    scale: Step | None = None


@dataclass(frozen=True, kw_only=True)
class CurveFigure(Exhibit):
    """Curves from `start` to `end`, found by replaying the steps. `marked` steps get a point at their own value."""

    axis: str
    start: float = 0
    end: float
    sweeps: Sequence[Sweep]
    marked: Sequence[Step] = ()


@dataclass(frozen=True, kw_only=True)
class ProfileFigure(Exhibit):
    """The magnitudes of steps from bus to bus: a row of steps for each curve."""

    buses: Sequence[str]
    rows: Sequence[Sequence[Step]]


@dataclass(frozen=True)
class PhasorSet:
    title: str
    phases: Sequence[Step]
    components: Sequence[Step] = ()


@dataclass(frozen=True, kw_only=True)
class PhasorFigure(Exhibit):
    panels: Sequence[PhasorSet]


@dataclass(frozen=True)
class Difference:
    """A table cell: how far `value` is from `reference`, in per cent."""

    value: Step
    reference: Step


Cell = Step | Difference | Names | None


@dataclass(frozen=True, kw_only=True)
class Table(Exhibit):
    """`columns` are message keys. A cell of names labels its row; a column's unit goes to its header."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True, kw_only=True)
class GivenCurves(Exhibit):
    """A table that the task gives. Its rows are values of the kind `row_kind`, and its cells of `value_kind`."""

    row_kind: str
    value_kind: str
    curves: Curves
