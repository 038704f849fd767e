"""Reading an assignment file: what is understood, and what each refusal names."""

import tomllib

import pytest

from faultbook.derive import limits
from faultbook.derive.assignment.file import Assignment
from faultbook.derive.errors import InputError, LimitError
from tests.derive.assignments import assignment, derived, solved

PLANT = """
[element.G]
type = "generator"
bus = "1"
S = "50 MVA"
U = "10.5 kV"
cos_phi = 0.85
xd_sub = 0.15
x0 = 0.05

[element.T]
type = "transformer"
lv = "1"
hv = "2"
S = "63 MVA"
U_hv = "121 kV"
U_lv = "10.5 kV"
uk = "10.5 %"

[element.W]
type = "line"
from = "2"
to = "3"
length = "30 km"
x = "0.4 ohm/km"

[fault.K]
bus = "3"
"""


def with_cell(column, cell):
    return assignment(PLANT, f'variant,{column}\n7,"{cell}"\n')


@pytest.mark.parametrize(
    ("column", "cells", "value"),
    [
        ("G.earthed", ["true", "TRUE", "1", "ИСТИНА", "ІСТИНА", "так"], True),
        ("G.avr", ["false", "0", "ЛОЖЬ", "ні"], False),
        ("W.circuits", ["2", "2.0", "2,00"], 2),
        ("T.group", ["YNd11"], "YNd11"),
        ("G.cos_phi", ["0,8", "0.8"], (0.8, "pu")),
        ("T.uk [%]", ["11", "11 %", "11,0"], (11, "%")),
        ("W.length [km]", ["500 m"], (500, "m")),
        ("K.kind", ["1,1", "1.1", "1, 1"], "1,1"),
        ("fault.K.kind", ["2", "2,0"], "2"),
    ],
)
def test_a_cell_of_the_variants_table(column, cells, value):
    name, key = column.split()[0].split(".")[-2:]
    for cell in cells:
        problem = with_cell(column, cell).problem(7)
        assert getattr({**problem.elements, **problem.faults}[name], key) == value


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("G.S [MVA]", "-50", "must be above zero"),
        ("G.S [MW]", "50", "MW is the wrong unit"),
        ("G.S", "50", "has no unit"),
        ("G.earthed", "perhaps", "not allowed here"),
        ("W.circuits", "1,5", "not allowed here"),
        ("T.group", "YNd0", "clock number must be odd"),
        ("T.U_hv [kV]", "6", "highest voltage"),
        ("T.Pk [MW]", "245", "leaves no reactance"),
        ("K.kind", "4", "not allowed here"),
        ("K.bus", "33", 'no bus "33"'),
    ],
)
def test_a_bad_cell_is_named_by_its_file_row_and_column(column, cell, cause):
    with pytest.raises(InputError, match=rf"^table\.csv: row 2 \(variant 7\), {column.split()[0]}: .*{cause}"):
        with_cell(column, cell).problem(7)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("xd_sub", "xd_sab", r"element\.G\.xd_sab: unknown key\. Did you mean xd_sub"),
        ('uk = "10.5 %"', "", r"element\.T\.uk: this key is missing"),
        ('"10.5 %"', "10.5", r'element\.T\.uk: .* write "10\.5 %"'),
        ('"30 km"', "[30]", r"element\.W\.length: this must be a number"),
        ("0.15", "nan", r"element\.G\.xd_sub: nan is not an ordinary number"),
        ('"line"', '"lime"', r"element\.W\.type: .* Did you mean line"),
        ('"30 km"', "30 km", r"line \d+, column \d+: not valid TOML"),
        ("[element.W]", '[element."W "]', r"element\.W : its name begins or ends with a space"),
        ('[fault.K]\nbus = "3"', "", "fault: there is nothing to calculate"),
        ("[fault.K]", "[marking]\ntolerance = 1\n[fault.K]", r'marking\.tolerance: .* write "1 %"'),
        ("[fault.K]", '[marking]\naccept.loading = "full"\n[fault.K]', r"marking\.accept\.loading: "),
        ("[fault.K]", "[ask]\nI_sup.K = 1\n[fault.K]", r"ask\.I_sup\.K: .* Did you mean I_sub\.K"),
        ("[fault.K]", '[fault."K.G"]\nbus = "2"\n[fault.K]', r"step I_\w+\.K\.G: two steps would have this id"),
    ],
)
def test_a_bad_file_is_named_with_its_key(old, new, message):
    assert old in PLANT
    with pytest.raises(InputError, match=rf"^task\.toml: {message}"):
        solved(PLANT.replace(old, new))


