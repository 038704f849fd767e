"""One student's pieces of work: which are joined, and which is the last."""

import io
import os
import zipfile
from datetime import datetime

import pytest

from faultbook.grader.reading import choose_attempts, read_submissions
from faultbook.grader.reading.times import parse_times
from tests.derive.inputs.saved_files import xlsx, zipped
from tests.grader.reading.cascade_class import CASCADE, read, values

TITLE = "Student: Ann Madeup\nVariant 7\n"


def counted(content, policy="last", **options):
    batch = read(zipped(content) if isinstance(content, dict) else content, "all.zip", **options)
    assert not batch.refusals
    (chosen,) = choose_attempts(batch.submissions, policy, lambda each: sum(values(each).values()))
    return chosen


def packed_on(days):
    """Each file answers xГ with the day of December on which it was saved."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, day in days.items():
            archive.writestr(zipfile.ZipInfo(name, (2026, 12, day, 9, 0, 0)), f"{TITLE}xГ = {day}")
    return stream.getvalue()


def with_tabs(**sheets):
    def rename(workbook):
        for sheet, title in zip(workbook, sheets, strict=True):
            sheet.title = title

    return xlsx(*sheets.values(), change=rename)


NAMED = [["Student", "Ann Madeup"], ["Variant", 7]]


@pytest.mark.parametrize(
    "content",
    [
        {"a.txt": f"{TITLE}xГ = 1\nxТ1 = 2", "b.txt": f"{TITLE}xЛ1 = 3"},
        {"a.txt": f"{TITLE}xГ = 1\nxТ1 = 2", "b.txt": "Student: Madeup Ann\nxТ1 = 2,00\nxЛ1 = 3"},
        {"a.txt": f"{TITLE}xГ = 1\nxТ1 = 2\nxЛ1 = —", "b.xlsx": xlsx([*NAMED, ["xГ"], ["xЛ1", 3]])},
        {"a.txt": f"{TITLE}Section 1\nxГ = 1\nxТ1 = 2", "b.txt": f"{TITLE}Section 2\nxЛ1 = 3"},
        "Section 1\nstudent;variant;xГ;xТ1\nAnn Madeup;7;1;2\nSection 2\nstudent;xЛ1\nAnn Madeup;3",
        {"kz part 1.txt": f"{TITLE}xГ = 1\nxТ1 = 2", "kz part 2.txt": "xЛ1 = 3"},
        {
            f"Ann Madeup_1_assignsubmission_file/{name}": text
            for name, text in [("a", "Variant 7\nxГ = 1"), ("b", "xТ1 = 2\nxЛ1 = 3")]
        },
        "student;variant;xГ;xТ1\nAnn Madeup;7;1;2\n\nPart 2\nstudent;xЛ1\nAnn Madeup;3",
        "Timestamp;student;variant;xГ;xТ1;xЛ1\n2026-12-01 9:00;Ann Madeup;7;1;2;\n2026-12-02 9:00;Ann Madeup;7;;;3",
        f"{TITLE}xГ;xТ1\n1;2\nxЛ1;xЛ2\n3;",
        f"{TITLE}xГ;xТ1\n1;2\n\nquantity;value\nxЛ1;3",
        f"{TITLE}xГ;xТ1\n1;2\nxЛ1 = 3",
        f"{TITLE}xЛ1 = 3\nxГ;xТ1\n1;2",
        f"{TITLE}quantity;value;unit\nxГ;1;pu\n\nvalue;quantity\n2;xТ1\n3;xЛ1",
        with_tabs(Reactances=[*NAMED, ["xГ", 1], ["xТ1", 2]], Lines=[["xЛ1", 3]]),
        with_tabs(Lines=[["xЛ1", 3]], Main=[*NAMED, ["xГ", 1], ["xТ1", 2]]),
        with_tabs(Title=NAMED, One=[["xГ", 1], ["xТ1", 2]], Two=[["xЛ1", 3]]),
        with_tabs(
            Form=[["student", "variant", "xГ", "xТ1", "xЛ1"], ["Ann Madeup", 7]],
            Mine=[["xГ", 1], ["xТ1", 2], ["xЛ1", 3]],
        ),
        with_tabs(
            One=[["student", "variant", "xГ", "xТ1"], ["Ann Madeup", 7, 1, 2]],
            Two=[["student", "xЛ1"], ["Ann Madeup", 3]],
        ),
        with_tabs(Answers=[*NAMED, ["xГ", 1], ["xТ1", 2], ["xЛ1", 3]], Sheet2=[["xГ", 9], ["xТ1", 9], ["xЛ1", 9]]),
        with_tabs(Чернетка=[*NAMED, ["xГ", 9], ["xТ1", 9], ["xЛ1", 3]], Звіт=[*NAMED, ["xГ", 1], ["xТ1", 2]]),
    ],
    ids=lambda content: "",
)
@pytest.mark.parametrize("policy", ["first", "last"])
def test_parts_are_joined(content, policy):
    chosen = counted(content, policy)
    assert (chosen.student, chosen.variant, values(chosen)) == ("Ann Madeup", "7", {"x.G": 1, "x.T1": 2, "x.W1": 3})
    assert not any("attempts" in warning for warning in chosen.warnings)


def test_a_scratch_sheet_that_disagrees_is_mentioned():
    chosen = counted(with_tabs(Answers=[["xГ", 1], ["xТ1", 2]], Notes=[["xГ", 9]]), variant="7")
    assert values(chosen) == {"x.G": 1, "x.T1": 2}
    assert "sheet Notes has other values for x.G" in chosen.warnings[0]


@pytest.mark.parametrize("tabs", [("Зразок", "Приклад"), ("Sheet1", "Sheet2"), ("Ann Madeup", "Bob Fictive")])
def test_a_workbook_may_have_a_sheet_for_each_student(tabs):
    batch = read(with_tabs(**{tab: [["xГ", 1], ["xТ1", 2]] for tab in tabs}), variant="7")
    assert len({each.student for each in batch.submissions}) == len({each.person for each in batch.submissions}) == 2


def test_only_answers_to_the_same_steps_are_rivals():
    files = {"1.txt": "xГ = 9\nxТ1 = 2", "2.txt": "xГ = 1", "3.txt": "xЛ1 = 3"}
    files = {name: TITLE + text for name, text in files.items()}
    assert values(counted(files)) == {"x.G": 1, "x.T1": 2, "x.W1": 3}
    assert values(counted(files, "first")) == values(counted(files, "best")) == {"x.G": 9, "x.T1": 2, "x.W1": 3}
    assert any("does not answer x.T1 again" in warning for warning in counted(files).warnings)


def test_a_response_to_a_form_replaces_the_earlier_one_whole():
    assert values(counted("student;variant;xГ;xТ1\nAnn Madeup;7;9;2\nAnn Madeup;7;1;")) == {"x.G": 1}


def test_work_on_another_variant_or_base_is_not_joined():
    table = "Timestamp;student;variant;xГ;xТ1\n2026-12-01 9:00;Ann Madeup;7;1;\n2026-12-02 9:00;Ann Madeup;8;;2"
    assert values(counted(table)) == {"x.T1": 2}
    files = {"a.txt": f"{TITLE}Sб = 100\nxГ = 1\nxТ1 = 2", "a (2).txt": f"{TITLE}Sб = 1000\nxГ = 10"}
    assert (values(counted(files)), counted(files).base_power) == ({"x.G": 10}, 1000)


@pytest.mark.parametrize(
    "days",
    [
        {"answers.txt": 1, "answers-1.txt": 3},
        {"answers.txt": 3, "answers-1.txt": 1},
        {"final.txt": 1, "a.txt": 3, "z.txt": 2},
        {"week 9/a.txt": 1, "week 10/a.txt": 3},
    ],
)
def test_the_time_of_a_file_decides_and_not_its_name(days, tmp_path):
    assert values(counted(packed_on(days))) == {"x.G": 3}
    assert values(counted(packed_on(days), "first")) == {"x.G": 1}
    for name, day in days.items():
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_text(f"{TITLE}xГ = {day}", encoding="utf-8")
        os.utime(path, (datetime(2026, 12, day).timestamp(),) * 2)
    assert values(read_submissions([tmp_path], CASCADE).submissions[-1]) == {"x.G": 3}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("answers", "answers-1"),
        ("answers", "answers (1)"),
        ("Version 9/lab", "Version 10/lab"),
        ("madeupann_41_901_z", "madeupann_LATE_41_905_a"),
        ("lab v9", "lab v10"),
        ("звіт", "виправлений звіт"),
        ("черновик", "ответы"),
        ("lab 28.11.2026", "lab 02.12.2026"),
    ],
)
def test_files_saved_at_one_moment_are_ordered_by_what_their_names_mean(earlier, later):
    chosen = counted({f"{earlier}.txt": f"{TITLE}xГ = 1", f"{later}.txt": f"{TITLE}xГ = 2"})
    assert values(chosen) == {"x.G": 2} and len(chosen.warnings) == 1


@pytest.mark.parametrize(
    ("heading", "later", "earlier"),
    [("Attempt", "10", "9"), ("Коли надіслано?", "02.12.2026 09:00", "28.11.2026 09:00")],
)
def test_a_column_with_another_heading_orders_the_rows(heading, later, earlier):
    assert values(counted(f"student;{heading};xГ\nA B;{later};2\nA B;{earlier};1", variant="7")) == {"x.G": 2}


def test_a_row_with_no_time_does_not_undo_the_order_of_the_others():
    rows = "Timestamp,student,xГ\n,A B,3\n2026-12-02 09:00,A B,2\n2026-12-01 09:00,A B,1"
    assert values(counted(rows, variant="7")) == {"x.G": 2}


def test_a_date_on_the_title_page_decides_and_an_unknown_order_is_said():
    dated = {"a.txt": f"{TITLE}Дата: 02.12.2026\nxГ = 2", "b.txt": f"{TITLE}Дата: 28 листопада 2026\nxГ = 1"}
    assert values(counted(dated)) == {"x.G": 2}
    assert "nothing shows which" in counted({"a.txt": f"{TITLE}xГ = 2", "b.txt": f"{TITLE}xГ = 1"}).warnings[1]


@pytest.mark.parametrize(
    ("written", "days"),
    [
        (["02/12/2026 09:00:00", "12/11/2026 09:00:00"], [(12, 2), (11, 12)]),
        (["12/2/2026 9:00:00", "11/12/2026 9:00:00"], [(12, 2), (11, 12)]),
        (["2/12/26 9:00", "10/11/26 9:00"], [(12, 2), (11, 10)]),
        (["12/01/2026 9:00 AM", "12/03/2026 9:00 AM"], [(12, 1), (12, 3)]),
        (["01/02/2026 09:00", "25/11/2026 09:00"], [(2, 1), (11, 25)]),
        (["03/04/2026 09:00"], [(4, 3)]),
        (["3/4/2026 9:00"], [(3, 4)]),
    ],
)
def test_the_column_tells_the_day_from_the_month(written, days):
    assert [(time.month, time.day) for time in parse_times(written)] == days


def test_dates_that_could_change_the_order_are_mentioned():
    def warnings(*dates):
        rows = (f"{date} 09:00;Ann Madeup;a@example.org;7;1" for date in dates)
        return " ".join(counted("\n".join(["Timestamp;student;email;variant;xГ", *rows])).warnings)

    assert "day and month" in warnings("03/04/2026", "04/03/2026")
    assert "day and month" not in warnings("03/04/2026", "05/04/2026") + warnings("03/04/2026", "14/03/2026")
