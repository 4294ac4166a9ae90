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
