"""The direction of imports: the subject knows nothing of students, and the front ends are thin."""

import ast
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1]
FRONT_ENDS = ["faultbook.grader.cli", "faultbook.grader.web", "flask"]
OUTPUT = ["faultbook.grader.sheets", "faultbook.grader.results", "faultbook.grader.exam_papers", "jinja2", "weasyprint"]
FORBIDDEN = {
    "derive": ["faultbook.grader", "faultbook.templates", "click", "rich", *FRONT_ENDS, *OUTPUT],
    "derive/assignment": ["faultbook.derive.network", "faultbook.derive.methods", "faultbook.derive.exams"],
    "derive/network": ["faultbook.derive.methods", "faultbook.derive.exams"],
    "derive/methods": ["faultbook.derive.exams"],
    "grader/reading": ["faultbook.grader.marking", *FRONT_ENDS, *OUTPUT],
    "grader/marking": ["pathlib", "faultbook.grader.files", *FRONT_ENDS, *OUTPUT],
    "grader/sheets": ["faultbook.grader.marking", "faultbook.grader.reading", *FRONT_ENDS],
    "grader/results": FRONT_ENDS,
    "grader/exam_papers": FRONT_ENDS,
    "grader/web": ["faultbook.grader.cli"],
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_go_one_way(package):
    files = sorted((SOURCE / package).rglob("*.py"))
    assert files
    against = [
        (path.name, name)
        for path in files
        for name in imported_by(path)
        if any(f"{name}.".startswith(f"{forbidden}.") for forbidden in FORBIDDEN[package])
    ]
    assert against == []
