"""Sheets as planners keep them: their own headers, totals, ditto marks, formats and hidden rows."""

from datetime import datetime

import pytest
from sheets import TASKS, WORKERS, cells, expected, folder, workbook

from paintsched import InputError, read_instance

both = pytest.mark.parametrize("save", [folder, workbook])


def on(table, edit):
    return lambda rows: edit(rows) if rows is table else rows


def header(text):
    return lambda rows: [text.split("|"), *rows[1:]]


def column(name, *values):
    return lambda rows: [[*row, cell] for row, cell in zip(rows, (name, *values), strict=True)]


def below_header(*added):
    return lambda rows: [rows[0], *added, *rows[1:]]


def last(*added):
    return lambda rows: [*rows, *added]


def without_after(edit):
    return on(TASKS, lambda rows: edit([[*row[:7], row[8]] for row in rows]))


def setting(title, **changes):
    """Set cells by address, each to a value or to a value and its number format."""

    def finish(book):
        for address, change in changes.items():
            cell = book[title][address]
            cell.value, cell.number_format = (
                change if type(change) is tuple else (change, "General")
            )

    return finish


TASK_HEADERS = [
    "Task No.|Block no|Work type|Area in m²|Complexity|Paint code|Pump ID|Predecessor(s)|Adjacent",
    "Name|Block|Skill|Surface [sq. m]|Difficulty (factor)|Coating|Pump*|Depends on|Conflicts with",
    "任务编号|分段号|作业类型|面积\uff08㎡\uff09|难度系数|涂料|泵|紧前工序|相邻任务",
    "任務編號|分段|類型|面積/平方公尺|難度係數|塗料|幫浦|前置任務|相鄰任務",
    "编号 ID|分段 Block|Type 类型|面积(Area)|难度\nDifficulty|Paint/油漆|泵 Pump|After|相邻",
]
SAME_DAY = {
    **{text[:12]: on(TASKS, header(text)) for text in TASK_HEADERS},
    "worker names": on(
        WORKERS, header("Name|Pre-spray level|Deck and hull|Cabin (1-5)|Touch up|Pump")
    ),
    "Chinese skills": on(WORKERS, header("姓名|預塗|甲板船体|舱室|补涂|看泵")),
    "a Chinese pump": on(TASKS, lambda rows: [rows[0], ["1", "B1", "泵"], *rows[2:]]),
    "two header rows": on(WORKERS, lambda rows: [["id", "Skills"], ["", *rows[0][1:]], *rows[1:]]),
    "a header in each language": on(TASKS, below_header(TASK_HEADERS[2].split("|"))),
    "units row": on(TASKS, below_header(["", "", "", "m²", "-"])),
    "labelled units row": on(TASKS, below_header(["Unit", "", "", "(m2)", "factor"])),
    "levels row": on(WORKERS, below_header(["", *["1-5"] * 5])),
    "units in cells": cells({"79.1": "79.1 m²", "144": "144㎡"}),
    "percent header": cells({"difficulty": "Difficulty (%)", "1.25": "125", "1.3": "130"}),
    "percent in the units row": on(
        TASKS, lambda r: cells({"1.25": "125", "1.3": "130"})(below_header([*[""] * 4, "%"])(r))
    ),
    "percent cells": cells({"1.25": "125%", "1.3": "130 %"}),
    "zero for no skill": on(WORKERS, cells({"": "0"})),
    "a tick for the pump": on(WORKERS, lambda rows: [*rows[:3], ["Cy", "no", "", "", "", "✓"]]),
    "zero for no task": on(
        TASKS, lambda r: [[*row[:6], *(c or "0" for c in row[6:])] for row in r]
    ),
    "headings and signatures": on(
        TASKS, lambda rows: [rows[0], ["Block 1"], *rows[1:], ["By: Al"]]
    ),
    "successors": without_after(column("Successors", "", "3, 4", "5", "5", "")),
    "successors as well": on(TASKS, column("紧后任务", "", "3, 4", "5", "5", "")),
    "a column per predecessor": without_after(
        lambda rows: column("Pred 2", "", "", "", "", "4")(
            column("Pred 1", "", "", "2", "2", "3")(rows)
        )
    ),
    "notes that mention rules": on(TASKS, column("Paint supplier", *"abcde")),
    **{
        f"counts labelled {label!r}": on(WORKERS, last([label, "1", "1", "1", "1", "2"]))
        for label in ("Count", "", "Qualified", "No. of workers", "人數", "Sum")
    },
    **{
        f"sum labelled {label!r}": on(TASKS, last([label, "", "", "1480.7"]))
        for label in ("", "Subtotal", "Total of B1", "合計", "B1 汇总")
    },
    "a total in words": on(TASKS, last(["Total", "5 tasks", "", "1480.7 m²"])),
    "a subtotal by block": on(TASKS, last(["", "B1", "Subtotal", "1480.7"])),
}


