import html
import re
from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO

from openpyxl import load_workbook

from faultbook.derive.assignment.file import load_assignment
from faultbook.grader.web.enrolment import set_course
from faultbook.grader.web.storage.courses import Copy, Rules
from tests.grader.web.site import RULES_FORM, boxes, cascade, hidden_fields, table_of, text_of

CLASS_FORM = {"name": "Faults", "language": "en", "time_zone": "UTC"}


def second_course(site, copy=None, **rules):
    return set_course(
        site.service, 1, Rules("Second", show_marks="after_attempt", **rules), copy or cascade(), "second"
    )


def test_a_roster_is_taken_only_as_it_was_shown_and_its_file_is_kept(site):
    file = BytesIO("ПІБ;Група\nЗразок Іван;ЕС-31".encode("cp1251")), "group.csv"
    preview = site.post("/classes/new", CLASS_FORM, roster_file=file)
    assert "Зразок Іван ЕС-31" in text_of(preview) and site.service.classes.every() == []
    kept = {"kept:roster_file": html.unescape(re.search(r'name="kept:roster_file" value="([^"]+)"', preview.text)[1])}
    form = CLASS_FORM | hidden_fields(preview.text) | kept
    assert "Students to add: 2" in site.post("/classes/new", form, roster="Вигаданко Олена").text
    for _ in range(2):
        site.post("/classes/new", form)
    assert len(site.service.classes.every()) == 1
    assert [(each.name, each.group_name) for each in site.service.members.of_class(1)] == [("Зразок Іван", "ЕС-31")]


def test_one_link_leads_to_all_work_and_its_old_addresses_to_the_first(site):
    (link,) = site.course("7")
    form = site.form(link)
    second_course(site)
    assert f'href="{link}/2/"' in site.visitor.get(link).text
    assert "20 of 20" in site.visitor.post(link, data=form | boxes("7"), follow_redirects=True).text
    assert "1 of 20" in site.hand_in(f"{link}/2/", {"a:x.G": "0,325"}).text
    assert re.search("Course .* 20 of 20 Second .* 1 of 20", text_of(site.visitor.get(link)))


def test_a_late_student_is_added_once_to_every_assignment(site):
    site.course("1")
    second_course(site)
    preview = site.post("/classes/1/students", roster="Student 01\nNew Person")
    site.post("/classes/1/students", hidden_fields(preview.text), roster="Student 01\nNew Person")
    places = site.service.students.of_member(site.service.members.get(2))
    assert [(each.course, each.variant) for each in places] == [(1, "2"), (2, "2")]


def test_the_rosters_variants_hold_where_an_assignment_has_them(site):
    site.course("2", "16")
    second_course(site, replace(cascade(), table_data=b"\n".join(cascade().table_data.splitlines()[:3])))
    assert [each.variant for each in site.service.students.of_course(2)] == ["2", "1"]


def test_the_total_weighs_each_marks_share_of_its_own_points(site):
    link, _ = site.course("7", "7", weight=3)
    second_course(site, replace(cascade(), text=cascade().text.partition("[ask]")[0] + '[ask]\n"x.G" = 1\n"x.T1" = 3'))
    site.post("/classes/1/students/2", name="=A1", group="B")
    site.hand_in(f"{link}/1/", boxes("7", {"x_cr.G": 1.3}))
    site.hand_in(f"{link}/2/", {"a:x.G": "0,325"})
    rows = table_of(site.instructor.get("/classes/1/files/gradebook.csv").data)
    # (3 · 95 % + 25 %) / 4
    assert [list(row.values()) for row in rows] == [
        ["Student 01", "", "", "", "95", "25", "77.5"],
        ["'=A1", "", "", "B", "", "", "0"],
    ]
    sheet = load_workbook(BytesIO(site.instructor.get("/classes/1/files/gradebook.xlsx").data)).worksheets[0]
    assert (sheet["G2"].value, sheet["A3"].value, sheet["A3"].data_type) == (77.5, "=A1", "s")


def test_a_copy_has_new_variants_later_dates_and_no_students(site):
    bundled = Copy.of(load_assignment("stiff-bus"))
    two = replace(bundled, table_data=b"\n".join(bundled.table_data.splitlines()[:3]))
    site.course("1", copy=two, weight=2, time_zone="Europe/Kyiv", deadline=datetime(2027, 3, 1, 21, 59, tzinfo=UTC))
    for _ in range(2):
        site.post("/classes/1/copy", copy_name="Next year", days="122", form="once")
    (course,) = site.service.courses.of_class(2)
    assert (len(site.service.classes.every()), site.service.members.of_class(2)) == (2, [])
    # Still 23:59 in Kyiv, which is then on summer time.
    assert (course.rules.weight, course.rules.deadline) == (2, datetime(2027, 7, 1, 20, 59, tzinfo=UTC))
    new = site.service.edition(course).assignment
    assert new.variants == ["1", "2"] and new.problem("1").elements != two.assignment().problem("1").elements


def test_an_archived_class_shows_its_marks_and_takes_nothing(site):
    (link,) = site.course("7", attempts=2)
    site.hand_in(link, boxes("7"))
    site.post("/classes/1/archive")
    assert site.hand_in(link, {"a:x.G": "1"}).status_code == 409
    assert site.post("/courses/1/students/1/attempts/1", step="x.G", points="0", reason="Why").status_code == 423
    assert site.scores() == {"Student 01": 20} and "20 of 20" in site.visitor.get(link).text
    site.post("/classes/1/archive", action="reopen")
    assert site.hand_in(link, {"a:x.G": "1"}).status_code == 200


def test_deleting_one_assignment_keeps_the_class_and_its_links(site):
    (link,) = site.course("7")
    form = site.form(link) | boxes("7")
    second_course(site)
    site.post("/courses/1/delete", sure="1")
    assert site.visitor.post(link, data=form).status_code == 409
    site.post("/courses/2/delete", sure="1")
    assert "There are no assignments yet" in site.visitor.get(link).text


def test_a_form_of_the_first_release_leaves_the_later_rules_alone(site):
    site.course("7", weight=3, counts_drafts=True)
    site.post("/courses/1/settings", RULES_FORM, attempts="5")
    rules = site.service.courses.get(1).rules
    assert (rules.attempts, rules.weight, rules.counts_drafts) == (5, 3, True)


def test_errors_and_stored_warnings_are_in_the_language_of_the_page(site):
    odd = cascade().text.replace("[ask]", '[ask]\n"S_b" = 1')
    table = b"\n".join(cascade().table_data.splitlines()[:2])
    files = {"assignment_file": (BytesIO(odd.encode()), "1.toml"), "variants_file": (BytesIO(table), "1.csv")}
    site.post("/courses/new", RULES_FORM | files, assignment="own", roster="Зразок Іван")
    pages = [
        site.instructor.get("/courses/1/assignment?lang=uk"),
        site.post("/courses/1/students?lang=uk", roster="Вигаданко Олена\t77"),
        site.post("/courses/1/files?lang=uk", files=(BytesIO(b"?"), "1.csv")),
    ]
    for page in pages:
        (notice,) = re.findall(
            r'class="notice bad".*?</(?:p|div)>|<details class="notice warn">.*?</details>', page.text, re.S
        )
        words = re.sub(r"<[^>]*>|^[^>]*>", " ", notice)
        assert re.search("[а-я]{4}", words) and not re.search("[a-z]{2,} [a-z]{2,}", words), words
