"""The direction of imports: the subject knows nothing of students, and the front ends are thin."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FRONT_ENDS = ["grader.cli", "grader.web", "flask"]
OUTPUT = ["grader.sheets", "grader.results", "grader.exams", "jinja2", "weasyprint"]
FORBIDDEN = {
    "derive": ["grader", "templates", "click", "rich", *FRONT_ENDS, *OUTPUT],
    "derive/kernel": ["derive.inputs", "derive.assignment", "derive.network", "derive.methods"],
    "derive/inputs": ["derive.assignment", "derive.network", "derive.methods"],
    "derive/assignment": ["derive.network", "derive.methods"],
    "derive/network": ["derive.methods"],
    "grader/language": ["grader.reading", "grader.marking", *FRONT_ENDS, *OUTPUT],
    "grader/reading": ["grader.marking", *FRONT_ENDS, *OUTPUT],
    "grader/marking": ["pathlib", *FRONT_ENDS, *OUTPUT],
    "grader/sheets": ["grader.marking", "grader.reading", "grader.results", "grader.exams", *FRONT_ENDS],
    "grader/results": ["grader.exams", *FRONT_ENDS],
    "grader/exams": FRONT_ENDS,
    "grader/web": ["grader.cli"],
}


def imported_by(path):
    """Each name that the file imports, ours without `faultbook.` before it."""
    package = ".".join(("faultbook", *path.relative_to(ROOT).parent.parts))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("faultbook"), f"{path} has an absolute import"
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}".removeprefix("faultbook.") for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_go_one_way(package):
    files = sorted((ROOT / package).rglob("*.py"))
    assert files
    against = [
        (path.name, name)
        for path in files
        for name in imported_by(path)
        if any(f"{name}.".startswith(f"{forbidden}.") for forbidden in FORBIDDEN[package])
    ]
    assert against == []
