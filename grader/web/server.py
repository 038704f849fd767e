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

from waitress.server import create_server

from ...derive.errors import InputError
from .app import create_app
from .security import UPLOAD_BYTES
from .service import Service
from .workers import Workers

_THREADS = 16
# Browsers keep their connections open, and a process may have 1024 files by default.
_CONNECTIONS = 480 if sys.platform == "win32" else 900
_IDLE_SECONDS = 15
_TOKEN = re.compile(r"(/(?:s|setup)/)(?!<token>)[^/\s]+")


class TokenlessFormatter(logging.Formatter):
    """Waitress names the address in some of its messages."""

    def format(self, record: logging.LogRecord) -> str:
        return _TOKEN.sub(r"\1…", super().format(record))


def serve(
    folder: Path, host: str, port: int, *, url: str, language: str, resets_password: bool, say: Callable[[str], None]
) -> None:
    """Run until interrupted. `say` is told the address, and the link that sets the password."""
    settings = _behind_proxy(url, host) if url else {}
    workers = Workers()
    listener = _listen(host, port)
    service = Service(folder, workers, url=url.rstrip("/"), language=language)
    server = create_server(
        create_app(service),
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
    _start_log()
    # A thread that is marking gives way this often, in seconds, to one that has a submission to store.
    sys.setswitchinterval(0.001)
    # Every request waits while garbage is collected, so each collection has to be short.
    gc.set_threshold(100_000, 20, 100)
    # A closed terminal is a clean stop too, unless the service was told to outlive it, as by nohup.
    for stop in (getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)):
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = service.url or f"http://{name}:{listener.getsockname()[1]}"
    say(f"Faultbook is at {address}/ and keeps its data in {folder}. Ctrl+C stops it.")
    if resets_password or not service.instructor.has_password:
        token = service.instructor.new_setup_token()
        say(f"Set the password with this link, which works once:\n{address}/setup/{token}")
    threading.Thread(target=service.work_ahead, daemon=True).start()
    with closing(workers), closing(service.database), suppress(KeyboardInterrupt):
        server.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = f"cannot listen on {host}, port {port}: {str(error.strerror).partition(' (while')[0]}"
        raise InputError(cause, remedy="Choose another --port or --host.") from None


def _behind_proxy(url: str, host: str) -> dict[str, Any]:
    """A proxy on this machine is believed about who its client is, and nobody else is."""
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.fragment:
        raise InputError(f"{url} is no address", place="--url", remedy="Write it as https://faultbook.example.edu.")
    return {
        "url_scheme": parts.scheme,
        "url_prefix": parts.path.rstrip("/"),
        "trusted_proxy": "::1" if ":" in host else "127.0.0.1",
        "trusted_proxy_headers": "x-forwarded-for",
    }


def _start_log() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(TokenlessFormatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.basicConfig(handlers=[handler])
    logging.getLogger("faultbook").setLevel(logging.INFO)
    # It warns whenever a request waits for a thread, as in any rush before a deadline.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
