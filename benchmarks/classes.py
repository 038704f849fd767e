"""A class's answers, as a wide table.

python benchmarks/classes.py cascade|lab|different STUDENTS FILE
"""

import csv
import random
import sys
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from two_slips import Slip, Student

from faultbook.derive.assignment.file import load_assignment
from faultbook.derive.kernel.replay import Replay
from faultbook.derive.kernel.slips import known_slips
from faultbook.derive.solution import solve

# How many of the sheets of lab-sheets.csv are of each kind.
LAB_KINDS = {"right": 8, "slip": 116, "copied": 8, "half copied": 8, "random": 8, "trivial": 8}
Rows = Iterator[list[str]]


def cascade_sheets() -> Rows:
    """Every third student makes one slip and carries it through. Half of the slips are named mistakes."""
    assignment, chance = load_assignment("cascade"), random.Random(1)
    solutions = [solve(assignment, variant) for variant in assignment.variants]
    yield ["variant", *assignment.ask]
    for makes_a_slip in cycle((True, False, False)):
        solution = chance.choice(solutions)
        steps = [solution.derivation[step_id] for step_id in solution.asked]
        work = Replay({})
        if makes_a_slip:
            step = chance.choice(steps)
            named = [rule for _, rule in known_slips(solution.derivation, step)]
            if named and chance.random() < 0.5:
                work = Replay({}, {step: chance.choice(named)})
            else:
                work = Replay({step: step.value * chance.uniform(1.1, 2.5)})
        yield [solution.variant, *(f"{work.value(step):.4g} {step.unit}" for step in steps)]


def lab_sheets() -> Rows:
    """The sheets of lab-sheets.csv, again and again."""
    with Path(__file__).with_name("lab-sheets.csv").open(encoding="utf-8") as file:
        header, *sheets = (row[1:] for row in csv.reader(file, delimiter=";"))
    yield header
    yield from cycle(sheets)


def different_lab_sheets() -> Rows:
    """The same kinds in the same shares, over all the variants, and no sheet twice."""
    assignment, chance = load_assignment("lab-unsymmetrical"), random.Random(1)
    students = [Student(solve(assignment, variant), chance) for variant in assignment.variants]
    yield ["variant", *assignment.ask]
    seen = set()
    while True:
        (kind,) = chance.choices(list(LAB_KINDS), list(LAB_KINDS.values()))
        student, neighbour = chance.sample(students, 2)
        answers = _lab_answers(kind, student, neighbour, chance)
        if answers and (sheet := (student.solution.variant, *answers)) not in seen:
            seen.add(sheet)
            yield list(sheet)


def _lab_answers(kind: str, student: Student, neighbour: Student, chance: random.Random) -> list[str]:
    def worked_by(who: Student, *slips: Slip) -> list[str]:
        rounding = [Slip(step, factor=chance.uniform(0.998, 1.002)) for step in who.asked.values()]
        return [answer.typed for answer in (who.answers([*rounding, *slips]) or {}).values()]

    steps = student.asked.values()
    match kind:
        case "right":
            return worked_by(student)
        case "slip":
            return worked_by(student, student.slip())
        case "copied":
            return worked_by(neighbour)
        case "half copied":
            return worked_by(student)[: len(steps) // 2] + worked_by(neighbour)[len(steps) // 2 :]
        case "random":
            return [f"{abs(step.value) * 10 ** chance.uniform(-1, 1):.3g} {step.unit}" for step in steps]
    number = chance.randrange(10)
    return [f"{number} {step.unit}" for step in steps]


def write_class(sheets: Rows, students: int, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["student", *next(sheets)])
        table.writerows([f"Student {number:05}", *sheet] for number, sheet in enumerate(islice(sheets, students), 1))


if __name__ == "__main__":
    classes = {"cascade": cascade_sheets, "lab": lab_sheets, "different": different_lab_sheets}
    write_class(classes[sys.argv[1]](), int(sys.argv[2]), Path(sys.argv[3]))
