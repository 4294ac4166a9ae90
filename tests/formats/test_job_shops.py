import json

import pytest

from paintsched import InputError, read_instance

CLEAN = "2 3 1.33\n2 2 1 5 3 4 1 2 7\n1 1 3 0\n"


def read(tmp_path, text, encoding="utf-8"):
    (file := tmp_path / "shop.fjs").write_bytes(text.encode(encoding))
    return read_instance(file)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace("\n", " \r\n\r\n").replace(" ", "\t"), "utf-8-sig"),
        (CLEAN.replace("\n", "\r").replace("1.33", "1,33"), "utf-16"),
        ("# Größe 2×3\n2 3\n2 2 1 5.0 3 4\n  1 2 7\n1 1 3 0", "cp1252"),
        ("2 3\n2 2 0 5 2 4 1 1 7\n1 1 2 0\n", "utf-8"),
    ],
    ids=["clean", "tabs", "old Mac", "comment and wrapped job", "machines from 0"],
)
def test_forms(tmp_path, text, encoding):
    instance = read(tmp_path, text, encoding)
    assert [worker.id for worker in instance.workers] == ["M1", "M2", "M3"]
    assert [(task.id, task.minutes, task.after) for task in instance.tasks] == [
        ("J1.1", {"M1": 5, "M3": 4}, ()),
        ("J1.2", {"M2": 7}, ("J1.1",)),
        ("J2.1", {"M3": 0}, ()),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("3 3\n1 1 1 5\n", "line 1: announces 3 jobs, but 1 lines follow"),
        ("1 3\n1 1 1 5\n1 1 1 5\n", "line 3: has '1' left over"),
        ("2 3\n2 1 1 5\n1 1 1 5\n", "line 2: ends before the number of choices for step 2"),
        ("1 3\n1 1 1 5.5\n", "line 2: the minutes of step 1 of job 1 should be a whole number"),
        ("1 3\n1 2 1 5 1 6\n", "lists machine 1 twice"),
        ("1 3\n1 2 0 5 3 6\n", "machine 3 is not one of the 3 announced, .* numbered from 0"),
        ("1 3\n1 0\n", "task 'J1.1', minutes: nobody can do this task"),
    ],
)
def test_errors(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def options(**keys):
    return [dict(zip(keys, row, strict=True)) for row in zip(*keys.values(), strict=True)]


# Job 1 takes 3 minutes on M1, then 6 on M2. Job 2 takes 8 on M2, then 5 on M1.
ROUTES = {"machine": [0, 1, 1, 0], "duration": [3, 6, 8, 5]}
ARCS = options(before=[0, 2], after=[1, 3], job=[0, 2])
BY_JOB = options(job=[0, 0, 1, 1], operation=[0, 1, 0, 1], **ROUTES)
SAME_SHOP = {
    "flexible": "2 2 1\n2 1 1 3 1 2 6\n2 1 2 8 1 1 5\n",
    "flexible with a name": "2 2 1.0 tiny\n2 1 1 3 1 2 6 // first\n2 1 2 8 1 1 5\n",
    "classic": "2 2\n0 3 1 6\n1 8 0 5\n",
    "classic from 1": "2 2\n1 3 2 6\n2 8 1 5\n",
    "classic, wrapped": "2 2\n0 3\n1 6\n1 8\n0 5\n",
    "classic with end marks": "2 2\n0 3 1 6 -1 -1\n1 8 0 5 -1 -1\n",
    "classic with a title": " +++\n instance t2\n +++\n 2x2 shop\n 2 2\n0 3 1 6\n1 8 0 5\n +++\n",
    "taillard": "Jobs, machines, seeds\n2 2 8 3 14 14\nTimes\n3 6\n8 5\nMachines\n1 2\n2 1\n",
    "assembly": "# arcs first\n4 2 2\n0 1\n2 3\n1 0 3\n1 1 6\n1 1 8\n1 0 5",
    "assembly with jobs": "4 2 2\n0 1 0\n2 3 1\n1 0 3\n1 1 6\n1 1 8\n1 0 5",
    "assembly from 1": "4 2 2\n1 2\n3 4\n1 1 3\n1 2 6\n1 2 8\n1 1 5",
    "classic JSON": json.dumps({"instance": "t2", "machines": 2, "jobs": 2, "data": BY_JOB[::-1]}),
    "assembly JSON": json.dumps(
        {
            "format": "fajsp",
            "operations": options(operation=range(4), **ROUTES),
            "precedences": ARCS,
        }
    ),
}


@pytest.mark.parametrize("name", ["shop.txt", "shop.fjs", "shop"])
@pytest.mark.parametrize("form", SAME_SHOP)
def test_the_content_tells_the_format(tmp_path, form, name):
    (file := tmp_path / name).write_text(SAME_SHOP[form])
    assert [(task.id, task.minutes, task.after) for task in read_instance(file).tasks] == [
        ("J1.1", {"M1": 3}, ()),
        ("J1.2", {"M2": 6}, ("J1.1",)),
        ("J2.1", {"M2": 8}, ()),
        ("J2.2", {"M1": 5}, ("J2.1",)),
    ]


def test_an_assembly_joins_two_steps(tmp_path):
    tasks = read(tmp_path, "3 2 2\n0 2\n1 2\n1 0 4\n2 0 3 1 6\n1 1 5\n").tasks
    assert [task.after for task in tasks] == [(), (), ("J1.1", "J1.2")]


def test_a_file_that_fits_two_formats(tmp_path, caplog):
    """`1 1 2 5` is one step on machine 2, or a step on machine 1 and then one on machine 2."""
    (file := tmp_path / "shop.txt").write_text("1 2\n1 1 2 5\n")
    with pytest.raises(InputError, match=r"ambiguous.*--format flexible or --format classic"):
        read_instance(file)
    assert [t.minutes for t in read_instance(file, format="flexible").tasks] == [{"M2": 5}]
    assert [t.minutes for t in read_instance(file, format="classic").tasks] == [
        {"M1": 1},
        {"M2": 5},
    ]
    assert len(read_instance(file.rename(tmp_path / "shop.fjs")).tasks) == 1
    assert "read as flexible, but it fits two" in caplog.text
    with pytest.raises(InputError, match="unknown format 'open'"):
        read_instance("sp101", format="open")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"data": BY_JOB, "jobs": 3}, "announces 3 jobs, but has 2"),
        ({"data": BY_JOB * 2}, "operation 0 of job 0 lists machine 0 twice"),
        ({"data": BY_JOB, "setups": [[1]]}, "setups: unknown key"),
        ({"data": BY_JOB, "precedences": ARCS}, "numbers of their own"),
        ({"operations": options(operation=range(4), **ROUTES)}, "needs a job for each operation"),
        ({"operations": BY_JOB[:2], "precedences": ARCS}, "arc from 2 to 3 names an unknown step"),
    ],
)
def test_json_errors(tmp_path, document, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, json.dumps(document))