@both
@pytest.mark.parametrize("form", SAME_DAY)
def test_the_same_day(tmp_path, save, form):
    assert read_instance(save(tmp_path, SAME_DAY[form])) == expected()


@pytest.mark.parametrize(
    "mark", ['"', "〃", "''", "”", '-"-', "Ditto", "do.", "same as above", "同上"]
)
def test_ditto_marks(tmp_path, caplog, mark):
    def edit(rows):
        rows = [list(row) for row in rows]
        rows[2][1] = rows[3][1] = rows[3][5] = rows[4][6] = rows[4][7] = mark
        return rows

    assert read_instance(folder(tmp_path, on(TASKS, edit))) == expected()
    assert "F4 as 'red'" in caplog.text


def test_a_ditto_mark_passes_over_a_pump(tmp_path):
    def edit(rows):
        return [rows[0], rows[2], rows[1], cells({"red": "〃"})(rows)[3], *rows[4:]]

    assert read_instance(folder(tmp_path, on(TASKS, edit))).tasks[2].paint == "red"


def test_bare_ditto_marks_do_not_join_rows(tmp_path):
    file = folder(tmp_path) / "tasks.csv"
    file.write_text(file.read_text().replace("red,1", '",1').replace("blue,1", '",1'))
    with pytest.raises(InputError, match="row 4: a quotation mark"):
        read_instance(file)


@both
@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (cells({"paint": "Paint system"}), r"\(Paint system\): unknown column .*'paint'"),
        (cells({"paint": "面漆"}), "did you mean 'paint'"),
        (cells({"after": "Predecesor"}), "names tasks"),
        (cells({"neighbors": "Not at the same time"}), "so it may be a constraint"),
        (on(TASKS, column("Must end before", "", "3", "", "", "")), "names tasks"),
        (cells({"after": "Vorgänger", "2": "T2"}), r"\(Vorgänger\): names tasks"),
        (cells({"area": "Area sq ft"}), "the unit should be m2"),
        (on(TASKS, below_header(["", "", "", "ft²"])), "the unit should be m2"),
        (cells({"144": "144 ft²"}), "the unit should be m2, got '144 ft²'"),
        (on(WORKERS, cells({"5": "〃"})), "the ditto mark '〃' has an empty cell above"),
        (on(TASKS, last(["6"])), r"row 7, column C \(type\): is missing"),
        (on(WORKERS, last(["", "3", "3"])), r"row 5, column A \(id\): is missing"),
    ],
)
def test_what_might_be_a_rule_or_a_record_is_not_dropped(tmp_path, save, edit, message):
    with pytest.raises(InputError, match=message):
        read_instance(save(tmp_path, edit))


@pytest.mark.parametrize("name", ["Sum", "Max", "Count Basie", "Name", "L", "张计"])
def test_workers_whose_names_look_like_labels(tmp_path, name):
    assert read_instance(folder(tmp_path, cells({"Ann": name}))) == expected(name)


@pytest.mark.parametrize(
    ("edit", "notice"),
    [
        (
            on(TASKS, column("Deadline", *"89999")),
            "(Deadline) looks like a rule, but plans will not",
        ),
        (cells({"1.3": "130"}), "factors of 20 or more"),
        (cells({"1200.5": "1.200"}), "'1.200' is read as 1.2,"),
        (on(WORKERS, last(["Razom", "1", "1", "1", "1", "2"])), "'Razom' is read as data"),
        (cells({"79.1": "337"}), "pot life of 240 minutes, whoever mixes and paints: '2', '3'"),
    ],
)
def test_what_is_allowed_but_doubtful_draws_a_notice(tmp_path, caplog, edit, notice):
    """337 m² at level 2 take 231 minutes, and pass the pot life only with 10 for mixing."""
    read_instance(folder(tmp_path, edit))
    assert notice in caplog.text


