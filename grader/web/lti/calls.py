"""The only way in which the service calls another host: to a registered address, with no redirect and no proxy."""

import json
import re
from collections.abc import Collection, Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import NamedTuple, TypeVar
from urllib.parse import urljoin, urlsplit, urlunsplit

from pydantic import BaseModel, ValidationError

from ....derive.errors import FaultbookError
from ....derive.messages import Borrowed, Message

Shape = TypeVar("Shape", bound=BaseModel)
_PATIENCE = 15  # s
_MOST_BYTES = 10_000_000
_PORTS = {"http": 80, "https": 443}
# No user's name, and nothing that a browser or a header could read otherwise than we do.
_HOST = re.compile(r"(?:[a-z0-9_.-]+|\[[0-9a-f:]+\])(?::[0-9]+)?")
_NEXT_PAGE = re.compile(r'<([^>]*)>[^,<]*;\s*rel="?next\b', re.I)


class LtiError(FaultbookError):
    """A launch, a registration or a call that has failed. Its message holds no token."""


class PlatformDownError(LtiError):
    """Any other call to the platform would fail now too."""


class Reply(NamedTuple):
    status: int
    body: bytes
    next_page: str

    @property
    def is_good(self) -> bool:
        return 200 <= self.status < 300

    @property
    def complaint(self) -> str:
        return Message("The site answered with error {status}.", status=self.status)

    def read_as(self, shape: type[Shape]) -> Shape:
        if not self.is_good:
            raise LtiError(self.complaint)
        try:
            return shape.model_validate_json(self.body)
        except ValidationError:
            raise LtiError(Message("The site's answer is not that of an LTI 1.3 platform.")) from None


def origin_of(url: str) -> str:
    """Such as `https://moodle.example.edu`, or "" for what is no web address."""
    try:
        parts = urlsplit(url)
        host = parts.netloc.encode("idna").decode().lower()
        is_sound = parts.scheme in _PORTS and parts.port != 0 and _HOST.fullmatch(host) and url.isprintable()
    except ValueError:
        return ""
    return f"{parts.scheme}://{host.removesuffix(f':{_PORTS[parts.scheme]}')}" if is_sound else ""


def refuse_foreign(url: str, origins: Collection[str]) -> None:
    if not origin_of(url) or origin_of(url) not in origins:
        raise LtiError(
            Message(
                "The site named an address at {host}, which is not registered, so it was not used.",
                host=origin_of(url) or "?",
            )
        )


def call(url: str, origins: Collection[str], headers: Mapping[str, str], body: str | None = None) -> Reply:
    """A GET, or a POST of `body`."""
    refuse_foreign(url, origins)
    origin, parts = urlsplit(origin_of(url)), urlsplit(url)
    connect = HTTPSConnection if origin.scheme == "https" else HTTPConnection
    try:
        with closing(connect(origin.netloc, timeout=_PATIENCE)) as connection:
            connection.request(
                "GET" if body is None else "POST",
                urlunsplit(("", "", parts.path or "/", parts.query, "")),
                None if body is None else body.encode(),
                {"User-Agent": "Faultbook", "Accept": "application/json", **headers},
            )
            response = connection.getresponse()
            data = response.read(_MOST_BYTES)
        following = _NEXT_PAGE.search(response.headers.get("Link", ""))
        next_page = urljoin(url, following[1]) if following else ""
    except (OSError, HTTPException, ValueError) as error:
        # The text of any other error may quote a header.
        reason = Borrowed(error.strerror or str(error) if isinstance(error, OSError) else type(error).__name__)
        raise PlatformDownError(
            Message("{site} cannot be reached: {reason}.", site=origin.netloc, reason=reason)
        ) from None
    if 300 <= response.status < 400:
        raise PlatformDownError(
            Message("{site} answered with a redirect, and none is followed. Check its address.", site=origin.netloc)
        )
    return Reply(response.status, data, next_page)


def bearing(token: str) -> dict[str, str]:
    return {"Authorization": "Bearer " + token}


def post_json(url: str, origins: Collection[str], token: str, data: object, kind: str = "application/json") -> Reply:
    return call(url, origins, {**bearing(token), "Content-Type": kind}, json.dumps(data))
