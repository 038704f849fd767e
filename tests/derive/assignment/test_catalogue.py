import re
from collections import Counter
from itertools import pairwise, product

import pytest

from faultbook.derive.assignment.catalogue import entries, nameplate, search
from faultbook.derive.errors import InputError
from faultbook.derive.kernel import units
from faultbook.derive.methods.loop import impedance_table, tabulated_impedance


def of_type(*types):
    found = [entry for entry in entries() if entry.type in types]
    assert found
    return found


def figure(entry, key):
    (value,) = entry.numbers(key)
    return value


def refusal(function, *arguments):
    with pytest.raises(InputError) as caught:
        function(*arguments)
    return caught.value


@pytest.mark.parametrize(
    ("model", "element_type", "given", "printed"),
    [
        (
            "ТДН-16000/110",
            "transformer",
            {"U_lv": 11},
            {"S": "16 MVA", "U_hv": "110 kV", "U_lv": "11 kV", "uk": "10.5 %", "Pk": "85 kW"},
        ),
        (
            "ТНЦ-1000000/220",
            "transformer",
            {},
            {"S": "1000 MVA", "U_hv": "242 kV", "U_lv": "24 kV", "uk": "11.5 %", "Pk": "2200 kW"},
        ),
        (
            "АТДЦТН-125000/220/110",
            "transformer3",
            {"U_hv": 230, "U_lv": 10.5},
            {"S": "125 MVA", "U_hv": "230 kV", "U_mv": "121 kV", "U_lv": "10.5 kV", "Pk": "315 kW"}
            | {"uk_hm": "11 %", "uk_hl": "45 %", "uk_ml": "28 %", "group": "YNa0d11"},
        ),
        (
            "ТРДН-40000/110",
            "split",
            {"U_lv": 6.6},
            {"S": "40 MVA", "U_hv": "115 kV", "U_lv": "6.6 kV", "uk": "10.5 %", "Pk": "170 kW"},
        ),
        (
            "ТВФ-63-2",
            "generator",
            {"U": 10.5},
            {"kind": "turbo", "P": "63 MW", "cos_phi": 0.8, "U": "10.5 kV", "Ta": "0.39 s"}
            | {"xd_sub": 0.139, "xd_tr": 0.224, "xd": 2.2, "x2": 0.22},
        ),
        (
            "СВ-850/190-48",
            "generator",
            {},
            {"kind": "hydro", "P": "72.5 MW", "cos_phi": 0.85, "U": "13.8 kV"}
            | {"xd_sub": 0.23, "xd_tr": 0.32, "xd": 0.87},
        ),
        (
            "КСВБ 100-11У1",
            "generator",
            {},
            {"kind": "condenser", "S": "100 MVA", "cos_phi": 0, "U": "11 kV", "Ta": "0.248 s"}
            | {"xd_sub": 0.2, "xd_tr": 0.4, "xd": 2.1},
        ),
    ],
)
def test_a_nameplate_is_as_printed(model, element_type, given, printed):
    assert nameplate(model, element_type, given) == printed


def test_the_voltage_chooses_among_rows_of_one_name():
    assert nameplate("ТВФ-63-2", "generator", {"U": 6300 * 0.001})["xd_sub"] == 0.18
    assert nameplate("ТМ-2500/35", "transformer", {"U_lv": 0.69})["U_lv"] == "0.69 kV"


def test_a_choice_left_open_is_refused_with_the_options():
    assert refusal(nameplate, "ТВФ-63-2", "generator", {}).remedy == 'Write U = "6.3 kV" or U = "10.5 kV".'
    assert 'U_mv = "38.5 kV"' in refusal(nameplate, "ТДТН-40000/110", "transformer3", {"U_lv": 11}).remedy


def test_a_voltage_that_the_model_is_not_made_for_is_refused():
    error = refusal(nameplate, "ТДН-63000/110", "transformer", {"U_hv": 121})
    assert "U_hv = 121 kV" in error.cause
    assert 'U_hv = "115 kV"' in error.remedy


