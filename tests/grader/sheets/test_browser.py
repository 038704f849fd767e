import io
import json
import sys
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from pypdf import PdfReader

from faultbook.derive.errors import MissingLibraryError
from faultbook.grader.language.messages import Language
from faultbook.grader.language.runs import Html
from faultbook.grader.sheets import browser, pdf
from faultbook.grader.sheets.pages import render

BROWSERS = browser.installed_browsers()
needs_a_browser = pytest.mark.skipif(not BROWSERS, reason="needs Edge, Chrome or Chromium")
needs_scripts = pytest.mark.skipif(sys.platform == "win32", reason="a script stands in for the browser")
# Writes down how it was called, as its PDF.
PRINTS = """
import json, sys
target = next(word for word in sys.argv if word.startswith("--print-to-pdf=")).partition("=")[2]
open(target, "w").write(json.dumps(sys.argv) + "%%EOF")
"""


@pytest.fixture
def server():
    """The address of a server on this machine, and what it is asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{running.server_port}", asked
        running.shutdown()


def page_texts(*parts):
    page = render("sheets/parts.html", Language("uk"), title="", parts=[(foot, Html(body)) for foot, body in parts])
    return [each.extract_text() for each in PdfReader(io.BytesIO(browser.printed_by(BROWSERS[0], page))).pages]


def program(path, code):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!{sys.executable} -S\n{code}")
    path.chmod(0o755)
    return str(path)


@needs_a_browser
def test_a_page_reaches_no_file_and_no_server_and_runs_no_script(tmp_path, server):
    address, asked = server
    (tmp_path / "own.css").write_text("p::before { content: 'LEAKED' }")
    (tmp_path / "own.html").write_text("LEAKED")
    css, html = (tmp_path / "own.css").as_uri(), (tmp_path / "own.html").as_uri()
    body = f"""<link rel="stylesheet" href="data:text/css,p::after{{content:'INLINE'}}"><p>text</p>
        <link rel="stylesheet" href="{css}"><iframe src="{html}"></iframe><object data="{html}"></object>
        <img src="{address}/picture"><script>document.write("LEAKED")</script>
        <META http-equiv="refresh" content="0; url={html}">"""
    (text,) = page_texts(("", body))
    assert "INLINE" in text and "LEAKED" not in text and asked == []


@needs_a_browser
def test_the_network_is_shut_even_to_a_page_with_no_policy(server, monkeypatch):
    address, asked = server
    monkeypatch.setattr(browser, "_POLICY", "")
    (text,) = page_texts(("", f'<p>text</p><img src="{address}/picture">'))
    assert "text" in text and asked == []


@needs_a_browser
def test_each_part_has_its_own_footer_whatever_is_in_it():
    footers = ['Варіант "1"', "O'Neil </style> \\ }"]
    texts = page_texts(*((footer, "<p>text</p>") for footer in footers))
    assert [[footer in text for footer in footers] for text in texts] == [[True, False], [False, True]]


@needs_scripts
def test_the_profile_is_its_own_and_is_deleted(tmp_path, monkeypatch):
    stand_in = program(tmp_path / "bin" / "edge", PRINTS)
    (temporary := tmp_path / "Тимчасова тека").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    arguments = json.loads(browser.printed_by(stand_in, "<p>").removesuffix(b"%%EOF"))
    (profile,) = (word.partition("=")[2] for word in arguments if word.startswith("--user-data-dir="))
    assert Path(profile).is_relative_to(temporary) and list(temporary.iterdir()) == []


@needs_scripts
def test_a_browser_that_fails_gives_way_to_the_next_or_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "_weasyprint", lambda: None)
    failing = [program(tmp_path / "crashes", "raise SystemExit(3)"), str(tmp_path / "absent")]
    monkeypatch.setattr(browser, "installed_browsers", lambda: [*failing, program(tmp_path / "works", PRINTS)])
    assert b"works" in pdf.to_pdf("<p>")
    monkeypatch.setattr(browser, "installed_browsers", lambda: failing)
    with pytest.raises(MissingLibraryError, match=r"crashes made no PDF \(exit status 3\).*absent could not be run"):
        pdf.to_pdf("<p>")


@needs_scripts
def test_a_browser_that_hangs_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(browser, "_PATIENCE", 0.05)
    with pytest.raises(browser.BrowserError, match="took over"):
        browser.printed_by(program(tmp_path / "hangs", "import time; time.sleep(60)"), "<p>")


@pytest.mark.skipif(sys.platform != "linux", reason="simulates Windows")
def test_edge_is_found_where_windows_keeps_it_unless_another_is_named(tmp_path, monkeypatch):
    edge = program(tmp_path / "Program Files (x86)/Microsoft/Edge/Application/msedge.exe", "")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("PROGRAMFILES(X86)", str(tmp_path / "Program Files (x86)"))
    monkeypatch.setenv("FAULTBOOK_BROWSER", "")
    assert browser.installed_browsers() == [edge]
    monkeypatch.setenv("FAULTBOOK_BROWSER", '"D:\\Own Chrome\\chrome.exe"')
    assert browser.installed_browsers() == ["D:\\Own Chrome\\chrome.exe"]
