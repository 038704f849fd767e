"""`faultbook serve` as a process of its own, on a free port of the loopback address."""

import subprocess
import sys
from contextlib import contextmanager
from typing import NamedTuple

FAULTBOOK = [sys.executable, "-m", "faultbook"]


class Running(NamedTuple):
    process: subprocess.Popen
    address: str


@contextmanager
def serving(folder, *options):
    """The log goes to `log.txt` beside the folder."""
    command = [*FAULTBOOK, "serve", "--data", str(folder), "--port", "0", *options]
    with (
        (folder.parent / "log.txt").open("a") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, encoding="utf-8") as process,
    ):
        try:
            greeting = process.stdout.readline()
            assert greeting, (folder.parent / "log.txt").read_text()
            yield Running(process, next(word for word in greeting.split() if word.startswith("http")).rstrip("/"))
        finally:
            process.terminate()


def setup_link(running):
    return next(line.strip() for line in running.process.stdout if "/setup/" in line)