def test_a_doubtful_voltage_may_be_corrected():
    assert nameplate("ТДЦ-200000/110", "transformer", {"U_lv": 15.75})["U_lv"] == "15.75 kV"


@pytest.mark.parametrize(
    ("model", "stage_voltage", "x"),
    [
        ("АС-240/32", 121, "0.405 ohm/km"),
        ("АС-240/32", 242, "0.435 ohm/km"),
        ("АС-70/11", 37, "0.432 ohm/km"),
        ("А-70", 0.4, "0.283 ohm/km"),
        ("А-70", 6.3, "0.355 ohm/km"),
        ("А-70", 12.1, "0.366 ohm/km"),
    ],
)
def test_a_line_has_the_reactance_of_its_voltage_class(model, stage_voltage, x):
    assert nameplate(model, "line", {}, stage_voltage)["x"] == x


@pytest.mark.parametrize("stage_voltage", [None, 10.5, 154, 230])
def test_a_line_has_no_reactance_where_none_is_printed(stage_voltage):
    assert nameplate("АС-185/29", "line", {}, stage_voltage) == {"r": "0.159 ohm/km"}


@pytest.mark.parametrize(
    ("typed", "name", "element_type"),
    [
        ("AC-185/29", "АС-185/29", "line"),
        (" ас 185 / 29", "АС-185/29", "line"),
        ("ac–35/6,2", "АС-35/6.2", "line"),
        ("TBB−200‑2a", "ТВВ-200-2а", "generator"),
        ("КС-16-6УЗ", "КС 16-6У3", "generator"),
        ("bdax 9-450", "BDAX 9-450", "generator"),
    ],
)
def test_a_name_matches_however_it_is_typed(typed, name, element_type):
    assert nameplate(typed, element_type, {}) == nameplate(name, element_type, {})


def test_an_unknown_name_is_refused_with_the_nearest():
    assert "АС-185/29" in refusal(nameplate, "AC-185", "line", {}).remedy
    remedy = refusal(nameplate, "ВГС 525/150-20", "generator", {}).remedy
    assert "(40 MW)" in remedy
    assert "(46 MW)" in remedy


def test_a_model_of_another_type_is_refused():
    remedy = refusal(nameplate, "ТРДН-40000/110", "transformer", {}).remedy
    assert 'type = "split"' in remedy
    assert "ТДН-40000/110" in remedy
    assert "no catalogue" in refusal(nameplate, "ТВФ-63-2", "motor", {}).cause


def test_search_matches_names_types_and_kinds():
    assert search() == list(entries())
    assert {entry.name for entry in search("твф 63")} == {"ТВФ-63-2"}
    assert {entry.name for entry in search("split 160000")} == {"ТРДЦН-160000/220"}
    assert {entry.values["kind"] for entry in search("Hydro")} == {("hydro",)}
    assert search("ТВФ hydro") == []


def test_no_row_is_lost():
    counts = Counter(entry.values.get("kind", (entry.type,))[0] for entry in entries())
    assert counts == {
        "transformer": 35,
        "transformer3": 20,
        "split": 18,
        "turbo": 20,
        "hydro": 56,
        "condenser": 11,
        "line": 45,
    }


def test_every_row_is_reached_by_its_name_and_voltages():
    for entry in of_type("transformer", "transformer3", "split", "generator"):
        keys = [key for key in entry.values if entry.units[key] == "kV"]
        for voltages in product(*map(entry.numbers, keys)):
            plate = nameplate(entry.name, entry.type, dict(zip(keys, voltages, strict=True)))
            assert plate.keys() - {"group"} == entry.values.keys()
            for key in plate.keys() - {"kind", "group"}:
                assert float(str(plate[key]).split()[0]) in entry.numbers(key), (entry.name, key)


def test_every_unit_is_known():
    assert {unit for entry in entries() for unit in entry.units.values()} - units.NAMES == {""}


