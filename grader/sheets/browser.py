"""A page printed to PDF by an installed Edge, Chrome or Chromium, where WeasyPrint can't load."""

import base64
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from html import unescape
from pathlib import Path
from tempfile import TemporaryDirectory

from ...derive.errors import FaultbookError
from ...derive.messages import Borrowed, Message
from .formulas.lengths import length_rules
from .pages import face_data, stylesheet

_COMMANDS = (
    *("msedge", "microsoft-edge", "microsoft-edge-stable"),
    *("chrome", "google-chrome", "google-chrome-stable"),
    *("chromium", "chromium-browser"),
)
_WINDOWS_FOLDERS = ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")
_WINDOWS_PROGRAMS = (
    "Microsoft/Edge/Application/msedge.exe",
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
)
_MAC_PROGRAMS = ("Microsoft Edge", "Google Chrome", "Chromium")
_SWITCHES = (
    "--headless",
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
    # No name or address resolves, and no proxy resolves one for it.
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--disable-sync",
    "--disable-gpu",
    "--no-first-run",
    # The user's keyring would ask for a password.
    "--password-store=basic",
    "--use-mock-keychain",
    # Edge would start again as another process, and this one would end before the PDF is there.
    "--edge-skip-compat-layer-relaunch",
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline' data:; font-src data:; img-src data:; base-uri 'none'"
_PATIENCE = 180  # s


class BrowserError(FaultbookError):
    """A browser that made no PDF."""


def installed_browsers() -> list[str]:
    """The program that FAULTBOOK_BROWSER names, or else each that is on the path or in its usual place."""
    if named := os.environ.get("FAULTBOOK_BROWSER", "").strip('"'):
        return [named]
    found = [*filter(None, map(shutil.which, _COMMANDS)), *(str(path) for path in _usual_places() if path.is_file())]
    return list({os.path.realpath(program): program for program in found}.values())


def printed_by(browser: str, page: str) -> bytes:
    """The PDF of a page from `pages.render`. The browser sees none of the user's settings, files or network."""
    try:
        with TemporaryDirectory(prefix="faultbook-", ignore_cleanup_errors=True) as name:
            folder = Path(name).absolute()
            (folder / "page.html").write_bytes(_sealed(page).encode(errors="replace"))
            status = _run(browser, folder)
            pdf = (folder / "page.pdf").read_bytes() if (folder / "page.pdf").exists() else b""
    except OSError as error:
        cause = Borrowed(error.strerror)
        raise BrowserError(Message("{browser} could not be run: {cause}.", browser=browser, cause=cause)) from None
    except subprocess.TimeoutExpired:
        raise BrowserError(Message("{browser} took over {limit} s.", browser=browser, limit=_PATIENCE)) from None
    if not pdf.rstrip().endswith(b"%%EOF"):
        raise BrowserError(Message("{browser} made no PDF (exit status {status}).", browser=browser, status=status))
    return pdf


def _usual_places() -> list[Path]:
    if sys.platform == "darwin":
        folders = (Path("/Applications"), Path.home() / "Applications")
        return [folder / f"{name}.app/Contents/MacOS/{name}" for name in _MAC_PROGRAMS for folder in folders]
    roots = [os.environ[name] for name in _WINDOWS_FOLDERS if name in os.environ]
    return [Path(root, program) for program in _WINDOWS_PROGRAMS for root in roots]


def _run(browser: str, folder: Path) -> int:
    # Its sandbox can't start for root, and it refuses to run with it.
    as_root = ["--no-sandbox"] if sys.platform == "linux" and os.geteuid() == 0 else []
    files = [f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={folder / 'page.pdf'}"]
    command = [browser, *_SWITCHES, *as_root, *files, (folder / "page.html").as_uri()]
    # Crash reports and caches go here whatever the profile is.
    environment = os.environ | dict.fromkeys(("XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"), str(folder))
    quiet = subprocess.DEVNULL
    done = subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment, timeout=_PATIENCE)
    return done.returncode


def _sealed(page: str) -> str:
    """The page with its fonts and styles, under a policy that lets it run no script and load nothing else."""
    # No policy stops a <meta> from sending the browser on to another file, so each becomes an empty tag.
    inert = re.sub(r"<meta\b", "<link", page, flags=re.I)
    head = f'<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    return f"{head}<style>{_styles()}{length_rules(page)}{_footer_rules(page)}</style>{inert}"


@cache
def _styles() -> str:
    sheet = stylesheet(lambda face: f"data:font/ttf;base64,{base64.b64encode(face_data(face)).decode()}")
    return sheet + "html { print-color-adjust: exact; -webkit-print-color-adjust: exact }"


def _footer_rules(page: str) -> str:
    """Browsers have no `string-set`, so each footer after the first gets a kind of page of its own."""
    footers = dict.fromkeys(map(unescape, re.findall(r'<article[^<>]* data-footer="([^"]*)"', page)))
    rules = []
    for number, footer in enumerate(footers):
        text, kind = "".join(f"\\{ord(letter):06x}" for letter in footer), f"part{number}" if number else ""
        rules.append(f'@page {kind} {{ @bottom-left {{ content: "{text}" }} }}')
        if kind:
            rules.append(f'article[data-footer="{text}"] {{ page: {kind} }}')
    return "".join(rules)
