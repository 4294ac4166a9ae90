import pytest

from paintsched import InputError, Instance, read_instance, write_instance

CLEAN = """\
==========
File name: 3_2_9_9.def
2 3 numbers in free text are no job shop
==========
General characteristics:
Tasks: 3
Resources: 3
Precedence relations: 9
Number of skill types: 9
==========
ResourceID \t Salary \t Skills
1\t \t \t16.4\t \t Q2: 1 \t  Q10: 0 \t
2\t \t \t0.07\t \t Q2: 0 \t
4\t \t \t30\t \t Q1: 2 \t  Q2: 2 \t
==========
TaskID \t Duration \t Skill \t Predecessor IDs
1\t \t \t19\t Q2: 1\t \t7\t
3\t \t \t36\t Q10: 0\t \t
7\t \t \t20\t Q2: 0\t \t3\t3\t
==========
"""
# In binary floats, 60 × 16.4 is 983.9999999999999. R2 and R4 lack Q10, even at level 0.
EXPECTED = Instance(
    name="day",
    workers=[{"id": "R1", "wage": 984}, {"id": "R2", "wage": 4.2}, {"id": "R4", "wage": 1800}],
    tasks=[
        {"id": "T1", "type": "Q2", "minutes": {"R1": 19, "R4": 19}, "after": ["T7"]},
        {"id": "T3", "type": "Q10", "minutes": {"R1": 36}},
        {"id": "T7", "type": "Q2", "minutes": {"R1": 20, "R2": 20, "R4": 20}, "after": ["T3"]},
    ],
)


def read(tmp_path, text, name="day.def", encoding="utf-8", **options):
    (file := tmp_path / name).write_bytes(text.encode(encoding))
    return read_instance(file, **options)


@pytest.mark.parametrize(
    ("text", "name", "encoding"),
    [
        (CLEAN, "day.def", "utf-8"),
        (CLEAN.replace("\n", " \r\n\r\n"), "day.txt", "utf-16"),
        (CLEAN.replace(": ", ":\t").rstrip(), "day", "utf-8-sig"),
        (CLEAN.replace(": ", ":").replace("16.4", "16,4"), "day.fjs", "utf-8"),
        (CLEAN[CLEAN.index("ResourceID") :].replace("==========\n", ""), "day.def", "utf-8"),
    ],
    ids=["clean", "Windows", "tab before a level", "decimal comma", "tables alone"],
)
def test_forms(tmp_path, text, name, encoding):
    assert read(tmp_path, text, name, encoding) == EXPECTED


@pytest.mark.parametrize("format", ["imopse", "flexible"])
def test_a_format_for_a_mixed_folder_does_no_harm(tmp_path, format):
    assert read(tmp_path, CLEAN, format=format) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("16.4", "-16.4", "line 12: should be an id, a salary"),
        ("Q10: 0 \t", "Q10:", "line 12: should be an id, a salary"),
        ("\t36\t", "\t3.5\t", "line 18: should be an id, a duration"),
        ("Q10: 0\t", "Q10: 0 Q2: 1", "line 18: should be an id, a duration"),
        ("Q10: 0\t", "Q10: 1", "line 18: nobody .* Q10 at level 1"),
        ("\t7\t", "\t8\t", "line 17: unknown task id 'T8'"),
        ("\t3\t3\t", "\t1", r"line 1\d: priority cycle"),
        ("4\t \t \t30", "2 30", "line 14: duplicate id 'R2'"),
        ("\t36\t", "\t1000001\t", "line 18: .*1000000"),
        ("Tasks: 3", "Tasks: 4", "line 6: announces 4 tasks, but 3"),
        ("Resources: 3", "Resources: 2", "line 7: announces 2 resources, but 3"),
        (CLEAN, CLEAN * 2, "line 31: .* one instance"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_by_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, CLEAN.replace(old, new))


def test_a_file_that_is_cut_off_anywhere_in_its_data_is_refused(tmp_path):
    for length in range(1, CLEAN.rindex("\n=") + 1):
        with pytest.raises(InputError, match=r"line \d+"):
            read(tmp_path, CLEAN[:length])


@pytest.mark.parametrize("name", ["day.json", "day.xlsx", "sheets"])
def test_it_can_be_written_in_our_formats(tmp_path, name):
    write_instance(read(tmp_path, CLEAN), tmp_path / name)
    assert read_instance(tmp_path / name) == EXPECTED
