"""Time whole processes against baselines from the same run, and print the ratios.

python benchmarks/speed.py [WORD...]    only the rows whose name has one of these words
"""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from networks import assignment_text

HERE = Path(__file__).resolve().parent
BIN = Path(sys.executable).parent
REPEATS = 5
LAB = "lab-unsymmetrical"
CLASSES = {"cascade": (40, 1000, 10000), "lab": (1000, 10000), "different": (1000,)}
Command = tuple[str | Path, ...]

PINT_ALONE = """
import csv, sys, pint
registry = pint.UnitRegistry()
registry.define("pu = []")
for row in list(csv.reader(open(sys.argv[1], encoding="utf-8")))[1:]:
    for answer in row[2:]:
        registry.Quantity(answer).to("kA" if answer.endswith("kA") else "pu")
"""


class Row(NamedTuple):
    name: str
    work: Command
    baseline: Command
    most: float | None
    most_megabytes: int | None = None


def python(code: str, *arguments: str) -> Command:
    return (sys.executable, "-c", code, *arguments)


def rows() -> list[Row]:
    faultbook, grade = BIN / "faultbook", BIN / "grade"
    one = (grade, HERE.parent / "examples" / "submission.csv", "--variant", "7")
    thousand, ten_thousand = ((grade, f"cascade-{size}.csv", "--format", "json") for size in (1000, 10000))
    pdf = (faultbook, "solve", "cascade", "--lang", "uk", "-o", "solution.pdf", "--variant")
    small, large = ((faultbook, "solve", f"{size}.toml", "--format", "json") for size in (200, 2000))
    generate = (faultbook, "generate", "cascade", "--count", "100", "--no-papers", "--force", "-o", "exam")
    lab, ten_labs, different = (
        (grade, f"{name}.csv", "--assignment", LAB, "--format", "json")
        for name in ("lab-1000", "lab-10000", "different-1000")
    )
    to_json, to_xlsx = ((grade, "cascade-1000.csv", "-o", f"marks.{form}") for form in ("json", "xlsx"))
    feedback = (grade, "cascade-40.csv", "--lang", "uk", "--feedback", "feedback")
    pint_alone = python(PINT_ALONE, "cascade-1000.csv")
    imports = python("import sympy, pint, weasyprint")
    return [
        Row("help", (faultbook, "--help"), python("import click"), 2),
        Row("one submission", one, python("import sympy, pint"), 1.5),
        Row("1,000 students", thousand, pint_alone, 0.5),
        Row("10,000 students", ten_thousand, thousand, 10, 500),
        Row("1,000 lab students", lab, pint_alone, 2),
        Row("10,000 lab students", ten_labs, lab, 10, 500),
        Row("1,000 different lab sheets", different, pint_alone, None),
        Row("1,000 students to xlsx", to_xlsx, to_json, 1.5),
        Row("one PDF", (*pdf, "7"), imports, 3),
        Row("lab PDF", (faultbook, "solve", LAB, "--lang", "uk", "-o", "lab.pdf"), imports, 2.5),
        Row("40 feedback PDFs", feedback, imports, 4),
        Row("16 PDFs", (*pdf, "all"), (*pdf, "7"), 6),
        Row("100 variants", generate, one, 4),
        Row("200 buses", small, (sys.executable, HERE / "networks.py", "200"), 1),
        Row("2,000 buses", large, small, 20, 1000),
    ]


def run(command: Command) -> tuple[float, float]:
    """The wall time in seconds, and the peak memory in megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def report(row: Row) -> str:
    # The first pair fills the file and bytecode caches. Taking turns spreads any drift of the machine over both.
    pairs = [(run(row.work), run(row.baseline)) for _ in range(REPEATS + 1)][1:]
    work, baseline = (statistics.median(pair[side][0] for pair in pairs) for side in (0, 1))
    memory = max(own[1] for own, _ in pairs)
    figures = f"{work:.2f} s | {memory:.0f} MB | {baseline:.2f} s | {work / baseline:.2f}×"
    if row.most is None:
        return f"| {row.name} | {figures} | none | |"
    is_met = work / baseline <= row.most and memory < (row.most_megabytes or float("inf"))
    target = f"≤ {row.most:g}×" + (f", {row.most_megabytes} MB" if row.most_megabytes else "")
    return f"| {row.name} | {figures} | {target} | {'met' if is_met else 'missed'} |"


def main(words: list[str]) -> None:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| work | time | memory | baseline | ratio | target | |\n|---|---|---|---|---|---|---|")
    # The baselines were compiled when pip installed them. A checkout is compiled on its first run.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for kind, sizes in CLASSES.items():
            for students in sizes:
                # In another process, because a child's peak memory is never counted as less than its parent's.
                run((sys.executable, HERE / "classes.py", kind, str(students), f"{kind}-{students}.csv"))
        for buses in (200, 2000):
            Path(f"{buses}.toml").write_text(assignment_text(buses), encoding="utf-8")
        for row in rows():
            if not words or any(word in row.name for word in words):
                print(report(row), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
