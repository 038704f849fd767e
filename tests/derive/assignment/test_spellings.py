"""Keys and words as a spreadsheet's user may spell them."""

import pytest

from faultbook.derive.assignment.file import Assignment, load_assignment
from faultbook.derive.errors import InputError

CLEAN = load_assignment("cascade")


def with_table(old, new):
    assert old in CLEAN.table_data
    return Assignment(CLEAN.text, "cascade.toml", lambda _: CLEAN.table_data.replace(old, new))


@pytest.mark.parametrize(("old", "new"), [(b"hydro", b"HYDRO"), (b"G.kind", b"G.KIND"), (b"G.cos_phi", b"G.Cos Phi")])
def test_letter_case_and_spaces_change_nothing(old, new):
    assert with_table(old, new).problem(1).elements == CLEAN.problem(1).elements


def test_two_spellings_of_one_column_are_refused():
    with pytest.raises(InputError, match="another column has this key"):
        with_table(b"G.scr", b"G.KIND")
