import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from click.testing import CliRunner

from faultbook.derive.errors import InputError
from faultbook.grader.cli import commands
from faultbook.grader.web.housekeeping import Housekeeping
from faultbook.grader.web.storage import database
from faultbook.grader.web.storage.database import Database
from tests.grader.web.site import Site, boxes

# The link of the first student in the fixture, whose work has one slip, with half of its point given back.
OLD_LINK = "/s/aaaaa-bbbbb-ccccc-ddddd"


@pytest.fixture
def old_folder(tmp_path):
    with closing(sqlite3.connect(tmp_path / database.FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("version-1.sql").read_text(encoding="utf-8"))
    return tmp_path


def version(folder):
    with closing(sqlite3.connect(folder / database.FILE_NAME)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


def add_migration(monkeypatch, script):
    released = database.migration_script
    monkeypatch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, "next"])
    monkeypatch.setattr(database, "migration_script", lambda name: script if name == "next" else released(name))


def backup(*arguments):
    return CliRunner().invoke(commands, ["backup", *map(str, arguments)])


def test_a_database_of_version_1_opens_with_its_work(old_folder, workers):
    site = Site(old_folder, workers)
    assert site.scores() == {"Student 01": 19.5}
    assert site.hand_in(OLD_LINK, boxes("7")).status_code == 200
    assert site.scores() == {"Student 01": 20}
    assert version(old_folder) == len(database.MIGRATIONS)


def test_a_course_of_version_1_is_marked_once_as_it_is_migrated(old_folder, workers):
    first, second = (Site(old_folder, workers).service.database.rows("SELECT * FROM marks") for _ in range(2))
    assert len(first) == 1
    assert list(map(tuple, first)) == list(map(tuple, second))


def test_a_migrated_database_has_the_schema_of_a_new_one(old_folder):
    query = "SELECT name, sql FROM sqlite_master ORDER BY name"
    old, new = ([tuple(row) for row in Database(folder).rows(query)] for folder in (old_folder, old_folder / "new"))
    assert old == new


def test_a_migration_runs_once(old_folder, monkeypatch):
    add_migration(monkeypatch, "ALTER TABLE members ADD COLUMN team TEXT DEFAULT 'A'")
    for _ in range(2):
        assert tuple(Database(old_folder).row("SELECT name, team FROM members")) == ("Student 01", "A")


def test_a_failed_migration_changes_nothing(old_folder, monkeypatch):
    add_migration(monkeypatch, "DELETE FROM attempts; SELECT nothing FROM nowhere")
    with pytest.raises(InputError):
        Database(old_folder)
    monkeypatch.undo()
    assert len(Database(old_folder).rows("SELECT * FROM attempts")) == 1


def test_a_newer_schema_is_refused(tmp_path):
    Database(tmp_path).run("PRAGMA user_version = 999")
    with pytest.raises(InputError, match=r"version 999.*Upgrade"):
        Database(tmp_path)
    assert version(tmp_path) == 999


def test_a_file_that_is_no_database_is_refused_and_left_alone(tmp_path):
    (tmp_path / database.FILE_NAME).write_text("notes " * 100)
    with pytest.raises(InputError, match="Restore a backup"):
        Database(tmp_path)
    assert (tmp_path / database.FILE_NAME).read_text() == "notes " * 100


def test_an_attempt_is_synced_even_after_a_draft(tmp_path):
    store = Database(tmp_path)
    with store.writing(is_durable=False):
        pass
    with store.writing():
        assert (store.row("PRAGMA journal_mode")[0], store.row("PRAGMA synchronous")[0]) == ("wal", 2)


def test_a_backup_of_a_live_database_has_all_that_was_committed(site, workers, tmp_path):
    (link,) = site.course("7")
    site.hand_in(link, boxes("7"))
    copy = tmp_path / "restored" / database.FILE_NAME
    with site.service.database.writing():
        site.service.database.update("members", 1, name="Not committed")
        assert backup("--data", site.folder, "-o", copy).exit_code == 0
    assert list(copy.parent.iterdir()) == [copy]
    restored = Site(copy.parent, workers)
    assert restored.scores() == {"Student 01": 20}
    assert restored.visitor.get(link).status_code == 200


def test_a_backup_overwrites_nothing_and_needs_a_database(site, tmp_path):
    assert backup("--data", site.folder, "-o", tmp_path).exit_code == 0
    (copy,) = tmp_path.glob("faultbook-*.sqlite3")
    refusals = [backup("--data", site.folder, "-o", copy), backup("--data", tmp_path / "none", "-o", tmp_path / "b")]
    assert [result.exit_code for result in refusals] == [2, 2]
    assert "already exists" in refusals[0].stderr and "no database" in refusals[1].stderr


def restore(*arguments):
    return CliRunner().invoke(commands, ["restore", *map(str, arguments)])


