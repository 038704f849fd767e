"""A class's answers to the cascade, as a wide table."""

import csv
import random
import sys
from pathlib import Path

from faultbook.derive.assignment.file import load_assignment
from faultbook.derive.kernel.replay import Replay
from faultbook.derive.kernel.slips import known_slips
from faultbook.derive.solution import solve


def write_class(path: Path, students: int) -> None:
    """Every third student makes one slip and carries it through. Half of the slips are named mistakes."""
    assignment, chance = load_assignment("cascade"), random.Random(1)
    solutions = [solve(assignment, variant) for variant in assignment.variants]
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["student", "variant", *assignment.ask])
        for number in range(students):
            solution = chance.choice(solutions)
            steps = [solution.derivation[step_id] for step_id in solution.asked]
            work = Replay({})
            if number % 3 == 0:
                step = chance.choice(steps)
                named = [rule for _, rule in known_slips(solution.derivation, step)]
                if named and chance.random() < 0.5:
                    work = Replay({}, {step: chance.choice(named)})
                else:
                    work = Replay({step: step.value * chance.uniform(1.1, 2.5)})
            answers = (f"{work.value(step):.4g} {step.unit}" for step in steps)
            table.writerow([f"Student {number + 1:05}", solution.variant, *answers])


if __name__ == "__main__":
    write_class(Path(sys.argv[2]), int(sys.argv[1]))
