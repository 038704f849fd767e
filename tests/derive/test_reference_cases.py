"""The cases in tests/data/cases. Each file says where its expected values come from."""

import csv

import pytest

from faultbook.derive.kernel.step import Step
from tests.derive.assignments import CASES, case

NAMES = sorted(path.name.removesuffix(".expected.csv") for path in CASES.glob("*.expected.csv"))


@pytest.mark.parametrize("name", NAMES)
def test_every_expected_value(name):
    rows = list(csv.DictReader((CASES / f"{name}.expected.csv").read_text(encoding="utf-8").splitlines()))
    assert rows
    for row in rows:
        step, expected = case(name, row["variant"] or None)[row["step"]], float(row["value"])
        value = abs(step.value) if isinstance(step.value, complex) else step.value
        allowed = abs(expected) * float(row["within_percent"]) / 100 or 1e-4
        assert (value, step.unit) == (pytest.approx(expected, abs=allowed), row["unit"]), row


@pytest.mark.parametrize("name", NAMES)
def test_each_step_comes_after_those_it_reads_and_stands_in_one_section(name):
    derivation = case(name)
    known = set(derivation.givens.values())
    for step_id, step in derivation.steps.items():
        assert step.id == step_id and known.issuperset(step.inputs), step
        known.add(step)
    told = [item for section in derivation.sections for item in section.items if isinstance(item, Step)]
    assert told == list(derivation.steps.values())
