"""A class in the tutor: 100 students send an answer at the same moment, step after step, and a fifth of them are wrong.

It starts its own service on loopback, and uses it over HTTP. After each round the same students all ask for
/healthz, so both are timed under one load. The exit status is 1 if the target is missed.
"""

import argparse
import html
import os
import platform
import random
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from pathlib import Path
from statistics import median, quantiles
from threading import Barrier
from time import monotonic, sleep

from web_load import HIDDEN, Browser, make_course, running_service

from faultbook.derive.kernel.step import Step
from faultbook.grader.language.messages import Language
from faultbook.grader.web.service import Service
from faultbook.grader.web.tutor.records import Records
from faultbook.grader.web.tutor.shelf import NotReadyError, Shelf, Source
from faultbook.grader.web.workers import Workers

TARGET_RATIO, WRONG_SHARE = 5, 0.2
# A root of three, a prefix, and two slips that have no name. Nearer 1, an accepted method could give the value.
WRONG_FACTORS = (3**0.5, 1000, 2.7, 0.23)


class Student:
    def __init__(self, link: str, chance: random.Random) -> None:
        self.address, self.chance, self.browser = f"{link}/tutor", chance, Browser()
        self.page, self.steps, self.errors = b"", list[Step](), 0

    def open(self) -> None:
        while b'id="step"' not in self.page:
            sleep(0.5)
            self.page = self.browser.get(self.address)[1]

    def prepare(self) -> Callable[[], None]:
        """The next answer, ready to be sent."""
        is_wrong = self.chance.random() < WRONG_SHARE
        step = self.steps[0] if is_wrong else self.steps.pop(0)
        value = step.value * (self.chance.choice(WRONG_FACTORS) if is_wrong else 1)
        form = {name: html.unescape(text) for name, text in HIDDEN.findall(self.page.decode())}
        form |= {"act": "check", "answer": f"{value:.4g}".replace(".", ",")}

        def send() -> None:
            self.page = self.browser.get(self.address, form)[1]
            self.errors += (b'data-kind="wrong"' if is_wrong else b'data-kind="right"') not in self.page

        return send


def at_once(pool: ThreadPoolExecutor, acts: Sequence[Callable[[], object]]) -> list[float]:
    """The seconds from one common start to the end of each."""
    start: list[float] = []
    barrier = Barrier(len(acts), lambda: start.append(monotonic()))

    def timed(act: Callable[[], object]) -> float:
        barrier.wait()
        act()
        return monotonic() - start[0]

    return list(pool.map(timed, acts))


def asked_steps(folder: Path, count: int) -> list[list[Step]]:
    """Each student's, with their values. No page has those, so the same numbers are drawn again here."""
    with closing(Workers()) as workers:
        service = Service(folder, workers)
        shelf, records, source = Shelf(service), Records(service.database), Source(1, 1)
        draws = [record.progress.draw for record in map(records.latest, range(1, count + 1)) if record]
        while True:
            try:
                numbers = filter(None, (shelf.numbers(source, draw) for draw in draws))
                return [list(shelf.teacher(each, Language("uk")).lesson.goals) for each in numbers]
            except NotReadyError:
                sleep(0.5)


def report(name: str, times: list[float]) -> float:
    slow = quantiles(times, n=20)[-1]
    print(f"{name}: {len(times)} requests, median {median(times):.3f} s, 95th percentile {slow:.3f} s")
    return slow


def measure(folder: Path, setup: str, count: int) -> bool:
    instructor = Browser()
    course = make_course(instructor, setup, count, 1)
    rules = {"language": "uk", "time_zone": "UTC", "counted": "last", "is_practice": "1"}
    rules |= {"show_marks": "after_attempt", "show_solution": "withheld"}
    instructor.get(f"{course}/settings", {"csrf": instructor.form(f"{course}/settings")["csrf"], **rules})
    health = course.partition("/courses")[0] + "/healthz"
    students = [Student(row["link"], random.Random(row["student"])) for row in instructor.table(f"{course}/links.csv")]
    checks: list[float] = []
    probes: list[float] = []
    with ThreadPoolExecutor(count) as pool:
        opened = at_once(pool, [student.open for student in students])
        print(f"All have their first step after {max(opened):.1f} s")
        for student, steps in zip(students, asked_steps(folder, count), strict=True):
            student.steps = steps
        for _ in range(len(students[0].steps)):
            checks += at_once(pool, [student.prepare() for student in students])
            probes += at_once(pool, [lambda: instructor.get(health)] * count)
    ratio = report("One step checked, up to the next page", checks) / report("/healthz", probes)
    errors = sum(student.errors for student in students)
    print(f"The ratio at the 95th percentile: {ratio:.1f}, of at most {TARGET_RATIO}. Wrong verdicts: {errors}.")
    return ratio <= TARGET_RATIO and not errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, choices=range(20, 401), metavar="20-400", default=100)
    arguments = parser.parse_args()
    print(f"{Path(__file__).name}: Python {platform.python_version()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder, running_service(folder) as addresses:
        is_met = measure(Path(folder), next(islice(addresses, 1, None)), arguments.students)
    print("The target is met." if is_met else "The target is missed.")
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
