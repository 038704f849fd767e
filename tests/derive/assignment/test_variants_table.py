import csv
from pathlib import Path

import pytest

from faultbook.derive.assignment.file import load_assignment
from faultbook.derive.assignment.variants_table import read_variants, variant_label
from faultbook.derive.errors import InputError
from faultbook.derive.inputs.quantities import parse_quantity
from tests.derive.inputs.saved_files import WAYS_TO_SAVE

CASES = Path(__file__).parents[2] / "data/cases"
ASSIGNMENT = "# Трифазне коротке замикання\n" + (CASES / "cascade.toml").read_text(encoding="utf-8")
TABLE = (CASES / "cascade.csv").read_bytes()


def loaded(folder, assignment, table):
    (folder / "cascade.toml").write_bytes(assignment)
    (folder / "cascade.csv").write_bytes(table)
    assignment = load_assignment(folder / "cascade.toml")
    return assignment.variants, assignment.ask, [assignment.problem(label).elements for label in ("7", "16")]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("clean"), ASSIGNMENT.encode(), TABLE)


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_the_table_gives_the_same_problems_however_it_was_saved(tmp_path, clean, way):
    table = WAYS_TO_SAVE[way](list(csv.reader(TABLE.decode().splitlines())))
    assert loaded(tmp_path, ASSIGNMENT.encode(), table) == clean


@pytest.mark.parametrize(
    "data",
    [
        ASSIGNMENT.replace("\n", "\r\n").encode("utf-8-sig"),
        ASSIGNMENT.replace("\n", "\r").encode("cp1251"),
        ASSIGNMENT.encode("utf-16"),
        f"```toml\n{ASSIGNMENT}```\n".replace(" = ", "\xa0= ").encode(),
    ],
    ids=["Notepad", "cp1251", "UTF-16", "pasted"],
)
def test_the_assignment_gives_the_same_problems_however_it_was_saved(tmp_path, clean, data):
    assert loaded(tmp_path, data, TABLE) == clean


def test_units_below_the_header_and_remarks():
    table = read_variants("№ варіанта;G.S;G.xd;Примітка\n;МВ·А;-;\n01;400;;нова\n# later\n".encode(), "v.csv")
    assert table.columns == [("G.S", "MVA"), ("G.xd", "")]
    assert table.rows == {"1": (3, {"G.S": "400"})}


@pytest.mark.parametrize(
    ("row", "power"), [("2,500;0.13", 2500), ("2.500;0,13", 2500), ("2,500;0,13", 2.5), ("2.500;0.13", 2.5)]
)
def test_the_other_cells_tell_thousands_from_decimals(row, power):
    table = read_variants(f"variant;G.S [MVA];G.xd\n1;{row}".encode(), "v.csv")
    assert parse_quantity(table.rows["1"].cells["G.S"]).value == power


def test_labels():
    assert set(map(variant_label, ["07", "7.0", "7,0", "№ 7", "Варіант 7", "7 вариант", "7E+00", "７"])) == {"7"}
    assert [variant_label(label) for label in ("0", "70", "7a", "7.1")] == ["0", "70", "7a", "7.1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("G.S,G.U\n1,2", "no column is headed `variant`"),
        ("variant,G.S", "row 1: there are no variants"),
        ("variant,G.S,G.S\n1,2,3", "row 1: there are two columns for G.S"),
        ("variant,G.S [furlong]\n1,2", "row 1: .* unknown unit 'furlong'"),
        ("variant,G.S\n1,2\n01,3", "row 3: variant 1 is already in row 2"),
        ("variant,G.S\n,2", "row 2: the row has no variant"),
        ("variant,G.S,G.U\n1,400,10,5", "row 2: .* decimal comma"),
        ("variant,G.S,G.U\n1,400", "row 2: the row has 2 cells"),
        ("variant,,G.U\n1,400,20", "row 2: '400' is in a column with no header"),
    ],
)
def test_a_fault_is_named_with_its_row(text, message):
    with pytest.raises(InputError, match=f"^v.csv: {message}"):
        read_variants(text.encode(), "v.csv")
