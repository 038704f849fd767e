"""What the diagrams of a solution show."""

import cmath
from itertools import combinations

import pytest

from faultbook.grader.language.notation import Notation
from faultbook.grader.language.runs import as_text
from faultbook.grader.sheets.drawing import figure_of
from faultbook.grader.sheets.drawing.model import Circuit, Ladder, PhasorDiagram, Scheme
from faultbook.grader.sheets.drawing.shapes import Text
from faultbook.grader.sheets.schemes import scheme
from tests.grader.sheets.test_story import blocks
from tests.grader.solutions import solution


def drawings(name, kind):
    return [block.drawing for block in blocks(name) if block.kind == "picture" and isinstance(block.drawing, kind)]


def devices(name):
    return {device.name: device for device in scheme(Notation(solution(name), "en")).devices}


def test_a_coil_and_a_resistor_are_in_star_points():
    drawn = devices("earth-fault")
    assert not {"L", "N"} & drawn.keys()
    assert (drawn["T2"].neutrals[1].kind, drawn["S"].neutrals[0].kind) == ("X", "R")


def test_an_autotransformer_is_drawn_and_named_as_one():
    assert [name for name, device in devices("lab-phasors").items() if device.is_auto] == ["AT"]
    solved = solution("lab-phasors")
    assert "автотрансформатора" in Notation(solved, "uk").name(solved.derivation["x.AT.hv"])


def test_a_substation_has_its_voltages_breakers_and_kinds_of_fault():
    diagram = scheme(Notation(solution("substation"), "uk"))
    assert [as_text(label).split()[0] for label in diagram.levels.values()] == ["11", "38,5", "115"]
    assert [device.buses[0] for device in diagram.devices if device.kind == "bay"] == ["HV", "MV", "MV", "LV", "LV"]
    assert {as_text(label) for bus, label in diagram.faults if bus == "HV"} == {"К1(3)", "К1(2)"}
    assert as_text(diagram.buses["MV"]) == "СН"


def test_a_low_voltage_feeder_has_a_source_and_its_protection():
    drawn = devices("lv-loop")
    assert drawn[""].kind == "system"
    assert [insert.kind for _, insert in drawn["W3"].inserts] == ["switch"]


@pytest.mark.parametrize("name", ["lab-unsymmetrical", "lab-phasors", "lab-three-phase"])
def test_a_node_keeps_its_place_from_the_diagram_through_every_stage(name):
    figures = [figure_of(each) for each in drawings(name, Scheme | Circuit)]
    places = [{each.text: each.box.centre for each in figure.shapes if isinstance(each, Text)} for figure in figures]
    rings = [each for each in places if {"3", "5", "6"} <= each.keys()]
    assert len(rings) >= 4
    for first, second in combinations("356", 2):
        assert len({ring[first].real < ring[second].real for ring in rings}) == 1
    assert len({ring["5"].imag > ring["3"].imag for ring in rings}) == 1


def test_the_sequences_are_joined_as_each_fault_joins_them():
    assert [len(ladder.rows) for ladder in drawings("lab-unsymmetrical", Ladder)] == [1, 2, 3]


@pytest.mark.parametrize("name", ["lab-unsymmetrical", "lab-phasors"])
def test_the_components_lead_head_to_tail_to_each_phase(name):
    panels = [panel for diagram in drawings(name, PhasorDiagram) for panel in diagram.panels if panel.title]
    assert len(panels) >= 6
    for panel in panels:
        totals, parts = panel.phasors[:3], panel.phasors[3:]
        count = len(parts) // 3
        for number, total in enumerate(totals):
            chain = parts[number * count : (number + 1) * count]
            tips = [0j, *(part.start + part.value for part in chain)]
            assert [part.start for part in chain] == tips[:-1]
            assert cmath.isclose(tips[-1], total.value, abs_tol=1e-9)


def test_the_emf_diagram_closes_on_the_emfs_that_were_found():
    (diagram,) = drawings("generator-terminals", PhasorDiagram)
    lengths = {as_text(each.label): abs(each.value) for each in diagram.panels[0].phasors}
    steps = solution("generator-terminals").derivation
    found = [steps[f"{kind}.D"].value for kind in ("E_sub", "E_tr", "E_inf")]
    assert [lengths[symbol] for symbol in ("E″", "E′", "E_q")] == pytest.approx(found)
