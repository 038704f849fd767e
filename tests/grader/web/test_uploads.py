"""Uploads go to their students by the rule that the command line uses."""

from io import BytesIO

ROSTER = "student,id,variant\nAnn Madeup,1001,7\nBob Fictive,1002,7\nCy Unreal,1003,7"


def send(site, files, **form):
    return site.post("/courses/1/files", files=[(BytesIO(text.encode()), name) for name, text in files.items()], **form)


def enrolled(site):
    site.course()
    site.post("/courses/1/students", roster=ROSTER)


def test_a_mistyped_id_gives_no_marks_to_a_classmate(site):
    enrolled(site)
    send(site, {"a.csv": "student,id,variant,x.G\nBob Fictive,1003,7,0.325\nDan Nobody,1001,7,0.325"})
    assert site.scores() == {"Bob Fictive": 1}


def test_strangers_who_share_an_address_are_added_apart(site):
    site.course()
    work = "Send to teacher@example.org\nEmail: group@example.org\nVariant 7\nxГ = 0,325\nStudent: "
    send(site, {"1.txt": work + "Ann Madeup", "2.txt": work + "Bob Fictive"}, adds_strangers="1")
    send(site, {"3.txt": work + "Cy Unreal"}, adds_strangers="1")
    send(site, {"4.txt": work + "Dan Nobody"}, adds_strangers="1")
    assert site.scores() == {"Ann Madeup": 1, "Bob Fictive": 1, "Cy Unreal": 1, "Dan Nobody": 1}


def test_each_author_of_a_joint_report_gets_an_attempt(site):
    enrolled(site)
    send(site, {"a.txt": "Authors: Ann Madeup, Cy Unreal\nxГ = 0,325"})
    assert site.scores() == {"Ann Madeup": 1, "Cy Unreal": 1}


def test_the_authors_of_a_joint_report_are_not_flagged_for_its_errors(site):
    enrolled(site)
    wrong = "xГ = 0,417\nxТ1 = 0,291"
    send(site, {"a.txt": f"Authors: Ann Madeup, Cy Unreal\n{wrong}"})
    assert "shared errors" not in site.instructor.get("/courses/1/").text
    send(site, {"Bob Fictive.txt": wrong})
    assert "shared errors" in site.instructor.get("/courses/1/").text


def test_parts_are_joined_whether_they_come_together_or_apart(site):
    enrolled(site)
    send(site, {"Ann Madeup 1.txt": "xГ = 0,325", "Ann Madeup 2.txt": "xТ1 = 0,333", "Bob Fictive.txt": "xГ = 0,325"})
    for _ in range(2):
        send(site, {"Bob Fictive 2.txt": "xТ1 = 0,333"})
    assert site.scores() == {"Ann Madeup": 2, "Bob Fictive": 2}
    assert len(site.attempts()) == 3
