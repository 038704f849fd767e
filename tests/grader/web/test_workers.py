import os
from concurrent.futures.process import BrokenProcessPool
from time import sleep

import pytest

from faultbook.grader.web.workers import Workers, progress


def test_new_workers_take_over_from_one_that_died():
    workers = Workers()
    try:
        with pytest.raises(BrokenProcessPool):
            workers.run(os._exit, 1)
        assert workers.run(os.getpid) != os.getpid()
    finally:
        workers.close()


def test_a_file_is_made_anew_for_new_data_but_not_while_it_is_awaited(workers):
    def file(size, is_awaited):
        return workers.file("name", os.urandom, size, is_awaited=is_awaited).future.result()

    first = file(16, False)
    assert file(16, False) == file(17, True) == first
    assert len(file(17, False)) == 17


def count_slowly(total):
    for _ in progress(range(total)):
        sleep(0.01)


def test_a_classs_file_shows_progress_holds_up_no_other_and_can_be_cancelled(workers):
    first, second = (workers.file(name, count_slowly, 10**6, is_awaited=False, is_of_class=True) for name in "AB")
    assert len(workers.file("own", os.urandom, 4, is_awaited=False).future.result(60)) == 4
    while not first.future.done() and (first.progress or (0, 0))[0] < 2:
        sleep(0.01)
    assert (first.progress[1], second.progress) == (10**6, None)
    for name in "BA":
        workers.cancel(name)
    assert workers.file("C", os.urandom, 4, is_awaited=False, is_of_class=True).future.result(60)