@pytest.mark.parametrize("is_restored", [False, True])
def test_version_1_opens_whole_also_from_a_backup(old_folder, workers, is_restored):
    folder = old_folder / "restored" if is_restored else old_folder
    if is_restored:
        assert backup("--data", old_folder, "-o", old_folder / "copy").exit_code == 0
        assert restore(old_folder / "copy", "--data", folder).exit_code == 0
    site = Site(folder, workers)
    assert site.scores() == {"Student 01": 19.5}
    assert 'value="1,366"' in site.visitor.get(OLD_LINK).text
    assert "The method is right" in site.visitor.get(f"{OLD_LINK}/receipts/mqqp5-zfa1g").text
    assert "The method is right" in site.instructor.get("/classes/1/history").text
    assert site.service.database.rows("PRAGMA foreign_key_check") == []


def test_version_2_keeps_its_marks(old_folder, workers, monkeypatch):
    record = Site(shutil.copytree(old_folder, old_folder / "marked"), workers).attempts()[0].marks
    with monkeypatch.context() as earlier:
        earlier.setattr(database, "MIGRATIONS", database.MIGRATIONS[:2])
        harsher = record.replace('"points": 2.0', '"points": 1.0', 1)
        Database(old_folder).run("INSERT INTO marks VALUES (1, 1, ?, '')", harsher)
    assert Site(old_folder, workers).scores() == {"Student 01": 18.5}


def test_a_solution_that_was_open_before_the_upgrade_may_have_been_seen(old_folder, workers):
    with closing(sqlite3.connect(old_folder / database.FILE_NAME)) as connection, connection:
        connection.execute(
            "UPDATE courses SET show_solution = 'after_deadline', deadline = '2020-01-01T00:00:00+00:00'"
        )
    assert "has been open to the student" in Site(old_folder, workers).instructor.get("/courses/1/students/1").text


def test_restoring_waits_for_the_service_to_stop_and_sets_the_old_database_aside(site, workers, tmp_path):
    (link,) = site.course("7", attempts=2)
    site.hand_in(link, boxes("7"))
    name = re.search(r'href="(/backups/[^"]+)"', site.post("/backups").text)[1]
    (copy := tmp_path / "copy").write_bytes(site.instructor.get(name).data)
    site.hand_in(link, {"a:x.G": "0,325"})
    refusal = restore(copy, "--data", site.folder)
    assert refusal.exit_code == 2 and "the service is running" in refusal.stderr
    # What a crash leaves: the database with its log.
    crashed = shutil.copytree(site.folder, tmp_path / "crashed")
    assert restore(copy, "--data", crashed).exit_code == 0
    assert Site(crashed, workers).scores() == {"Student 01": 20}
    (aside,) = crashed.glob("replaced-*")
    assert Site(aside, workers).scores() == {"Student 01": 1}


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: b"", "no copy of"),
        (lambda data: b"notes " * 100, "no copy of"),
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: data[:60] + (99).to_bytes(4) + data[64:], "version 99"),
    ],
)
def test_a_bad_copy_changes_nothing(old_folder, spoil, cause):
    before = (old_folder / database.FILE_NAME).read_bytes()
    (old_folder / "copy").write_bytes(spoil(before))
    result = restore(old_folder / "copy", "--data", old_folder)
    assert result.exit_code == 2 and cause in result.stderr
    assert (old_folder / database.FILE_NAME).read_bytes() == before and len(list(old_folder.iterdir())) == 2


def test_the_daily_copy_keeps_the_last_few(site):
    site.course("7")
    (folder := site.folder / "backups").mkdir()
    for name in ("faultbook-2020-01-01-120000", *(f"daily-2020-01-0{day}" for day in range(1, 9))):
        (folder / f"{name}.sqlite3").touch()
    for _ in range(2):
        Housekeeping(site.service).copy_daily()
    oldest, *_, today, by_hand = kept = sorted(folder.iterdir())
    assert (len(kept), oldest.stem, by_hand.stem[:9]) == (8, "daily-2020-01-03", "faultbook")
    assert today.read_bytes().startswith(b"SQLite")


def test_a_full_disk_is_told_to_everyone_until_there_is_room(site):
    (link,) = site.course("7", attempts=None, show_marks="withheld")
    store = site.service.database
    store.run("VACUUM")
    store.run("PRAGMA max_page_count = 1")
    pages = (site.hand_in(link, boxes("7") | {"a:x.G": f"{number},5"}) for number in range(50))
    refusal = next(page for page in pages if page.status_code != 200)
    assert "Not handed in" in refusal.text and f'value="{len(site.attempts())},5"' in refusal.text
    assert site.visitor.get("/healthz").status_code == 503 and "disk is full" in site.instructor.get("/").text
    store.run("PRAGMA max_page_count = 100000")
    assert site.visitor.get("/healthz").status_code == 200 and "disk is full" not in site.instructor.get("/").text


def test_work_that_was_stored_gets_its_receipt_even_if_its_marks_cannot_be(site):
    (link,) = site.course("7")
    stored = site.visitor.post(link, data=site.form(link) | boxes("7"))
    site.service.database.run("VACUUM")
    site.service.database.run("PRAGMA max_page_count = 1")
    assert "Your marks will be here" in site.visitor.get(stored.location).text
    assert site.visitor.get(link).status_code == 200
