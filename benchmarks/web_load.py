"""A rush before a deadline: 300 students hand in within ten seconds, while their papers are being made as a PDF.

It starts its own service on loopback, in a temporary folder, and uses it over HTTP as browsers do. Each student has
a variant of their own and sees their marks at once. The exit status is 1 if a target is missed.
"""

import argparse
import csv
import html
import io
import os
import platform
import random
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from statistics import median, quantiles
from time import monotonic, sleep
from typing import NamedTuple
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from faultbook.derive.assignment.file import Assignment
from faultbook.derive.solution import Solution, solve

TARGET_SECONDS, TARGET_SHARE = 1.0, 0.95
LARGE_CLASS, ITS_VARIANTS, ATTEMPTS_EACH, TARGET_COLD_TO_WARM = 1000, 200, 2, 3
PATIENCE = 300  # s
HIDDEN = re.compile(r'<input type="hidden" name="([^"]+)" value="([^"]*)"')


class Browser:
    def __init__(self) -> None:
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def get(self, url: str, form: dict[str, str] | None = None) -> tuple[str, bytes]:
        """The address after any redirects, and the page."""
        with self._opener.open(url, form and urlencode(form).encode(), PATIENCE) as response:
            return response.url, response.read()

    def form(self, url: str) -> dict[str, str]:
        return {name: html.unescape(value) for name, value in HIDDEN.findall(self.get(url)[1].decode())}

    def table(self, url: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.get(url)[1].decode("utf-8-sig"))))


class Timed(NamedTuple):
    seconds: float
    is_ok: bool


@contextmanager
def running_service(folder: str) -> Iterator[Iterator[str]]:
    """The addresses that it prints: its own, and at the first start the link that sets the password."""
    command = [sys.executable, "-m", "faultbook", "serve", "--data", folder, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout
            yield (word.rstrip("/") for line in process.stdout for word in line.split() if word.startswith("http"))
        finally:
            process.terminate()


def make_course(instructor: Browser, setup: str, students: int, variants: int, attempts: int = 1) -> str:
    password = "a password for the benchmark"
    instructor.get(setup, instructor.form(setup) | {"password": password, "again": password})
    address = setup.partition("/setup/")[0]
    course = {
        "assignment": "cascade",
        "count": str(variants),
        "roster": "\n".join(f"Student {number:03}" for number in range(1, students + 1)),
        "language": "uk",
        "time_zone": "UTC",
        "attempts": str(attempts),
        "counted": "last",
        "show_marks": "after_attempt",
        "show_solution": "withheld",
    }
    instructor.get(f"{address}/courses/new", instructor.form(f"{address}/courses/new") | course)
    return f"{address}/courses/1"


def assignment_of(instructor: Browser, course: str) -> Assignment:
    with zipfile.ZipFile(io.BytesIO(instructor.get(f"{course}/assignment.zip")[1])) as archive:
        return Assignment(archive.read("assignment.toml").decode(), "assignment.toml", archive.read)


def answers(solution: Solution, chance: random.Random) -> dict[str, str]:
    """A third of the class is right, a third has one wrong answer, and a third has five."""
    values = {step: solution.derivation[step].value for step in solution.asked}
    for step in chance.sample(list(values), chance.choice((0, 1, 5))):
        values[step] *= chance.uniform(1.1, 2)
    return {f"a:{step}": f"{value:.4g}".replace(".", ",") for step, value in values.items()}


def rush(acts: list[Callable[[], bool]], seconds: float, chance: random.Random) -> list[Timed]:
    """Each act at a random moment, timed from that moment, so that a slow server gets no rest."""
    start = monotonic() + 0.5

    def timed(act: Callable[[], bool], moment: float) -> Timed:
        sleep(max(moment - monotonic(), 0))
        try:
            is_ok = act()
        except OSError:
            is_ok = False
        return Timed(monotonic() - moment, is_ok)

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(timed, acts, [start + chance.uniform(0, seconds) for _ in acts]))


def report(name: str, results: list[Timed]) -> float:
    times = [result.seconds for result in results]
    share = sum(time <= TARGET_SECONDS for time in times) / len(times)
    spread = (
        f"median {median(times):.3f} s, 95th percentile {quantiles(times, n=20)[-1]:.3f} s, most {max(times):.3f} s"
    )
    print(f"{name}: {spread}; {share:.1%} within {TARGET_SECONDS:g} s")
    return share


