import logging
import shutil
import signal
import socket
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from http.client import HTTPException
from itertools import count
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import pytest
from click.testing import CliRunner
from waitress.server import create_server

from faultbook.grader.cli import commands
from faultbook.grader.web.server import PatientChannel, TokenlessFormatter
from tests.grader.web.running import serving, setup_link
from tests.grader.web.site import Site

fetch = build_opener(ProxyHandler({})).open


def test_acknowledged_work_survives_kill_9_and_no_token_is_logged(site, workers):
    links = site.course(*"7777", attempts=None, show_marks="withheld")
    forms = {link: site.form(link) for link in links}
    acknowledged = {}
    with serving(site.folder) as running:
        setup = setup_link(running)
        assert running.address.startswith("http://127.0.0.1:")
        assert [fetch(url).status for url in (setup, f"{running.address}/healthz")] == [200, 200]

        def hand_in_until_killed(link):
            for number in count(1):
                body = urlencode(forms[link] | {"a:x.G": f"{number},5"}).encode()
                try:
                    receipt = fetch(running.address + link, body, 60).url.rpartition("/")[2]
                except (OSError, HTTPException):
                    return
                acknowledged[receipt] = f"{number},5"
                if len(acknowledged) >= 30:
                    running.process.kill()

        with ThreadPoolExecutor(len(links)) as pool:
            list(pool.map(hand_in_until_killed, links))
    restarted = Site(site.folder, workers)
    stored = {attempt.receipt: attempt.answers["x.G"].typed for attempt in restarted.attempts()}
    assert len(acknowledged) >= 30 and acknowledged.items() <= stored.items()
    assert restarted.service.database.row("PRAGMA integrity_check")[0] == "ok"
    log = (site.folder.parent / "log.txt").read_text()
    assert "POST /s/<token>/ 303" in log
    assert not any(url.rpartition("/")[2] in log for url in (*links, setup))


@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_after_a_clean_stop_the_database_is_one_whole_file(site, workers, stop, tmp_path):
    (link,) = site.course("7", show_marks="withheld")
    with serving(site.folder) as running:
        fetch(running.address + link, urlencode(site.form(link) | {"a:x.G": "0,325"}).encode(), 60)
        running.process.send_signal(getattr(signal, stop))
        assert running.process.wait(60) == 0
    (copy := tmp_path / "copy").mkdir()
    shutil.copy(site.folder / "faultbook.sqlite3", copy)
    assert [attempt.answers["x.G"].typed for attempt in Site(copy, workers).attempts()] == ["0,325"]


def test_the_servers_loop_waits_for_a_thread_that_is_sending():
    server = create_server(lambda environ, start: [], listen="127.0.0.1:0", threads=1)
    ours, browsers = socket.socketpair()
    channel = PatientChannel(server, ours, ("127.0.0.1", 0), server.adj, map={})
    channel.requests = ["in hand"]
    with closing(server), ours, browsers, ThreadPoolExecutor(1) as loop:
        with channel.outbuf_lock:
            channel.outbufs[-1].append(b"page")
            channel.total_outbufs_len = 4
            writing = loop.submit(channel.handle_write)
            assert not wait([writing], 0.1).done
        writing.result()
        assert browsers.recv(10) == b"page"
    server.task_dispatcher.shutdown()


def test_a_token_is_cut_from_any_message():
    record = logging.makeLogRecord({"msg": "Exception while serving %s", "args": ("/fb/s/aaaaa-bbbbb/draft",)})
    assert TokenlessFormatter().format(record).endswith("Exception while serving /fb/s/…/draft")


def test_a_busy_port_or_a_bad_address_is_a_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        arguments = ["serve", "--data", str(tmp_path), "--port", str(busy.getsockname()[1])]
        results = [CliRunner().invoke(commands, arguments + more) for more in ([], ["--url", "example.edu"])]
    assert [result.exit_code for result in results] == [2, 2]
    assert "Choose another --port" in results[0].stderr and "https://" in results[1].stderr
