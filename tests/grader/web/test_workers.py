import os
from concurrent.futures.process import BrokenProcessPool

import pytest

from faultbook.grader.web.workers import Workers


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