def measure(setup: str, students: int, seconds: float) -> bool:
    instructor, chance = Browser(), random.Random(1)
    start = monotonic()
    course = make_course(instructor, setup, students, students)
    print(f"A course with {students} generated variants: {monotonic() - start:.1f} s")
    assignment = assignment_of(instructor, course)
    roster = instructor.table(f"{course}/links.csv")
    forms = {row["link"]: answers(solve(assignment, row["variant"]), chance) for row in roster}
    student = Browser()
    receipts: dict[str, str] = {}
    marked_at_once: list[bool] = []

    def opening(link: str) -> Callable[[], bool]:
        return lambda: forms[link].update(student.form(link), action="submit") is None

    def handing_in(link: str) -> Callable[[], bool]:
        def act() -> bool:
            receipts[link], page = student.get(link, forms[link])
            marked_at_once.append(b'id="score"' in page)
            return b'id="receipt"' in page

        return act

    opened = rush(list(map(opening, forms)), 3 * seconds, chance)
    report(f"Opening the task, over {3 * seconds:g} s", opened)
    instructor.get(f"{course}/files/papers.pdf")
    handed_in = rush(list(map(handing_in, forms)), seconds, chance)
    was_busy = b"<progress" in instructor.get(f"{course}/files/papers.pdf?stage=waiting")[1]
    share = report(f"Handing in, up to the receipt, over {seconds:g} s", handed_in)
    errors = sum(not result.is_ok for result in (*opened, *handed_in))
    print(f"Receipts that had their marks at once: {sum(marked_at_once)}")
    errors += sum(b'id="score"' not in student.get(receipt)[1] for receipt in receipts.values())
    lost = sum("absent" in row["flags"] for row in instructor.table(f"{course}/files/gradebook.csv"))
    print(f"Errors: {errors}. Lost: {lost}. The PDF was being made throughout: {'yes' if was_busy else 'no'}.")
    return not errors and not lost and was_busy and share >= TARGET_SHARE


def measure_restart(folder: str) -> bool:
    instructor, student, chance = Browser(), Browser(), random.Random(1)

    def grid_seconds(address: str) -> float:
        start = monotonic()
        assert f"{LARGE_CLASS} of {LARGE_CLASS}".encode() in instructor.get(f"{address}/courses/1/?lang=en")[1]
        return monotonic() - start

    with running_service(folder) as addresses:
        course = make_course(instructor, next(islice(addresses, 1, None)), LARGE_CLASS, ITS_VARIANTS, ATTEMPTS_EACH)
        assignment = assignment_of(instructor, course)
        solutions = {variant: solve(assignment, variant) for variant in assignment.variants}
        for row in instructor.table(f"{course}/links.csv"):
            form = student.form(row["link"]) | {"action": "submit"}
            for attempt in range(ATTEMPTS_EACH):
                typed = answers(solutions[row["variant"]], chance)
                # The same answers again would be no new attempt.
                student.get(row["link"], form | {box: text + " " * attempt for box, text in typed.items()})
        grid_seconds(course.partition("/courses")[0])
    with running_service(folder) as addresses:
        address = next(addresses)
        cold, *later = (grid_seconds(address) for _ in range(6))
    print(f"The grid of {LARGE_CLASS} students: {cold:.2f} s after a restart, then a median of {median(later):.2f} s")
    return cold <= TARGET_COLD_TO_WARM * median(later)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, choices=range(20, 801), metavar="20-800", default=300)
    parser.add_argument("--seconds", type=int, choices=range(1, 61), metavar="1-60", default=10)
    parser.add_argument("--restart", action="store_true", help="time the grid of a large class after a restart instead")
    arguments = parser.parse_args()
    print(f"{Path(__file__).name}: Python {platform.python_version()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.restart:
            is_met = measure_restart(folder)
        else:
            with running_service(folder) as addresses:
                is_met = measure(next(islice(addresses, 1, None)), arguments.students, arguments.seconds)
    print("The targets are met." if is_met else "A target is missed.")
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
