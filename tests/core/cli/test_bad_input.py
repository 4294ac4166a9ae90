"""Bad input exits 2, with a message that names the file, the item and the cause."""

import json

import pytest
from support import CASES

from paintsched import read_instance, write_instance

DAY = CASES / "r03x006.json"


def document():
    return {
        "workers": [{"id": "W", "skills": {"touch_up": 3}}],
        "tasks": [
            {"id": "a", "type": "touch_up", "area": 10},
            {"id": "b", "type": "touch_up", "area": 10, "after": ["a"]},
        ],
    }


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        (
            "tasks",
            {"difficuty": 2},
            "task 'a', difficuty: unknown key (did you mean 'difficulty'?)",
        ),
        ("tasks", {"neighbors": ["z"]}, "task 'a', neighbors: unknown task id 'z'"),
        ("tasks", {"id": "b"}, "task 'b', id: duplicate id 'b'"),
        ("tasks", {"after": ["b"]}, "task 'a', after: priority cycle: a -> b -> a"),
        ("tasks", {"type": "cabin"}, "task 'a', type: nobody can do this task"),
        ("tasks", {"area": -1}, "task 'a', area: should be greater than or equal to 0, got -1"),
        ("tasks", {"area": float("nan")}, "task 'a', area: should be a finite number"),
        ("tasks", {"area": 1e300}, "task 'a', area: takes longer than the limit"),
        ("tasks", {"area": True}, "task 'a', area: should be a number"),
        ("tasks", {"Area": 5}, "task 'a', Area: unknown key"),
        ("workers", {"skills": {"touch_up": 0}}, "worker 'W', skills, touch_up: should be greater"),
        ("workers", {"skills": {"touch_up": 6}}, "worker 'W', skills, touch_up: should be less"),
        ("workers", {"skills": {"touch_up": 1, "Touch-up": 2}}, "Touch-up: is given twice"),
    ],
)
def test_instances(cli, tmp_path, table, change, message):
    data = document()
    data[table][0] |= change
    (file := tmp_path / "day.json").write_text(json.dumps(data))
    code, out, err = cli("solve", file)
    assert (code, out) == (2, "")
    assert err.startswith(f"error: {file}: ")
    assert message in err


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"tasks": [1,\n]}', "malformed JSON: "),
        ("a.json", "// Monday\n{}", "line 1, column 1: malformed JSON: comments are not allowed"),
        ("a.json", '{"name": 1, "name": 2}', "the key 'name' is given twice"),
        ("a.json", '{"version": 4}', "version 4 of paintsched-instance is unknown"),
        ("a.json", '{"format": "paintsched-schedule"}', "but 'paintsched-instance' is needed"),
        ("a.json", "", "is empty"),
        ("a.xlsx", "id,type", "is not a readable .xlsx workbook"),
        ("a.xls", "", "save it as .xlsx"),
        ("a.csv", "id,type", "a folder with tasks.csv and workers.csv"),
    ],
)
def test_files(cli, tmp_path, name, text, message):
    (file := tmp_path / name).write_text(text)
    code, _, err = cli("solve", file)
    assert code == 2
    assert err.startswith(f"error: {file}: ")
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "sp999"], "sp999: no such file, nor a bundled instance"),
        (["solve", "x" * 5000], "cannot be read"),
        (["solve", CASES], "has no file tasks.csv and no file workers.csv"),
        (["solve", DAY, "--solver", "isss"], "unknown solver 'isss' (did you mean 'iss'?)"),
        (["solve", DAY, "--solver", "dispatch", "--param", "zeal=1"], "unknown parameter 'zeal'"),
        (["solve", DAY, "--solver", "dispatch", "--time-limit", "nan"], "time_limit"),
        (["solve", DAY, "--day-start", "25:00"], "a time of day such as 07:30"),
        (["check", DAY, "absent.xlsx"], "absent.xlsx: cannot be read"),
        (["convert", DAY, "day.csv"], "for CSV, name a folder"),
        (["fit", DAY, "--plot", "fit.html"], "should end in .png"),
    ],
)
def test_arguments(cli, arguments, message):
    code, out, err = cli(*arguments)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("option", "target", "message"),
    [
        ("--out", "day/about.csv/plan.json", "cannot be written"),
        ("--gantt", "day/about.csv/plan.png", "cannot be written"),
        ("--out", "plan.docx", "should end in .json, .csv or .xlsx"),
        ("--out", "day/tasks.csv", "would overwrite the instance"),
    ],
)
def test_a_bad_target_is_reported_before_solving(cli, tmp_path, option, target, message):
    """The solver does not exist, so the message shows which was looked at first."""
    write_instance(read_instance(DAY), day := tmp_path / "day")
    code, _, err = cli("solve", day, "--solver", "none", option, tmp_path / target)
    assert code == 2
    assert message in err
