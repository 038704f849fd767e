"""Windows is simulated: its name, and a pipe that is read as Windows PowerShell reads one."""

import codecs
import json
import os
import sys
from types import SimpleNamespace

import pytest

from faultbook.grader.cli import output, pipes

TEXT = "Іваненко: I″К = 3,12 кА 𝑥"


@pytest.fixture
def piped(monkeypatch):
    def bytes_of(form, content, platform="win32"):
        reading, writing = os.pipe()
        with open(writing, "w", encoding="utf-8", newline="\r\n") as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            for module in (pipes, output):
                patch.setattr(module, "sys", SimpleNamespace(platform=platform, stdout=stream))
            output.deliver_as(form, lambda _: content, None)
        with open(reading, "rb") as pipe:
            return pipe.read()

    return bytes_of


def as_powershell_reads(data):
    return data.decode("utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "cp866")


def test_text_survives_powershell(piped):
    assert as_powershell_reads(piped("text", TEXT)) == TEXT + "\r\n"


def test_json_is_the_same_to_powershell_and_to_a_program(piped):
    data = piped("json", json.dumps({"student": TEXT}, ensure_ascii=False))
    assert json.loads(as_powershell_reads(data)) == json.loads(data.decode()) == {"student": TEXT}


def test_a_table_gets_no_mark_and_no_blank_rows(piped):
    table = "student,score\r\nІваненко,20\r\n"
    assert piped("csv", table.encode("utf-8-sig")) == table.encode()


def test_other_systems_get_plain_utf_8(piped):
    assert piped("text", TEXT, "linux").rstrip() == TEXT.encode()
