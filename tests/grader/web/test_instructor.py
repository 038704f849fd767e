import re
import zipfile
from concurrent.futures import Future
from dataclasses import replace
from io import BytesIO

import pytest
from pypdf import PdfReader

from faultbook.derive.assignment.file import load_assignment
from faultbook.derive.errors import MissingLibraryError
from faultbook.grader import sheets
from faultbook.grader.web.regrading import Tolerances, with_tolerances
from faultbook.grader.web.workers import Job
from tests.grader.web.site import DATA, RULES_FORM, Site, boxes, cascade, downloaded, hidden_fields, table_of, text_of

ATTEMPT = "/courses/1/students/1/attempts/1"


def upload(data, name):
    return BytesIO(data.encode() if isinstance(data, str) else data), name


def sample(path):
    return upload((DATA / path).read_bytes(), path.rpartition("/")[2])


def links(site):
    return table_of(site.instructor.get("/courses/1/links.csv").data)


def create_own(site, text, table=None, **fields):
    files = {"assignment_file": upload(text, "own.toml")} | ({"variants_file": upload(table, "t.csv")} if table else {})
    return site.post("/courses/new", RULES_FORM | files, assignment="own", **fields)


def test_a_new_course_has_a_generated_variant_for_each_student(site):
    form = RULES_FORM | {"form": "once", "assignment": "cascade", "count": "3", "roster": "Анна Б\nБорис В\nВіра Г"}
    for _ in range(2):
        site.post("/courses/new", form)
    (course,) = site.service.courses.every()
    assert [(row["student"], row["variant"]) for row in links(site)] == [
        ("Анна Б", "1"),
        ("Борис В", "2"),
        ("Віра Г", "3"),
    ]
    assignment = site.service.edition(course).assignment
    assert assignment.variants == ["1", "2", "3"]
    site.post("/courses/1/students", roster="Гліб Д")
    site.post("/courses/1/assignment", count="4", edition=course.edition)
    assert [row["variant"] for row in links(site)] == ["1", "2", "3", "4"]
    site.hand_in(links(site)[3]["link"], {"a:x.G": "1"})
    edition = site.service.courses.get(1).edition
    assert site.post("/courses/1/assignment", count="1", edition=edition).status_code == 422
    assert site.service.courses.get(1).edition == edition


def test_an_uploaded_assignment_reads_no_file_of_the_server(site, tmp_path):
    (tmp_path / "beside.csv").write_bytes(cascade().table_data)
    text = cascade().text.replace("cascade.csv", (tmp_path / "beside.csv").as_posix())
    assert "Choose both files" in text_of(create_own(site, text))
    assert create_own(site, text, b"\n".join(cascade().table_data.splitlines()[:3])).status_code == 200
    with zipfile.ZipFile(BytesIO(site.instructor.get("/courses/1/assignment.zip").data)) as archive:
        archive.extractall(tmp_path / "copy")
    assert load_assignment(tmp_path / "copy").variants == ["1", "2"]


def test_markup_in_an_assignment_or_a_name_stays_text(site, tmp_path):
    (tmp_path / "private.txt").write_text("private")
    markup = f"<link rel=attachment href={(tmp_path / 'private.txt').as_uri()}>"
    text = re.sub("(?m)^title = .*", f'title = "{markup}"\ntask = "{markup}"', cascade().text)
    (link,) = site.course("7", copy=replace(cascade(), text=text))
    site.post("/courses/1/settings", RULES_FORM, name="<u>Course\r\nSet-Cookie: a=b")
    site.post("/courses/1/students/1", variant="7", name="=<u>A1</u>")
    site.hand_in(link, boxes("7"))
    site.post(ATTEMPT, step="x.G", points="1", reason="<u>why")
    for path in (
        link,
        "/",
        ATTEMPT,
        *(f"/courses/1/{page}" for page in ("", "students", "slips", "files", "solution")),
    ):
        page = site.instructor.get(path).text
        assert "<u>" not in page and "<link rel=attachment" not in page and "&lt;u&gt;" in page, path
    assert links(site)[0]["student"] == "'=<u>A1</u>"
    response = downloaded(site.instructor, "/courses/1/files/papers.pdf")
    assert response.headers["Content-Disposition"] == 'attachment; filename="u Course Set-Cookie a b papers.pdf"'
    papers = PdfReader(BytesIO(response.data))
    assert not papers.attachments and "<link" in papers.pages[0].extract_text()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"attempts": "0"}, "Number of attempts: write a whole number from 1"),
        ({"count": "²"}, "Number of new variants"),
        ({"deadline": "0001-01-01T00:00"}, "Write the deadline as"),
        ({"time_zone": "../UTC"}, "Time zone: choose"),
        ({"assignment": "variants/cascade.toml"}, "Assignment: choose"),
        ({"assignment": "own"}, "Choose the assignment’s file"),
        ({"roster": "Student A\t1\nStudent B\t77"}, "variant 77"),
    ],
)
def test_a_faulty_form_makes_no_course_and_loses_nothing(site, fields, message):
    response = site.post("/courses/new", RULES_FORM | {"assignment": "cascade", "name": "Kept"} | fields)
    assert (response.status_code, site.service.courses.every()) == (422, [])
    assert message in text_of(response) and 'value="Kept"' in response.text


