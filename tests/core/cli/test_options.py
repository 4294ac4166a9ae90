import pytest

from paintsched import read_instance, read_schedule

COUNTING = """
def solver(instance, context):
    while not context.should_stop():
        context.count_evaluations()
"""


def test_the_encoding_applies_to_the_instance_and_to_the_schedule(cli, tmp_path):
    """The byte of `ø` in cp1252 is `ř` in cp1250, so only the option can tell."""
    (day := tmp_path / "day").mkdir()
    (day / "tasks.csv").write_text("id,type,area\na,touch_up,100\n", "cp1250")
    (day / "workers.csv").write_text("id,touch_up\nř,1\n", "cp1250")
    (plan := tmp_path / "plan.csv").write_text("task,worker,start,end\na,ř,0,76\n", "cp1250")
    for encoding, name in (("cp1250", "ř"), ("cp1252", "ø")):
        assert cli("convert", day, out := tmp_path / "day.json", "--encoding", encoding).code == 0
        assert read_instance(out).workers[0].id == name
        again = tmp_path / "again.csv"
        assert cli("check", day, plan, "--encoding", encoding, "--out", again).code == 0
        assert read_schedule(again).assignments[0].worker == name
        assert cli("check", day, again, "--encoding", encoding).code == 0


@pytest.mark.parametrize("command", [["solve"], ["fit"], ["check", "plan"], ["convert", "out"]])
def test_every_command_passes_the_format_on(cli, command):
    code, _, err = cli(command[0], "sp101", *command[1:], "--format", "odd")
    assert code == 2
    assert "unknown format 'odd'" in err


def test_a_budget_of_evaluations(cli, tmp_path):
    (file := tmp_path / "mine.py").write_text(COUNTING)
    command = "solve", "sp101", "--solver", f"{file}:solver", "--max-evaluations"
    assert "1,200 evaluations" in cli(*command, 1200).out
    assert "max_evaluations: should be greater" in cli(*command, 0).err
