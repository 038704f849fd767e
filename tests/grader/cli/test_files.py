import os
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


def test_drafts_are_made_in_a_folder_that_is_not_private(tmp_path, monkeypatch):
    """On Windows a folder made with the mode 700 gives its files an owner-only list, which they keep when moved."""
    modes, make = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), make(path, mode)))
    write_together(tmp_path / "exam", {"key.pdf": b"key"})
    assert modes == [0o777, 0o777]
    assert [file.name for file in (tmp_path / "exam").iterdir()] == ["key.pdf"]
