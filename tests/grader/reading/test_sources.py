import struct
import subprocess
import sys
import zipfile
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultbook.derive import limits
from faultbook.grader.reading import read_submissions
from tests.derive.inputs.saved_files import xlsx, zipped
from tests.grader.reading.cascade_class import CASCADE, read

WORK = "xГ = 0,325".encode()
PIECES = [
    *',;\t\n\n"= |-',
    "student",
    "variant",
    "quantity",
    "value",
    "unit",
    "xГ",
    "x.T1",
    "7",
    "0,3",
    "кА",
    "Response 1",
]


def students(batch):
    return [submission.student for submission in batch.submissions]


def test_each_bad_file_gets_one_message_and_stops_no_other(tmp_path):
    files = {"Student 01.txt": WORK, "empty.csv": b"", "photo.png": b"\x89PNG\r\n\x1a\n\0\0\x01", "notes.txt": b"Hello"}
    for name, data in (files | {".DS_Store": b"\0", "~$lock.xlsx": b"\0", "void.zip": zipped({})}).items():
        (tmp_path / name).write_bytes(data)
    batch = read_submissions([tmp_path, tmp_path / "Student 01.txt", tmp_path / "absent.csv"], CASCADE, variant="7")
    assert students(batch) == ["Student 01"]
    assert [(refusal.file.rpartition("/")[2], refusal.cause) for refusal in batch.refusals] == [
        ("empty.csv", "the file is empty"),
        ("notes.txt", "no answers were found"),
        ("photo.png", "this is not a text file"),
        ("void.zip", "there are no files in it"),
        ("absent.csv", "there is no such file"),
    ]


def test_moodles_archive_names_the_students():
    members = {
        "Student 01_11_assignsubmission_file/work.zip": zipped({"work.txt": WORK}),
        "Student 02_12_assignsubmission_file_work.xlsx": xlsx([["xГ", 0.325]]),
        "__MACOSX/._work.txt": b"\0",
    }
    batch = read(zipped(members), "all.zip", variant="7")
    assert students(batch) == ["Student 01", "Student 02"] and not batch.refusals


def test_files_of_one_name_are_different_students():
    assert students(read(zipped({"a/work.txt": WORK, "b/work.txt": WORK}), variant="7")) == ["a/work", "b/work"]


def test_a_name_packed_by_cyrillic_windows():
    data = zipped({"NNNNNN.txt": WORK}).replace(b"NNNNNN", "Зразок".encode("cp866"))
    assert students(read(data, variant="7")) == ["Зразок"]


@pytest.mark.parametrize(
    ("members", "limit"),
    [
        ({"a.csv": b"0" * 2**21}, "1 MB"),
        (dict.fromkeys(["a.zip", "b.zip"], zipped({"a.txt": WORK + b" " * 600_000})), "1 MB"),
        ({"1.zip": zipped({"2.zip": zipped({"3.zip": zipped({"a.txt": WORK})})})}, "3 levels"),
    ],
)
def test_archives_unpack_only_within_the_limits(monkeypatch, members, limit):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    (refusal,) = read(zipped(members), variant="7").refusals
    assert f"limit of {limit}" in refusal.cause


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join) | st.binary(max_size=40))
def test_any_file_gives_a_submission_or_a_message(content):
    batch = read(content, variant="7")
    assert batch.submissions or batch.refusals or batch.warnings


def test_a_csv_file_loads_no_workbook_library():
    program = (
        "import sys; from faultbook.derive.inputs.tables import read_tables; import faultbook.grader.reading;"
        "read_tables(b'a,b', 'a.csv'); print({'xlrd', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "set()\n"


def test_a_member_that_understates_its_size_is_refused():
    data = bytearray(zipped({"a.txt": WORK + b" " * 100_000}))
    declared_size = data.rindex(b"PK\x01\x02") + 24
    data[declared_size : declared_size + 4] = len(WORK).to_bytes(4, "little")
    (refusal,) = read(bytes(data), variant="7").refusals
    assert "damaged" in refusal.cause


def test_a_heading_that_several_files_share_is_no_students_name():
    members = dict.fromkeys(["a.txt", "b.txt"], b"Transient Processes\n" + WORK)
    assert students(read(zipped(members), variant="7")) == ["a", "b"]


def packed_as(name, extra=b""):
    """An archive whose member has these bytes for a name, and no flag that says they are UTF-8."""
    member = zipfile.ZipInfo("N" * len(name))
    member.extra = extra
    return zipped({member: WORK}).replace(b"N" * len(name), name)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("José Müller", "cp437"), ("Søren Åberg", "cp850"), ("Ґалаґан Віктор", "cp1125"), ("Уявна Леся", "cp1251")],
)
def test_a_name_packed_in_another_code_page(name, encoding):
    assert students(read(packed_as(f"{name}.txt".encode(encoding)), variant="7")) == [name]


def test_a_name_in_the_unicode_field_counts_unless_the_member_was_renamed():
    def field(old_name):
        body = struct.pack("<BI", 1, zlib.crc32(old_name)) + "Ґалаґан Віктор.txt".encode()
        return struct.pack("<HH", 0x7075, len(body)) + body

    name = "_ала_ан В_ктор.txt".encode("cp866")
    assert students(read(packed_as(name, field(name)), variant="7")) == ["Ґалаґан Віктор"]
    assert students(read(packed_as(b"renamed.txt", field(name)), variant="7")) == ["renamed"]
