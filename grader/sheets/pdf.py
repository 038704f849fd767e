"""A page as an A4 PDF, by WeasyPrint or else by a browser."""

import contextlib
import io
import re
import sys
import threading
from functools import cache, lru_cache
from typing import Any

from ...derive.errors import MissingLibraryError
from ...derive.messages import Message, joined
from .fonts import FAMILY
from .formulas.lengths import length_rules
from .pages import FACES, face_data, stylesheet

_FONT_SCHEME = "faultbook-font:"
_STYLE = re.compile("<style>(.*?)</style>", re.DOTALL)
_INSTALL_PANGO = {
    "linux": "Debian, Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "darwin": "macOS: brew install pango",
    "win32": "Windows, MSYS2 UCRT64: pacman -S mingw-w64-ucrt-x86_64-pango",
}
_SAMPLE = (
    f'<p class="sheet">x<i>x</i><svg viewBox="0 0 9 9" font-family="{FAMILY}" font-size="9">'
    '<text x="0" y="9">x</text><text x="0" y="9" font-style="italic">x</text></svg>'
)
# The fonts are loaded once, and Pango's font map is not safe to share between threads.
_ONE_AT_A_TIME = threading.RLock()
# Every page has the same ones: see `vectors`.
_BLANK_PICTURES: dict[str, Any] = {}
# These are tried last from then on.
_FAILED_BROWSERS: set[str] = set()


def to_pdf(page: str) -> bytes:
    """The PDF of a page from `pages.render`. Raises `MissingLibraryError` with neither Pango nor a browser."""
    with _ONE_AT_A_TIME:
        if _weasyprint():
            return _by_weasyprint(page)
    return _by_a_browser(page)


def get_ready() -> None:
    """Load now what the first PDF would wait for."""
    if _weasyprint():
        to_pdf(_SAMPLE)


def laid_out(page: str) -> Any:
    """WeasyPrint's document, with its pages of boxes."""
    with _ONE_AT_A_TIME:
        weasyprint = _weasyprint()
        fonts, styles = _fonts_and_styles()
        head, end, body = page.partition("</head>")
        sheets = [styles, _parsed(length_rules(page)), *map(_parsed, _STYLE.findall(head))]
        html = weasyprint.HTML(string=_STYLE.sub("", head) + end + body, url_fetcher=_fetcher())
        return html.render(font_config=fonts, stylesheets=sheets, cache=_BLANK_PICTURES)


def _by_weasyprint(page: str) -> bytes:
    from .vectors import NotPlainError, Vectors

    vectors = Vectors(page)
    try:
        return bytes(laid_out(vectors.page).write_pdf(finisher=vectors.finish))
    except NotPlainError:
        return bytes(laid_out(page).write_pdf())


def _by_a_browser(page: str) -> bytes:
    from .browser import BrowserError, installed_browsers, printed_by

    failures: dict[str, str] = {}
    for browser in sorted(installed_browsers(), key=_FAILED_BROWSERS.__contains__):
        try:
            return printed_by(browser, page)
        except BrowserError as error:
            _FAILED_BROWSERS.add(browser)
            failures[browser] = error.message
    need = Message("PDF needs Edge, Chrome or Chromium, or else the Pango library.")
    remedy = Message("Install one of these browsers, name its program in FAULTBOOK_BROWSER, or install Pango:")
    commands = (_INSTALL_PANGO[system] for system in sorted(_INSTALL_PANGO, key=sys.platform.__ne__))
    raise MissingLibraryError(joined("\n  ", [joined(" ", [need, *failures.values(), remedy]), *commands]))


@cache
def _weasyprint() -> Any:
    """None where it can't load."""
    try:
        # Without Pango, WeasyPrint prints advice to standard output, where the results go.
        with contextlib.nullcontext() if "weasyprint" in sys.modules else contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except Exception:  # a library that is missing, too old or of another build each fails in its own way
        return None
    return weasyprint


@cache
def _fonts_and_styles() -> tuple[Any, Any]:
    from multiprocessing.util import Finalize

    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    class LastingFonts(FontConfiguration):  # type: ignore[misc]
        """Its own finalizer would run too late in a shutdown to delete its copies of the fonts, and print an error."""

        def __del__(self) -> None:
            pass

    fonts = LastingFonts()
    # Unlike atexit, this also runs when a forked worker ends, and only in the process that made the copies.
    Finalize(None, FontConfiguration.__del__, (fonts,), exitpriority=0)
    return fonts, CSS(string=stylesheet(_FONT_SCHEME.__add__), font_config=fonts, url_fetcher=_fetcher())


@lru_cache(maxsize=32)
def _parsed(styles: str) -> Any:
    """Every student's page has the same ones."""
    return _weasyprint().CSS(string=styles, url_fetcher=_fetcher())


@cache
def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):  # type: ignore[misc]
        """Serves our fonts and data: URIs, so that no text in a page can reach a file or a host."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            if url.startswith(_FONT_SCHEME) and (face := url.removeprefix(_FONT_SCHEME)) in FACES:
                return URLFetcherResponse(url, face_data(face))
            return super().fetch(url, headers)

    return OwnFilesOnly(allowed_protocols={"data"})