def test_a_faulty_variant_is_refused_with_its_row(site):
    header, first, second = cascade().table_data.decode().splitlines()[:3]
    response = create_own(site, cascade().text, "\n".join([header, first, re.sub(r"[^,]*$", "-5", second)]))
    assert response.status_code == 422 and "row 3 (variant 2)" in response.text


def test_a_roster_can_be_pasted_again_and_keeps_namesakes(site):
    site.course()
    site.post("/courses/1/students", roster="Іваненко Іван\t\t1\nПетренко Петро\tp@example.edu\t1\nІваненко Іван\t\t5")
    again = "ПІБ;email\nІван Іваненко;\nПетренко П.;P@example.edu\nПетренко Петро;other@example.edu"
    response = site.post("/courses/1/students", roster_file=upload(again.encode("cp1251"), "group.csv"))
    assert "Students added: 1. Already on the list: 2." in response.text
    assert [row["variant"] for row in links(site)] == ["1", "1", "5", "2"]


def test_a_new_link_replaces_the_old_and_keeps_the_work(site):
    old, _ = site.course("7", "8")
    site.hand_in(old, boxes("7"))
    site.post("/courses/1/students/1/link", action="issue")
    assert site.visitor.get(old).status_code == 404
    assert "20 of 20" in site.visitor.get(links(site)[0]["link"]).text
    for student in (1, 2):
        site.post(f"/courses/1/students/{student}/remove")
    assert [row["student"] for row in links(site)] == ["Student 01"]


def test_links_use_the_public_address(site, workers):
    (link,) = site.course("7")
    assert links(Site(site.folder, workers, url="https://example.edu/fb"))[0]["link"] == f"https://example.edu/fb{link}"


@pytest.mark.parametrize(("counted", "score"), [("first", 1), ("best", 20), ("last", 19)])
def test_the_chosen_attempt_counts(site, counted, score):
    (link,) = site.course("7", attempts=3, counted=counted)
    for answers in ({"a:x.G": "0,325"}, boxes("7"), boxes("7") | {"a:x.G": ""}):
        site.hand_in(link, answers)
    assert site.scores() == {"Student 01": score}


def test_an_override_needs_a_reason_and_changes_one_students_mark(site):
    link, other = site.course("7", "7")
    receipt = site.hand_in(link, boxes("7", {"x_cr.G": 1.3})).request.path
    site.hand_in(other, boxes("7", {"x_cr.G": 1.3}))
    for points, reason in (("1", " "), ("1,5", "Too many"), ("nan", "No number"), ("-1", "Too few")):
        assert site.post(ATTEMPT, step="x_cr.G", points=points, reason=reason).status_code == 422
    site.post(ATTEMPT, step="x_cr.G", points="0,5", reason="The method is right")
    assert site.scores() == {"Student 01": 19.5, "Student 02": 19}
    assert "The method is right" in site.visitor.get(receipt).text
    site.post(ATTEMPT, step="x_cr.G", action="withdraw")
    assert site.scores() == {"Student 01": 19, "Student 02": 19}


def test_a_tolerance_is_previewed_and_then_applied_to_this_course_only(site):
    near, far = site.course("7", "7")
    (elsewhere,) = site.course("7")
    for link, factor in ((near, 1.03), (far, 1.3), (elsewhere, 1.03)):
        site.hand_in(link, boxes("7", {"x_cr.G": factor}))
    preview = site.post("/courses/1/tolerances", {"t:x_cr.G": "3,5 %"}, tolerance="2", carried="100")
    assert "Student 01 19 → 20" in text_of(preview) and "Student 02" not in preview.text
    assert site.scores() == {"Student 01": 19, "Student 02": 19}
    for _ in range(2):
        assert site.post("/courses/1/tolerances", hidden_fields(preview.text), action="apply").status_code == 200
    assert site.scores() == {"Student 01": 20, "Student 02": 19}
    assert "19 of 20" in site.visitor.get(elsewhere).text
    stale = site.post("/courses/1/tolerances", hidden_fields(preview.text), tolerance="9", action="apply")
    assert stale.status_code == 422