@pytest.mark.parametrize(
    "finish",
    [
        setting("WORKERS", A5="Can do", B5="=COUNT(B2:B4)", C5="=COUNT(C2:C4)"),
        setting("Tasks ", D7="=SUBTOTAL(109,Day[area])"),
        setting("Tasks ", E1="Difficulty %", E4=(1.25, "0%"), E5=130),
        setting("Tasks ", E4="1.250", D4=(1200.5, "#,##0"), A3=(2, "0.00"), A4=(3, "0_ ")),
        setting("Tasks ", K2="=D3*2", K1="Litres"),
    ],
    ids=[
        "counting formulas",
        "table totals",
        "percent format",
        "other formats",
        "formula in notes",
    ],
)
def test_the_same_day_in_a_workbook(tmp_path, finish):
    assert read_instance(workbook(tmp_path, finish=finish)) == expected()


@pytest.mark.parametrize("text", ["1.200", "1,200"])
def test_text_with_a_thousands_mark_among_stored_numbers(tmp_path, caplog, text):
    assert (
        read_instance(workbook(tmp_path, finish=setting("Tasks ", D4=text))).tasks[2].area == 1200
    )
    assert "is read as 1200" in caplog.text


@pytest.mark.parametrize(
    ("finish", "message"),
    [
        (setting("Tasks ", F4="=F3"), r"row 4, column F \(paint\): is a formula with no saved"),
        (setting("Tasks ", F1="=K1"), "row 1, column F .*: is a formula"),
        (setting("WORKERS", B2=(1, "0%")), "got the percentage 100%"),
        (setting("Tasks ", A4=(datetime(2026, 3, 1), "d-mmm")), "Excel made dates of ids"),
    ],
)
def test_cells_that_do_not_hold_what_was_typed(tmp_path, finish, message):
    with pytest.raises(InputError, match=message):
        read_instance(workbook(tmp_path, finish=finish))


@pytest.mark.parametrize(
    ("value", "number_format", "shown", "typed"),
    [
        (3, "0000", "0003", "3"),
        (3, '"T"\\-00', "T-03", "3"),
        (312, "00-00", "03-12", "312"),
        (3.1, "0.00", "3.10", "3.10"),
        ("003", "@", "003", "3"),
        (datetime(2026, 3, 1), "d-mmm", "1-Mar", "3-1"),
        (datetime(2026, 3, 1), 'm"月"d"日"', "3月1日", "3/1"),
        (datetime(2026, 3, 1), "[$-409]dd/mm/yy;@", "01/03/26", "1-3"),
        (datetime(2026, 3, 1), "yyyy-mm-dd h:mm:ss", "3-1", "3-1"),
    ],
)
def test_an_id_is_what_its_cell_shows(tmp_path, value, number_format, shown, typed):
    """One reference is stored in a format of its own, and another is typed within a list."""
    reference = (value, "yyyy-mm-dd") if isinstance(value, datetime) else value
    finish = setting("Tasks ", A4=(value, number_format), I5=reference, H6=f"{typed}, 4")
    tasks = read_instance(workbook(tmp_path, finish=finish)).tasks
    assert (tasks[2].id, tasks[3].neighbors, tasks[4].after) == (shown, (shown,), (shown, "4"))


def test_a_date_in_the_built_in_format_of_chinese_excel(tmp_path):
    def finish(book):
        book["Tasks "]["B3"] = 46082  # 1 March 2026
        book["Tasks "]["B3"].number_format = "0"
        book["Tasks "]["B3"]._style.numFmtId = 58

    assert read_instance(workbook(tmp_path, finish=finish)).tasks[1].block == "3月1日"


