"""Files as people save them give the same instance as clean ones."""

import codecs
import json
from datetime import datetime

import pytest
from sheets import TASKS, cells, expected, folder, unchanged, workbook

from paintsched import InputError, read_instance, read_profile, write_instance
from paintsched.bundled import data_path

EDITS = {
    "clean": unchanged,
    "decimal commas": cells(
        {"79.1": "79,1", "1200.5": "1200,5", "1.25": "1,250", "1.3": "1,3", "57.1": "57,1"}
    ),
    "thousands": cells({"1200.5": "1,200.5"}),
    "continental thousands": cells({"1200.5": "1.200,5"}),
    "spaced thousands": cells({"1200.5": "1\xa0200,5"}),
    "case and spacing": cells(
        {"id": " ID", "touch_up": "Touch-up", "deck_hull": "Deck / Hull", "neighbors": "Neighbours"}
    ),
    "units": cells({"area": "Area (m²)"}),
    "padding": lambda rows: [[f" {cell} " for cell in row] for row in rows],
    "title rows": lambda rows: [["Dock 3, Monday; id list"], [], *rows],
    "empty rows": lambda rows: [*rows[:2], [], [""] * 4, *rows[2:], []],
    "empty columns": lambda rows: [["", row[0], "", *row[1:], ""] for row in rows],
    "columns reordered": lambda rows: [row[::-1] for row in rows],
    "repeated header": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "totals": lambda rows: [*rows, ["Total", "", "", "5"]],
    "ids made decimal": cells({"1": "1.0", "2": "2.0", "3": "3.0", "3, 4": "3.0, 4.0"}),
    "dashes": cells({"": "-"}),
    "list by comma": cells({"3, 4": "3,4"}),
    "list by semicolon": cells({"3, 4": "3; 4;"}),
    "list by line break": cells({"3, 4": "3\r\n4"}),
    "list by words": cells({"3, 4": "3 and 4"}),
    "list by spaces": cells({"3, 4": "3 4"}),
    "list by Chinese comma": cells({"3, 4": "3、4"}),
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_csv_forms(tmp_path, edit, separator):
    assert read_instance(folder(tmp_path, EDITS[edit], delimiter=separator)) == expected()


@pytest.mark.parametrize("edit", EDITS)
def test_workbook_forms(tmp_path, edit):
    assert read_instance(workbook(tmp_path, EDITS[edit])) == expected()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_line_ends(tmp_path, end):
    assert read_instance(folder(tmp_path, lineterminator=end)) == expected()


def test_declared_separator(tmp_path):
    assert read_instance(folder(tmp_path, prefix="sep=;\r\n", delimiter=";")) == expected()


ENCODINGS = [
    *(
        (name, "张伟")
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    ),
    *(("gbk", name) for name in ("张伟", "王", "李喆", "1号工")),
    *(("cp1252", name) for name in ("Müller", "Größe", "Conceição", "Åsa", "José", "A–Z")),
]


@pytest.mark.parametrize(("encoding", "name"), ENCODINGS)
def test_encodings(tmp_path, caplog, encoding, name):
    """Müller and Größe are also valid GBK, and 张伟 valid Windows-1252: the guess is announced."""
    assert read_instance(folder(tmp_path, cells({"Ann": name}), encoding)) == expected(name)
    assert ("looks wrong" in caplog.text) == (encoding in ("gbk", "cp1252"))
    write_instance(expected(name), file := tmp_path / "day.json")
    file.write_bytes(file.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert read_instance(file) == expected(name)


def test_damaged_utf8_is_not_taken_for_a_code_page(tmp_path):
    (file := tmp_path / "day.json").write_bytes("é\né\n".encode() + b"\xe9 ")
    with pytest.raises(InputError, match=r"line 3: .* save the file as UTF-8"):
        read_instance(file)


@pytest.mark.parametrize("save", [folder, workbook])
def test_notes_are_ignored_with_a_notice(tmp_path, caplog, save):
    """The notes look like skill levels, but no task has the type `Shift`."""
    path = save(tmp_path, lambda rows: [[*rows[0], "Shift"], *([*row, "2"] for row in rows[1:])])
    assert read_instance(path) == expected()
    assert "column J (Shift)" in caplog.text
    assert "column G (Shift)" in caplog.text


def test_merged_cells_hold_for_each_row(tmp_path):
    path = workbook(tmp_path, finish=lambda book: book["Tasks "].merge_cells("B2:B6"))
    assert read_instance(path) == expected()


def test_a_computed_area_has_the_digits_that_excel_shows(tmp_path):
    """With all its digits, it could be rounded up to one more minute."""
    path = workbook(tmp_path, cells({"144": "144.0000000000001"}))
    assert read_instance(path) == expected()


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=10*8", "got '=10\\*8'"),
        ("#REF!", "got '#REF!'"),
        (datetime(2024, 3, 1), "got '2024-03-01"),
    ],
)
def test_a_cell_that_went_wrong_is_not_read_as_empty(tmp_path, value, message):
    path = workbook(tmp_path, finish=lambda book: book["Tasks "].cell(3, 5, value))
    with pytest.raises(InputError, match=rf"row 3, column E \(difficulty\): .*{message}"):
        read_instance(path)