@pytest.mark.parametrize(
    "tables",
    [
        '[ask]\n"x.G" = 2 # kept\n"x.T1" = { points = 1.5, tolerance = "9 %" }\n',
        '[marking] # kept\ntolerance = 0.02\n[ask]\nx.G = 2\nx.T1.points = 1.5\nx.T1.tolerance = "9 %"\n',
        '[ask."x.G"]\npoints = 2\n[marking] # kept\n[ask."x.T1"]\npoints = 1.5\ntolerance = "9 %"\n',
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_tolerances_are_edited_however_they_were_written(tables, line_end):
    copy = replace(cascade(), text=(cascade().text.partition("[marking]")[0] + tables).replace("\n", line_end))
    wanted = Tolerances(3.5, 50, {"x.G": 0, "x.T1": None})
    edited = with_tolerances(copy, wanted)
    assert Tolerances.of(edited.assignment()) == wanted and "# kept" in edited.text
    assert {step: ask.points for step, ask in edited.assignment().ask.items()} == {"x.G": 2, "x.T1": 1.5}


def test_dropped_files_become_attempts_once(site):
    site.course("7", "7")
    for _ in range(2):
        response = site.post("/courses/1/files", files=[sample("formats/google-forms-uk.csv"), upload("?", "bad.csv")])
    assert "bad.csv" in response.text and "Student 03" in response.text and "nothing was found" not in response.text
    assert (site.scores(), len(site.attempts())) == ({"Student 01": 20, "Student 02": 19}, 2)
    site.post("/courses/1/files", files=sample("formats/google-forms-uk.csv"), adds_strangers="1")
    assert site.scores() == {"Student 01": 20, "Student 02": 19, "Student 03": 20}


def test_a_quiz_may_have_drawn_other_variants(site):
    site.course("1", "2", "3")
    assert "7 in" in text_of(site.post("/courses/1/files", files=sample("formats/moodle-responses-en.csv")))
    assert site.attempts() == []
    site.post("/courses/1/files", files=sample("formats/moodle-responses-en.csv"), own_variants="1")
    assert site.scores() == {"Student 01": 20, "Student 02": 19, "Student 03": 20}


def test_a_nameless_file_goes_to_the_chosen_student(site):
    site.course("1", "7")
    assert site.post("/courses/1/files", files=sample("formats/google-forms-uk.csv"), owner="2").status_code == 422
    site.post("/courses/1/files", files=sample("cases/submission-one-slip.csv"), owner="2")
    assert site.scores() == {"Student 02": 19}


def test_every_offered_file_downloads(site):
    (link,) = site.course("1", copy=replace(cascade(), table_data=b"\n".join(cascade().table_data.splitlines()[:2])))
    site.hand_in(link, boxes("1", {"x.G": 1.3}))
    paths = re.findall(r'href="(/courses/1/files/[^"]+)"', site.instructor.get("/courses/1/files").text)
    starts = {
        "pdf": b"%PDF",
        "zip": b"PK",
        "docx": b"PK",
        "xlsx": b"PK",
        "xml": b"<?xml",
        "csv": (b"\xef\xbb\xbf", b"Email"),
    }
    files = {path.rpartition("/")[2]: downloaded(site.instructor, path).data for path in paths}
    assert len(files) == 12
    for name, data in files.items():
        assert data.startswith(starts[name.rpartition(".")[2]]), name
    for name, has_solution in (("feedback.zip", True), ("feedback-without-solutions.zip", False)):
        with zipfile.ZipFile(BytesIO(files[name])) as archive:
            (pdf,) = archive.namelist()
            assert ("Expected" in PdfReader(BytesIO(archive.read(pdf))).pages[0].extract_text()) == has_solution


def test_an_upload_past_the_limit_is_refused(site):
    (link,) = site.course("7")
    assert site.post("/courses/1/files", files=upload(b"0" * (22 << 20), "large.csv")).status_code == 413
    assert site.visitor.post(link, data={"a:x.G": "0" * (2 << 20)}).status_code == 413


def test_deleting_a_course_takes_its_links_and_work(site):
    (link,) = site.course("7")
    site.hand_in(link, boxes("7"))
    site.post("/courses/1/delete")
    assert site.attempts()
    site.post("/courses/1/delete", sure="1")
    assert site.visitor.get(link).status_code == 404
    assert not site.service.database.rows("SELECT * FROM attempts")


def test_a_thousand_files_can_be_dropped_at_once(site):
    site.course("7")
    files = [upload("Student: Student 01\nVariant 7\nx.G = 0.325", f"{number}.txt") for number in range(1000)]
    assert site.post("/courses/1/files", files=files, adds_strangers="1").status_code == 200
    assert site.scores() == {"Student 01": 1}


def test_where_no_pdf_can_be_made_a_download_is_html_and_says_so(site, monkeypatch):
    def refuse(*arguments):
        raise MissingLibraryError("no Pango")

    def here(name, work, *arguments, **settings):
        (future := Future()).set_result(work(*arguments))
        return Job(1, arguments, future, [0, 0, 0])

    site.course("7")
    monkeypatch.setattr(sheets, "solution_pdf", refuse)
    monkeypatch.setattr(site.service.workers, "file", here)
    assert "so this is HTML" in site.instructor.get("/courses/1/solution.pdf").text
    response = downloaded(site.instructor, "/courses/1/solution.pdf")
    assert response.headers["Content-Disposition"].endswith('.html"') and b"<svg" in response.data
