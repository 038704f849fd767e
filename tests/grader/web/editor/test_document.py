from typing import Annotated

import pytest

from faultbook.derive.assignment import measures as m
from faultbook.derive.assignment.file import bundled_names, load_assignment
from faultbook.derive.assignment.names import Name, RefersTo
from faultbook.derive.assignment.tables import Named
from faultbook.derive.methods import schema
from faultbook.grader.language.messages import Language
from faultbook.grader.web.editor.declarations import Forms, keys_at
from faultbook.grader.web.editor.document import named_tables, rewritten, table_at, tables_of, value_at, with_value
from faultbook.grader.web.editor.shapes import texts_of
from faultbook.grader.web.editor.variants import Columns, vary_lines
from faultbook.grader.web.editor.varying import Line

LAYOUTS = {
    "headers": '# top\n[element.Т1]  # one\nS = "1 MVA"  # rating\n\n[ask]\n"x.Т1" = 1\n',
    "inline": '# top\n[element]  # one\nТ1 = { S = "1 MVA" }  # rating\n[ask]\nx.Т1 = 1',
    "dotted": '# top\r\nelement.Т1.S = "1 MVA"  # rating\r\n# one\r\nask = { "x.Т1" = 1 }\r\n',
    "scattered": '# top\n[element.Т1]  # one\nS = "1 MVA"  # rating\n[ask]\n"x.Т1" = 1\n[element.G]\nU = "6 kV"\n',
}
EDITS = [
    (("element", "Т1", "S"), 'a "quoted" \\ text\nof two lines'),
    (("element", "Т1", "uk"), "5 %"),
    (("element", "Л 1.2"), {"type": "line"}),
    (("step", "k"), {"formula": "a", "with": {"a": "x.Т1"}, "slips": {"s": {"formula": "2 * a"}}}),
    (("curve", "C"), {"rows": [{"at": 0.2, "values": [1, 2.5]}]}),
    (("ask",), {"S_b": {"points": 2, "tolerance": "1 %"}, "x.Т1": 1}),
    (("title",), {"uk": "Назва"}),
    (("variants",), "variants.csv"),
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_edit_keeps_every_comment_however_the_file_is_laid_out(layout):
    text = LAYOUTS[layout]
    for path, value in EDITS:
        wanted = with_value(tables_of(text), path, value)
        text = rewritten(text, wanted)
        assert tables_of(text) == wanted
        assert all(comment in text for comment in ("# top", "# one", "# rating")), path
    assert list(tables_of(text)["ask"]) == ["S_b", "x.Т1"]


@pytest.mark.parametrize("name", bundled_names())
def test_every_bundled_value_has_a_labelled_form_that_reads_it_back(name):
    """With no old value to fall back on, what is shown must mean the same to the assignment."""
    assignment = load_assignment(name)
    tables = retyped = assignment.tables
    forms = Forms(tables, Language("uk"))
    paths = [(kind, each) for kind in named_tables() for each in table_at(tables, kind)]
    for path in (*paths, ("method",), ("base",), ("marking",), ("theory",)):
        for key in keys_at(tables, path).values():
            value = value_at(tables, (*path, key.name))
            control = forms.control(key, "box", value)
            assert not control.label.isascii(), (path, key.name)
            assert forms.shape(key).read("box", texts_of([control]), value) in (value, [value]) or key.name == "accept"
            if value is not None:
                retyped = with_value(
                    retyped, (*path, key.name), forms.shape(key).read("box", texts_of([control]), None)
                )
    columns = Columns(tables)
    for heading, value in vary_lines(table_at(tables, "vary")).items():
        line = Line(forms, columns.keys[columns.path(heading)], [("any", "")])
        if line.way_of(value):
            control = line.control("box", value)
            assert texts_of([line.control("box", line.read("box", texts_of([control]), None))]) == texts_of([control])
    again = type(assignment)(rewritten(assignment.text, retyped), "again.toml", lambda _: assignment.table_data)
    assert again.problem(1).named == assignment.problem(1).named
    assert (again.marking, again.problem(1).plain) == (assignment.marking, assignment.problem(1).plain)


def test_an_edit_inside_a_list_of_tables_keeps_its_comments():
    text = "[[vary.one_of.size]]\na = 1  # small\nb = 1\n\n[[vary.one_of.size]]\na = 2  # large\nb = 2\n"
    wanted = {"vary": {"one_of": {"size": [{"a": 1}, {"a": 2}]}}}
    assert rewritten(text, wanted) == text.replace("b = 1\n", "").replace("b = 2\n", "")


def test_a_new_methods_table_gets_its_form_from_what_it_declares(monkeypatch):
    class Relay(Named):
        table = "relay"
        fault: Annotated[Name, RefersTo("fault")]
        I_break: m.Current

    monkeypatch.setitem(schema().named, "relay", Relay)
    tables = {"fault": {"К1": {}, "К2": {}}, "relay": {"R": {}}}
    forms, keys = Forms(tables, Language("uk")), keys_at(tables, ("relay", "R"))
    fault, current = (forms.control(keys[name], name, None) for name in ("fault", "I_break"))
    assert [value for value, _ in fault.options] == ["К1", "К2"]
    assert (current.label, current.unit, current.is_required) == ("Номінальний струм вимкнення", "кА", True)
    assert forms.shape(keys["I_break"]).read("box", {"box": "31,5"}, None) == "31.5 kA"
