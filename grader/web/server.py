"""The application under Waitress."""

import gc
import logging
import re
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, create_server

from ...derive.errors import InputError
from ...derive.messages import Message
from ..language.messages import Language
from ..language.translation import translated
from .app import create_app
from .housekeeping import Housekeeping
from .lti.outbox import Outbox
from .security import UPLOAD_BYTES
from .service import Service
from .storage import backups
from .storage.accounts import INSTRUCTOR, Accounts
from .storage.database import Database, system_reason
from .workers import Workers

_THREADS = 16
# Browsers keep their connections open, and a process may have 1024 files by default.
_CONNECTIONS = 480 if sys.platform == "win32" else 900
_IDLE_SECONDS = 15
_TOKEN = re.compile(r"(/(?:s|setup)/)(?!<token>)[^/\s]+")


class TokenlessFormatter(logging.Formatter):
    """Our own messages in the service's language, and no token: Waitress names the address in some of its."""

    def __init__(self, language: str = "en") -> None:
        super().__init__("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self._language = Language(language)

    def format(self, record: logging.LogRecord) -> str:
        if isinstance(record.msg, Message):
            record.msg = translated(record.msg, self._language)
        return _TOKEN.sub(r"\1…", super().format(record))


class PatientChannel(HTTPChannel):
    """It waits for a thread that is sending. Waitress's own spins, and keeps that very thread from the interpreter."""

    def handle_write(self) -> None:
        with self.outbuf_lock:
            super().handle_write()


def serve(
    folder: Path,
    host: str,
    port: int,
    *,
    url: str,
    language: str,
    resets_password: bool,
    say: Callable[[str], None],
    has_open_practice: bool = False,
) -> None:
    """Run until interrupted. `say` is told the address, and the link that sets the password."""
    settings = _behind_proxy(url, host) if url else {}
    if resets_password and backups.is_in_use(folder):
        # The service that is running will know the link, so nobody's work is interrupted.
        say(_setup_link(Accounts(Database(folder)), _address(url, host, port)))
        return
    _start_log(language)
    workers = Workers()
    listener = _listen(host, port)
    service = Service(folder, workers, url=url.rstrip("/"), language=language, has_open_practice=has_open_practice)
    app, housekeeping = create_app(service), Housekeeping(service)
    server = create_server(
        housekeeping.giving_way_to(app),
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_CONNECTIONS,
        channel_timeout=_IDLE_SECONDS,
        cleanup_interval=_IDLE_SECONDS // 3,
        asyncore_use_poll=True,
        # Up to here a request reaches the application, which refuses it in the user's language.
        max_request_body_size=3 * UPLOAD_BYTES,
        ident="Faultbook",
        **settings,
    )
    assert isinstance(server, BaseWSGIServer)
    server.channel_class = PatientChannel
    # A thread that is marking gives way this often, in seconds, to one that has a submission to store.
    sys.setswitchinterval(0.001)
    # Every request waits while garbage is collected, so each collection has to be short.
    gc.set_threshold(10_000, 200, 100)
    # A closed terminal is a clean stop too, unless the service was told to outlive it, as by nohup.
    for stop in (getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)):
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    with backups.held_by_service(folder), closing(workers), closing(service.database), suppress(KeyboardInterrupt):
        housekeeping.warm_up()
        address = _address(url, host, listener.getsockname()[1])
        say(
            Message(
                "Faultbook is at {address}/ and keeps its data in {folder}. Ctrl+C stops it.",
                address=address,
                folder=str(folder),
            )
        )
        if resets_password or not service.accounts.every()[0].has_password:
            say(_setup_link(service.accounts, address))
        threading.Thread(target=housekeeping.run, daemon=True).start()
        threading.Thread(target=Outbox(service).run, daemon=True).start()
        server.run()


def _address(url: str, host: str, port: int) -> str:
    name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    return url.rstrip("/") or f"http://{name}:{port}"


def _setup_link(accounts: Accounts, address: str) -> str:
    link = f"{address}/setup/{accounts.new_setup_token(INSTRUCTOR)}"
    return Message("Set the password with this link, which works once:\n{link}", link=link)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = Message(
            "cannot listen on {host}, port {port}: {reason}", host=host, port=port, reason=system_reason(error)
        )
        raise InputError(cause, remedy=Message("Choose another --port or --host.")) from None


def _behind_proxy(url: str, host: str) -> dict[str, Any]:
    """A proxy on this machine is believed about who its client is, and nobody else is."""
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.fragment:
        remedy = Message("Write it as https://faultbook.example.edu.")
        raise InputError(Message("{url} is no address", url=url), place="--url", remedy=remedy)
    return {
        "url_scheme": parts.scheme,
        "url_prefix": parts.path.rstrip("/"),
        "trusted_proxy": "::1" if ":" in host else "127.0.0.1",
        "trusted_proxy_headers": "x-forwarded-for",
    }


def _start_log(language: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(TokenlessFormatter(language))
    logging.basicConfig(handlers=[handler])
    logging.getLogger("faultbook").setLevel(logging.INFO)
    # It warns whenever a request waits for a thread, as in any rush before a deadline.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