@pytest.mark.parametrize("kind", ["3", "1,1"])
@pytest.mark.parametrize("name", ["3", "A.1", "Лінія 1"])
def test_an_element_a_bus_and_a_fault_may_share_a_name(name, kind):
    plain = solved(PLANT + f'kind = "{kind}"')
    text = PLANT.replace('"3"', f'"{name}"').replace(".W]", f'."{name}"]').replace(".K]", f'."{name}"]')
    steps = solved(text + f'kind = "{kind}"')
    assert (steps[f"I_sub.{name}"], steps[f"I_sub.{name}.{name}"]) == (plain["I_sub.K"], plain["I_sub.K.W"])


def test_a_column_that_fits_two_tables_must_say_which():
    text = PLANT.replace("fault.K", "fault.G")
    with pytest.raises(InputError, match=r"column G\.bus: .* Write element\.G\.bus or fault\.G\.bus"):
        assignment(text, "variant,G.bus\n1,2\n")
    assert assignment(text, "variant,fault.G.bus\n1,2\n").problem(1).faults["G"].bus == "2"


def test_faults_of_every_kind_in_one_file_do_not_disturb_each_other():
    network = PLANT.partition("[fault.K]")[0].replace('uk = "10.5 %"', 'uk = "10.5 %"\ngroup = "YNd11"')
    faults = {
        f"K{number}{arc}": f'[fault.K{number}{arc}]\nbus = "3"\nkind = "{kind}"\nR_arc = "{arc} ohm"\n'
        for number, kind in enumerate(["1", "3", "earth", "1,1", "2"])
        for arc in (5, 0)
    }
    together = solved(network + "".join(faults.values()))
    for fault in faults.values():
        alone = {name: value for name, value in solved(network + fault).items() if "#" not in name}
        assert {name: together[name] for name in alone} == pytest.approx(alone)


def test_components_need_no_network():
    assert [step.id for step in derived("components.P.I1 = 1").headline] == ["IA.P", "IB.P", "IC.P"]


def radial(buses):
    line = 'W{0} = {{ type = "line", from = "B{0}", to = "B{1}", length = "1 km" }}  # not to = "C{0}"\n'
    return "format = 1\n[element]\n" + "".join(line.format(bus, bus + 1) for bus in range(buses - 1))


def test_too_many_buses_are_refused_before_the_file_is_parsed(monkeypatch):
    assert len(Assignment(radial(limits.BUSES), "task.toml", bytes).problem(1).topology.at_bus) == limits.BUSES
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(LimitError, match=r"task\.toml: element: there are more buses than the limit of 2,000"):
        Assignment(radial(limits.BUSES + 1), "task.toml", bytes)


@pytest.mark.parametrize(
    ("steps", "refusal"),
    [
        ('formula = "1"\n' * 201, "step: there are more steps than the limit of 200"),
        (f'formula = "{"1" * 1001}"\n', "line 2, column 12: the formula is longer than 1000 characters"),
    ],
    ids=["steps", "characters"],
)
def test_a_long_file_with_too_many_or_too_long_formulas_is_refused_before_it_is_parsed(steps, refusal):
    with pytest.raises(InputError, match=refusal):
        Assignment(f"# {'formula = 1 ' * 5000}\n{steps}not TOML", "task.toml", bytes)
