"""What there is to draw. Labels arrive translated and formatted; nothing here knows a language."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ...language.runs import Label


@dataclass(frozen=True)
class Device:
    """An element of a single-line diagram.

    `kind` is an element type of the assignment file. `buses` follow the type's terminals: one for a source, a
    load or a neutral; (from, to) or (hv, lv); (hv, mv, lv), (hv, lv1, lv2) or (from, to1, to2).
    `windings` has "Y", "YN", "D", "Z" or "ZN" for each terminal of a transformer whose group matters, and
    "R" or "X" for a neutral.
    """

    kind: str
    buses: Sequence[str]
    lines: Sequence[Label]
    windings: Sequence[str] = ()


@dataclass(frozen=True)
class Scheme:
    """A single-line diagram. `buses` begin with the supply's bus; `faults` pairs a bus with its fault's label."""

    buses: Mapping[str, Label]
    devices: Sequence[Device]
    faults: Sequence[tuple[str, Label]] = ()


@dataclass(frozen=True)
class Arm:
    """A branch of an equivalent circuit. With no `start` it comes from the neutral, through an EMF if it has one."""

    start: str | None
    end: str
    lines: Sequence[Label]
    emf: Sequence[Label] = ()
    kind: Literal["reactance", "impedance", "resistance", "capacitance"] = "reactance"


@dataclass(frozen=True)
class Circuit:
    """An equivalent circuit. A node that `nodes` leaves out has no label."""

    arms: Sequence[Arm]
    nodes: Mapping[str, Label] = field(default_factory=dict)
    faults: Sequence[tuple[str, Label]] = ()


@dataclass(frozen=True)
class Curve:
    label: Label
    x: Sequence[float]
    y: Sequence[float]


@dataclass(frozen=True)
class Point:
    label: Label
    x: float
    y: float


@dataclass(frozen=True)
class Plot:
    """Curves over one axis. With `ticks`, x counts named places from 0, and each value gets a marker."""

    x_label: Label
    y_label: Label
    curves: Sequence[Curve]
    points: Sequence[Point] = ()
    ticks: Sequence[Label] = ()
    decimal_sign: str = "."


@dataclass(frozen=True)
class Phasor:
    label: Label
    value: complex
    is_component: bool = False


@dataclass(frozen=True)
class PhasorPanel:
    title: Label
    phasors: Sequence[Phasor]


@dataclass(frozen=True)
class PhasorDiagram:
    """Panels side by side, each on its own scale."""

    panels: Sequence[PhasorPanel]
    decimal_sign: str = "."


Drawing = Scheme | Circuit | Plot | PhasorDiagram
