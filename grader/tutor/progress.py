"""How far one student has come with one set of numbers. It holds no value that they have not been shown."""

import json
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from .workbench import Move, Moves

# A value is earned by a right answer, or revealed by the last hint, which also shows those that its formula reads.
Outcome = Literal["", "earned", "revealed", "shown"]
UNNAMED = ""


@dataclass
class Work:
    """What was done on one step, on the way to the asked step `goal`.

    `value` is the student's own number. `slips` has an id for each wrong answer, and `last_wrong` the last one's text.
    """

    goal: str
    outcome: Outcome = ""
    value: complex | None = None
    hints: int = 0
    slips: list[str] = field(default_factory=list)
    is_open: bool = False
    last_wrong: str = ""


@dataclass
class Progress:
    """`draw` is the number of the data, and `data` their digest. `path` leads from an asked step to the part in hand.

    `moves` are the student's own reductions, by the id of the total, and `reducing` is the one in hand. Those have
    made `branches` new branches, and `refusals` are the reasons why other moves were not allowed. `suggestions`
    counts the hints of a move, by asked step.
    """

    draw: int
    data: str
    work: dict[str, Work] = field(default_factory=dict)
    path: list[str] = field(default_factory=list)
    moves: dict[str, Moves] = field(default_factory=dict)
    reducing: str = ""
    branches: int = 0
    refusals: list[str] = field(default_factory=list)
    suggestions: dict[str, int] = field(default_factory=dict)

    def keep_only_outcomes(self) -> None:
        """After a correction to the assignment, the student's values and moves may no longer fit it."""
        self.path, self.moves, self.reducing = self.path[:1], {}, ""
        for work in self.work.values():
            work.value = None

    def as_json(self) -> str:
        work = {step: _written(each) for step, each in self.work.items()}
        return json.dumps(vars(self) | {"work": work}, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Self:
        stored = json.loads(text)
        stored["work"] = {step: _read(each) for step, each in stored["work"].items()}
        stored["moves"] = {
            total: tuple(Move(kind, tuple(names), number) for kind, names, number in moves)
            for total, moves in stored["moves"].items()
        }
        return cls(**stored)


def _written(work: Work) -> dict[str, Any]:
    fields = {name: value for name, value in vars(work).items() if value}
    if work.value is not None:
        # It may have to fit into an address.
        real, imaginary = (float(f"{part:.6g}") for part in (work.value.real, work.value.imag))
        fields["value"] = [real, imaginary] if isinstance(work.value, complex) else real
    return {"goal": work.goal, **fields}


def _read(fields: dict[str, Any]) -> Work:
    if isinstance(fields.get("value"), list):
        fields["value"] = complex(*fields["value"])
    return Work(**fields)