def test_a_badge_number_on_two_sheets(tmp_path):
    def finish(book):
        setting("WORKERS", A2=(12, "0000"))(book)
        setting("Tasks ", J1="minutes", J6="12: 25 min")(book)

    assert read_instance(workbook(tmp_path, finish=finish)).tasks[4].minutes == {"0012": 25}


def test_what_is_hidden_is_read_and_named(tmp_path, caplog):
    def finish(book):
        book["WORKERS"].sheet_state = "hidden"
        book["WORKERS"].row_dimensions[3].hidden = True
        book["Tasks "].column_dimensions.group("H", "I", hidden=True)

    assert read_instance(workbook(tmp_path, finish=finish)) == expected()
    assert "read like the rest: the sheet, row 3 (Bo)" in caplog.text
    assert "read like the rest: column H (after), column I (neighbors)" in caplog.text


def test_a_level_merged_over_two_skills(tmp_path):
    day = read_instance(
        workbook(tmp_path, finish=lambda book: book["WORKERS"].merge_cells("C2:D2"))
    )
    assert day.workers[0].skills["cabin"] == day.workers[0].skills["deck_hull"] == 4


def test_other_names_for_sheets_and_files(tmp_path):
    def finish(book):
        book["Tasks "].title = "任務清單"
        book.create_sheet("Crew").append(["phone numbers"])

    assert (
        read_instance(workbook(tmp_path, finish=finish).rename(tmp_path / "day.dat")) == expected()
    )
    day = folder(tmp_path, encoding="utf-16", delimiter="\t")
    (day / "workers.csv").rename(day / "Staff.txt")
    assert read_instance(day) == expected()


@pytest.mark.parametrize(
    "text",
    [
        "name,value\nPot life (h),3\nMixing time [min],5\nEfficiency (%),100 90 80 70 50",
        "Parameter,Value,Unit\npot_life_minutes,3,h\nmixing,5,min\nefficiency,1 .9 .8 .7 .5,-",
        "參數,數值\n適用期,3 小時\n調漆時間,5分鐘\n效率,100%、90%、80%、70%、50%",
        "pot life,180\nmixing_minutes,5\nefficiency,1;0.9;0.8;0.7;0.5",
    ],
    ids=["units in names", "a column of units", "Chinese", "no header"],
)
def test_parameters_in_other_words_and_units(tmp_path, text):
    ((day := folder(tmp_path)) / "parameters.csv").write_text(text, encoding="utf-8")
    found = read_instance(day).parameters
    assert (found.pot_life_minutes, found.mixing_minutes) == (180, 5)
    assert found.efficiency == (1, 0.9, 0.8, 0.7, 0.5)


@pytest.mark.parametrize("row", ["pot life (days),1", "minutes_per_m2 (h/m2),1", "mixing,9 sec"])
def test_a_parameter_in_an_unknown_unit(tmp_path, row):
    ((day := folder(tmp_path)) / "parameters.csv").write_text(f"name,value\n{row}")
    with pytest.raises(InputError, match="the unit should be min"):
        read_instance(day)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("name,value\ninstance,Monday\nplanner,Al", "Monday"),
        ("Instance,Monday", "Monday"),
        ("Made by the planning office", "day"),
    ],
)
def test_an_about_table_with_no_format(tmp_path, text, name):
    ((day := folder(tmp_path)) / "about.csv").write_text(text)
    assert read_instance(day).name == name


def test_the_limit_on_rows_above_the_header_is_named(tmp_path):
    with pytest.raises(InputError, match="within the limit of 200 rows"):
        read_instance(folder(tmp_path, lambda rows: [["note"]] * 200 + rows))


@pytest.mark.parametrize("exported", ["1-Mar", "3月1日", "2026/3/1"])
def test_a_date_in_csv_is_matched_with_the_id_as_typed_in_a_list(tmp_path, exported):
    day = read_instance(folder(tmp_path, cells({"3": exported, "3, 4": "3-1, 4"})))
    assert day.tasks[4].after == (exported, "4")


def test_alike_workers_are_not_totals(tmp_path):
    """The third's level is both the count and the mean of those above."""
    rows = [WORKERS[0], *([f"Crew {n}", *"22222"] for n in (1, 2, 3))]
    assert len(read_instance(folder(tmp_path, on(WORKERS, lambda _: rows))).workers) == 3
