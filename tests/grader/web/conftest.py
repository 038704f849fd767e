import pytest

from faultbook.grader.web.workers import Workers
from tests.grader.web.browsers import launched
from tests.grader.web.site import Site


@pytest.fixture(scope="session")
def workers():
    workers = Workers()
    yield workers
    workers.close()


@pytest.fixture
def site(tmp_path, workers):
    return Site(tmp_path / "data", workers)


@pytest.fixture
def browsers():
    with launched() as browsers:
        yield browsers