def test_a_transformer_is_named_for_its_power_and_voltage():
    for entry in of_type("transformer", "transformer3", "split"):
        power, voltage = map(int, re.findall(r"\d+", entry.name)[:2])
        assert figure(entry, "S") * 1000 == pytest.approx(power), entry.name
        assert voltage <= figure(entry, "U_hv") <= 1.101 * voltage, entry.name
        assert max(entry.numbers("U_lv") + entry.numbers("U_mv")) < figure(entry, "U_hv"), entry.name


def test_a_transformers_resistance_is_a_small_part_of_its_impedance():
    for entry in of_type("transformer", "transformer3", "split"):
        uk = figure(entry, "uk_hm" if entry.type == "transformer3" else "uk") / 100
        for losses in entry.numbers("Pk"):
            assert uk / 100 < losses / 1000 / figure(entry, "S") < uk / 5, entry.name


def test_three_windings_make_a_passive_star():
    for entry in of_type("transformer3"):
        least, middle, greatest = sorted(figure(entry, key) ** 0.5 for key in ("uk_hm", "uk_hl", "uk_ml"))
        assert greatest < least + middle, entry.name


def test_a_machines_reactance_grows_as_its_transient_dies_away():
    for entry in of_type("generator"):
        assert 0.1 < figure(entry, "xd_sub") <= figure(entry, "xd_tr") < figure(entry, "xd") < 3, entry.name
        for x2 in entry.numbers("x2"):
            assert 0.9 < x2 / figure(entry, "xd_sub") < 1.6, entry.name


def test_turbogenerators_and_condensers_are_named_for_their_power():
    for entry in search("turbo Т") + search("condenser"):
        assert entry.numbers("P") + entry.numbers("S") == (int(re.search(r"\d+", entry.name)[0]),), entry.name


def test_a_conductors_resistance_is_that_of_its_aluminium():
    for entry in of_type("line"):
        section = int(re.search(r"\d+", entry.name)[0])
        assert 27 < figure(entry, "r") * section < 31, entry.name


def test_a_conductors_reactance_rises_with_voltage_and_falls_with_section():
    rows = [entry for entry in of_type("line") if "x" in entry.values]
    for lower, higher in pairwise(rows):
        if lower.name == higher.name:
            assert figure(lower, "x") < figure(higher, "x"), lower.name
    for make, stage in product(("А-", "АС-"), (0.38, 6, 10, 35, 110, 220)):
        by_section = [figure(row, "x") for row in rows if row.name.startswith(make) and figure(row, "stage") == stage]
        assert by_section == sorted(by_section, reverse=True), (make, stage)


@pytest.mark.parametrize(
    ("power", "voltage", "group", "printed"),
    [
        (0.16, 10, "Yyn", 0.16),
        (0.063, 10.5, "Yyn", 0.41),
        (0.063, 20, "Yyn", 0.38),
        (1, 38.5, "Yyn", 0.0255),
        (0.63, 6, "Dyn", 0.014),
        (0.25, 11, "Yzn", 0.03),
        (0.25, 35, "Yzn", 0.043),
    ],
)
def test_the_tabulated_impedance_is_as_printed(power, voltage, group, printed):
    assert tabulated_impedance(power, voltage, group) == printed


@pytest.mark.parametrize(
    ("power", "voltage", "group", "offer"),
    [(0.2, 10, "Yyn", "250 kVA"), (1, 20, "Yyn", "35–38.5 kV"), (0.16, 10, "Dyn", "400 kVA"), (1, 10, "Yd", "Yzn")],
)
def test_the_tabulated_impedance_is_never_interpolated(power, voltage, group, offer):
    remedy = refusal(tabulated_impedance, power, voltage, group).remedy
    assert offer in remedy
    assert "Z1" in remedy


def test_the_tabulated_impedance_is_nearly_constant_per_unit_within_a_group():
    assert len(impedance_table()) == 24
    for row in impedance_table():
        lowest, highest = (0.14, 0.19) if row.group == "Yyn" else (0.04, 0.07)
        assert lowest < row.impedance * row.power / 0.4**2 < highest, row
