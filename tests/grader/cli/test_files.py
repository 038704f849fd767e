import stat

import pytest

from faultbook.grader.cli.files import write_together, write_whole


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_that_is_replaced_keeps_its_permissions(mode, tmp_path):
    file = tmp_path / "gradebook.csv"
    file.touch()
    file.chmod(mode)
    write_whole(file, "second")
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("second", mode)
    write_together(tmp_path, {file.name: b"third"}, replacing=[file.name])
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("third", mode)
