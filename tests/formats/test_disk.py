import os
import stat

import pytest

from paintsched import InputError
from paintsched.formats.disk import check_writable, write_atomically, write_together


def test_no_file_is_replaced_unless_all_can_be(tmp_path):
    (kept := tmp_path / "tasks.csv").write_text("old")
    (tmp_path / "workers.csv").mkdir()
    with pytest.raises(InputError, match=r"workers\.csv: cannot be written: it is a folder"):
        write_together({kept: "new", tmp_path / "workers.csv": "new"})
    assert kept.read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "new" / "plan.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_links_and_modes_are_kept(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (real.read_text(), stat.S_IMODE(real.stat().st_mode)) == ("new", 0o600)


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_atomically(pipe, "plan")
        assert reader.read() == "plan"