@pytest.mark.parametrize(
    ("changes", "separator"),
    [
        ({"79.1": "79", "1200.5": "1,200", "1.25": "1", "1.3": "1", "57.1": "57"}, ","),
        ({"79.1": "79", "1200.5": "1.200", "1.25": "1", "1.3": "1", "57.1": "57"}, ";"),
        ({"79.1": "79,1", "1200.5": "1,200"}, ";"),
    ],
)
def test_an_ambiguous_number_is_refused(tmp_path, changes, separator):
    """No other number, or numbers of both kinds, show what the mark means."""
    with pytest.raises(InputError, match=r"row 4, column D \(area\): .* ambiguous: write 1200 or"):
        read_instance(folder(tmp_path, cells(changes), delimiter=separator))


def test_other_numbers_settle_a_thousands_mark(tmp_path, caplog):
    assert read_instance(folder(tmp_path, cells({"1200.5": "1,200"}))).tasks[2].area == 1200
    assert "'1,200' is read as 1200" in caplog.text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"after": "afer"}, r"column H \(afer\): unknown column \(did you mean 'after'"),
        ({"area": "area (ft²)"}, "the unit should be m2"),
        ({"difficulty": "Area"}, "a second column for 'area'"),
        ({"id": "thing"}, "tasks.csv: has no header row with a column 'id'"),
        ({"blue": "#N/A"}, r"row 5, column F \(paint\): holds the spreadsheet error"),
        ({"1.3": "NaN"}, r"row 5, column E \(difficulty\): should be a number"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_instance(folder(tmp_path, cells(changes)))


def test_a_list_that_spills_over_its_cell_is_refused(tmp_path):
    file = folder(tmp_path) / "tasks.csv"
    file.write_text(file.read_text().replace(",2,3\n", ",2,3,2\n"))
    with pytest.raises(InputError, match="row 5: has more cells than the header"):
        read_instance(file)


@pytest.mark.parametrize("save", [folder, workbook])
def test_all_errors_come_at_once(tmp_path, save):
    """An unreadable cell, two values out of range, an unknown id and a cycle, on two sheets."""
    changes = {"79.1": "big", "57.1": "-3", "3, 4": "5, 9"}

    def spoil(rows):
        return cells(changes if rows is TASKS else {"5": "7"})(rows)

    with pytest.raises(InputError) as raised:
        read_instance(save(tmp_path, spoil))
    message = str(raised.value)
    assert "5 problems" in message
    assert "row 3, column D (area): should be a number, got 'big'" in message
    assert "row 6, column D (area): should be greater than or equal to 0" in message
    assert "row 3, column D (cabin): should be less than or equal to 5" in message
    assert "row 6, column H (after): unknown task id '9'" in message
    assert "row 6, column H (after): priority cycle: 5 -> 5" in message


def without_pumps(rows):
    return [[*row[:6], *row[7:]] for row in rows if row[2] != "pump"] if rows is TASKS else rows


def test_a_block_that_sprays_gets_a_pump(tmp_path, caplog):
    tasks = read_instance(folder(tmp_path, without_pumps)).tasks
    assert [(task.id, task.pump) for task in tasks] == [
        ("B1-pump", None), ("2", None), ("3", "B1-pump"), ("4", "B1-pump"), ("5", None)
    ]  # fmt: skip
    assert "got one: 'B1-pump'" in caplog.text


def test_an_added_pump_takes_the_name_in_use(tmp_path):
    day = folder(tmp_path, lambda rows: [row for row in rows if row[2] != "pump"])
    assert read_instance(day) == expected()


def test_pumps_can_be_declined_with_a_warning(tmp_path, caplog):
    day = folder(tmp_path, without_pumps)
    (day / "parameters.csv").write_text("name,value\nadd_pumps,no\n")
    assert len(read_instance(day).tasks) == 4
    assert "spraying with no pump, so no pump worker is planned: '3', '4'" in caplog.text


@pytest.mark.parametrize(
    "levels", ["1;0,9;0,8;0,7;0,5", "1,0, 0,9, 0,8, 0,7, 0,5", "[1,.9,.8,.7,.5]"]
)
def test_parameters(tmp_path, levels):
    day = folder(tmp_path)
    (day / "Parameters.CSV").write_text(f'Name;Value\nMinutes per m²;0,8\nefficiency;"{levels}"\n')
    parameters = read_instance(day).parameters
    assert (parameters.minutes_per_m2, parameters.efficiency) == (0.8, (1, 0.9, 0.8, 0.7, 0.5))


def test_bad_parameters_are_placed(tmp_path):
    day = folder(tmp_path)
    (day / "parameters.csv").write_text("name,value\nmixng_minutes,5\npot_life_minutes,-1\n")
    with pytest.raises(InputError, match=r"(?s)row 2.*mean 'mixing_minutes'.*row 3, column B"):
        read_instance(day)


def test_json_spelling(tmp_path):
    document = expected().model_dump(mode="json")
    document["tasks"][3] |= {"id": 4.0, "type": "CABIN", "Neighbours": [3]}
    del document["tasks"][3]["neighbors"]
    document["tasks"][1] |= {"after": None, "difficulty": None, "type": "Pre-spray"}
    document["workers"][1] = {"ID": "Bo", "Skills": {"Cabin": 5.0, "Pump": "1"}}
    (file := tmp_path / "day.json").write_text(json.dumps(document))
    assert read_instance(file) == expected()


def test_toml_spelling(tmp_path):
    text = data_path("profile.toml").read_text(encoding="utf-8")
    text = text.replace("touch_up", "Touch-up").replace("neighbors_", "Neighbours_")
    (file := tmp_path / "p.toml").write_bytes(
        codecs.BOM_UTF16_LE + text.replace("\n", "\r").encode("utf-16-le")
    )
    assert read_profile(file) == read_profile()


def test_formatting_down_to_the_last_row(tmp_path):
    def format_far_down(book):
        for sheet in book.worksheets[1:]:
            sheet.cell(1_048_576, 1).number_format = "0.00"

    assert read_instance(workbook(tmp_path, finish=format_far_down)) == expected()


def test_own_types_that_differ_only_between_digits_stay_apart(tmp_path):
    day = folder(tmp_path, cells({"pre_spray": "coat 1-12", "touch_up": "coat 11-2"}))
    assert read_instance(day).workers[0].skills == {"coat 1-12": 2, "deck_hull": 4, "coat 11-2": 1}


def test_a_table_copied_with_its_code_fence(tmp_path):
    file = folder(tmp_path) / "workers.csv"
    file.write_text(f"```csv\n{file.read_text()}```\n")
    assert read_instance(file) == expected()
