from faultbook.grader.reading import RosterEntry
from faultbook.grader.web.enrolment import enrol
from tests.grader.web.lti.campus import ANNA, BORYS, MEMBERS, TEACHER, person
from tests.grader.web.site import boxes, text_of

WAITS = "has yet to find you"


def test_a_class_is_made_from_every_page_of_the_courses_list(unregistered):
    moodle = unregistered
    namesakes = [person(7, "Іван", "Коваль"), person(8, "Іван", "Коваль")]
    moodle.platform.people += [*namesakes, person(9, "Уже", "Вибув", status="Inactive"), person(10, None, None, None)]
    moodle.register()
    assert 'href="/moodle/courses/1"' in moodle.launch(TEACHER).text
    for _ in range(2):
        page = moodle.site.post("/moodle/courses/1/class", language="uk", time_zone="Europe/Kyiv")
    assert moodle.names() == ["#10", "Бойко Анна", "Гнатюк Борис", "Коваль Іван", "Коваль Іван"]
    assert [each.name for each in moodle.site.service.classes.every()] == ["Перехідні процеси <ЕС>"]
    assert "&lt;ЕС&gt;" in page.text and "<ЕС>" not in page.text


def test_a_list_that_was_not_offered_at_first_comes_with_the_teachers_next_launch(unregistered):
    moodle = unregistered
    moodle.register()
    moodle.launch(TEACHER, {MEMBERS: None})
    assert "has not offered" in moodle.site.post("/moodle/courses/1/class", language="en", time_zone="UTC").text
    moodle.platform.answers["token"] = [("", 503)]
    assert moodle.launch(TEACHER).status_code == 200 and moodle.names() == []
    moodle.launch(TEACHER)
    assert moodle.names() == ["Бойко Анна", "Гнатюк Борис"]


def test_a_student_who_claims_anothers_work_does_not_get_it(moodle):
    site = moodle.site
    enrol(site.service, 1, [RosterEntry("Шевчук Олег", student_id="0042"), RosterEntry("Мороз Ольга")])
    annas = moodle.launch(ANNA).request.path
    site.hand_in(annas, boxes("7"))
    for claimant in (
        person(20, "Анна", "Бойко", "ANNA@example.edu"),
        person(21, "Хтось", "Інший", lis_person_sourcedid="42"),
        person(22, "Ольга", "Мороз", "other@example.edu"),
        person(24, "Olha", "Moroz"),
    ):
        response = moodle.launch(claimant)
        assert response.status_code == 403 and WAITS in response.text
    # One who is known stays who they were, and a namesake of one who has come gets a place of their own.
    for claimant in (ANNA | {"user_id": BORYS["user_id"]}, person(23, "Анна", "Бойко", "another@example.edu")):
        page = moodle.launch(claimant)
        assert page.status_code == 200 and page.request.path != annas and "Variant 7" not in page.text
    assert moodle.launch(ANNA | {"email": "new@example.edu", "family_name": "Заміжня"}).request.path == annas


def test_an_address_that_two_accounts_have_gives_neither_the_place(moodle):
    enrol(moodle.site.service, 1, [RosterEntry("Мороз Ольга", "olha@example.edu")])
    twins = [person(number, "Хтось", "Інший", "olha@example.edu") for number in (21, 22)]
    moodle.platform.people += twins
    moodle.site.post("/moodle/courses/1/fetch")
    assert [WAITS in moodle.launch(each).text for each in twins] == [True, True]
    moodle.launch(person(23, "Ольга", "Мороз", "not-hers@example.edu"))
    page = moodle.site.instructor.get("/moodle/courses/1").text
    assert "not-hers" in page and page.count('value="3" selected') == 2


def test_the_same_number_on_another_site_is_another_person(moodle, platforms):
    annas = moodle.launch(ANNA).request.path
    other = type(moodle)(moodle.site, platforms())
    other.platform.people = [person(5, "Чужий", "Студент")]
    other.register()
    other.tie("4")
    assert other.launch(other.platform.people[0], context="4").request.path != annas
    # In another course of the same site it is the same person.
    moodle.platform.people = []
    moodle.tie("5")
    assert moodle.launch(ANNA | {"email": ""}, context="5").request.path == annas
    moodle.site.post("/moodle/courses/1/unseat", subject="5")
    assert WAITS in moodle.launch(ANNA, context="5").text
    moodle.site.post("/moodle/courses/1/students", {"learner:1": "1"})
    assert "Variant 7" in moodle.launch(ANNA, context="5").text


def test_the_instructor_says_who_is_who_and_can_take_it_back(moodle):
    site, olha, twin = moodle.site, person(22, "Ольга", "Мороз"), person(23, "Ольга", "Мороз")
    enrol(site.service, 1, [RosterEntry("Мороз Ольга Петрівна")])
    moodle.platform.people += [olha, twin]
    assert site.post("/moodle/courses/1/fetch").text.count('value="3" selected') == 2
    assert "wait for you to confirm them: 2" in text_of(site.instructor.get("/courses/1/"))
    assert "confirm them" not in site.assistant((1, "")).get("/courses/1/").text
    for wishes in ({"learner:3": "3", "learner:4": "3"}, {"learner:3": "1"}):
        assert "still waits" in site.post("/moodle/courses/1/students", wishes).text
    site.post("/moodle/courses/1/students", {"learner:3": "3", "learner:4": "new"})
    page = moodle.launch(olha)
    assert "Мороз Ольга Петрівна" in page.text and "Петрівна" not in moodle.launch(twin).text
    site.post("/moodle/courses/1/unseat", subject="22")
    assert WAITS in moodle.launch(olha).text and site.visitor.get(page.request.path).status_code == 404
    assert "work no more" in site.instructor.get("/classes/1/history").text


def test_a_student_who_was_removed_does_not_come_back_unasked(moodle):
    moodle.site.post("/classes/1/students/2/remove")
    moodle.site.post("/moodle/courses/1/fetch")
    assert WAITS in moodle.launch(BORYS).text and moodle.names() == ["Бойко Анна"]
