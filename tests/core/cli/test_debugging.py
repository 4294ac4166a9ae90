"""A solver that raises shows its own traceback, and `--pdb` stops there."""

import pdb
import traceback

import pytest

SOURCES = {
    "run": "def solver(instance, context):\n    1 / 0",
    "import": "def solver(instance, context): ...\n1 / 0",
    "declined": "import paintsched\ndef solver(*_): raise paintsched.InputError('no')",
}


def test_the_traceback_begins_in_the_solver(cli, tmp_path):
    (file := tmp_path / "mine.py").write_text(SOURCES["run"])
    code, _, err = cli("solve", "sp101", "--solver", f"{file}:solver")
    assert code == 1
    assert f'Traceback (most recent call last):\n  File "{file}", line 2, in solver' in err


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_pdb_stops_at_the_line_that_raised(cli, tmp_path, monkeypatch, source):
    stops = []
    monkeypatch.setattr(pdb, "post_mortem", lambda at: stops.append(traceback.extract_tb(at)[-1]))
    (file := tmp_path / "mine.py").write_text(source)
    assert cli("solve", "sp101", "--solver", f"{file}:solver", "--pdb").code != 0
    assert [(stop.filename, stop.lineno) for stop in stops] == [(str(file), 2)]
