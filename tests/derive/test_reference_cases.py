"""The cases in tests/data/cases. Each file says where its expected values come from."""

import csv
import re
from functools import cache

import pytest

from faultbook.derive.kernel.step import Step
from tests.derive import second_calculations
from tests.derive.assignments import CASES, case

NAMES = sorted(path.name.removesuffix(".expected.csv") for path in CASES.glob("*.expected.csv"))


def expected_values(name):
    rows = list(csv.DictReader((CASES / f"{name}.expected.csv").read_text(encoding="utf-8").splitlines()))
    assert rows
    for row in rows:
        value = float(row["value"])
        yield row, pytest.approx(value, abs=abs(value) * float(row["within_percent"]) / 100 or 1e-4)


@pytest.mark.parametrize("name", NAMES)
def test_every_expected_value(name):
    for row, expected in expected_values(name):
        step = case(name, row["variant"] or None)[row["step"]]
        value = abs(step.value) if isinstance(step.value, complex) else step.value
        assert (value, step.unit) == (expected, row["unit"]), row


@pytest.mark.parametrize("name", NAMES)
def test_the_values_are_printed_somewhere_or_come_from_the_calculation_that_the_file_names(name):
    remarks = " ".join(re.findall(r"^#(.*)", (CASES / f"{name}.toml").read_text(encoding="utf-8"), re.MULTILINE))
    named = re.search(r"Expected values: `(\w+)`", remarks)
    if not named:
        assert re.search(r"[Pp]rinted|answers of", remarks)
        return
    calculated = cache(getattr(second_calculations, named[1]))
    for row, expected in expected_values(name):
        assert calculated(name, row["variant"])[row["step"]] == expected, row


@pytest.mark.parametrize("name", NAMES)
def test_each_step_comes_after_those_it_reads_and_stands_in_one_section(name):
    derivation = case(name)
    known = set(derivation.givens.values())
    for step_id, step in derivation.steps.items():
        assert step.id == step_id and known.issuperset(step.inputs), step
        known.add(step)
    told = [item for section in derivation.sections for item in section.items if isinstance(item, Step)]
    assert told == list(derivation.steps.values())
