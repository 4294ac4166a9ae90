"""Wages, the deadline and the objective, as people type them."""

import pytest
from sheets import WORKERS, expected, folder, workbook

from paintsched import InputError, read_instance, write_instance
from paintsched.formats import with_objective


def with_columns(*columns):
    def edit(rows):
        if rows is not WORKERS:
            return rows
        return [[*row, *cells] for row, *cells in zip(rows, *columns, strict=True)]

    return edit


def wages(source):
    return [worker.wage for worker in read_instance(source).workers]


@pytest.mark.parametrize(
    "header",
    [
        *("wage", "Wages", "Hourly wage", "wage (€/h)", "Wage [EUR/hr]", "wage_per_hour"),
        *("Hourly rate", "Salary, $ per hour", "Labour cost/h", "€/h", "时薪", "工资(元/小時)"),
    ],
)
def test_headers(tmp_path, header, caplog):
    assert wages(folder(tmp_path, with_columns([header, "42.5", "0", ""]))) == [42.5, 0, None]
    assert ("per hour" in caplog.text) == (header in ("wage", "Wages"))


@pytest.mark.parametrize("save", [folder, workbook])
@pytest.mark.parametrize(
    "cell", ["42,50", "€42.50", "$42.50", "US$ 42.5", "42,50 €", "42.50 EUR/h", "42.5元/小时"]
)
def test_cells(tmp_path, save, cell):
    assert wages(save(tmp_path, with_columns(["wage", cell, "〃", "30,-"]))) == [42.5, 42.5, 30]


@pytest.mark.parametrize(
    "header",
    ["wage (€/day)", "Daily wage", "wage per month", "Salary", "Rate", "工资", "Overtime wage"],
)
def test_what_may_not_be_per_hour_stays_a_note(tmp_path, header, caplog):
    assert read_instance(folder(tmp_path, with_columns([header, "300", "1", "2"]))) == expected()
    assert "hourly wage" in caplog.text


@pytest.mark.parametrize("cell", ["grade B", "300 a day"])
def test_a_column_with_no_amount_stays_a_note(tmp_path, cell):
    assert read_instance(folder(tmp_path, with_columns(["wage", cell, cell, ""]))) == expected()


@pytest.mark.parametrize(("unit", "read"), [("€/h", [9, 8, 7]), ("(€/day)", [None] * 3)])
def test_a_row_of_units(tmp_path, unit, read):
    def edit(rows):
        header, *body = with_columns(["wage", "9", "8", "7"])(rows)
        return [header, [""] * 6 + [unit], *body] if rows is WORKERS else rows

    assert wages(folder(tmp_path, edit)) == read


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([["wage", "300/day", "1", "2"]], "row 2, column G .* per hour"),
        ([["wage", "1", "grade B", "2"]], "row 3, column G .* number"),
        ([["wage", "1", "2", "-3"]], "row 4, column G"),
        ([["wage", "€1", "$2", "3"]], "several currencies"),
        ([["wage", "1 EUR", "2 USD", "3"]], "several currencies"),
        ([["hourly wage", "1", "2", "3"], ["hourly cost", "4", "5", "6"]], "second column"),
    ],
)
def test_refusals(tmp_path, columns, message):
    with pytest.raises(InputError, match=message):
        read_instance(folder(tmp_path, with_columns(*columns)))


@pytest.mark.parametrize("skill", ["wage", "hourly wage"])
def test_a_skill_keeps_its_column(tmp_path, skill):
    def edit(rows):
        return [[skill if cell == "cabin" else cell for cell in row] for row in rows]

    bo = read_instance(folder(tmp_path, edit)).workers[1]
    assert (bo.skills[skill], bo.wage) == (5, None)


def with_parameters(tmp_path, *rows):
    day = folder(tmp_path, with_columns(["wage", "1", "2", "3"]))
    (day / "parameters.csv").write_text("\n".join(["name,value", *rows]), encoding="utf-8")
    return day


@pytest.mark.parametrize(
    ("start", "text", "minute"),
    [
        *(("07:30", text, 540) for text in ("16:30", "4:30 pm", "4:30", "1630", "540", "540 min")),
        ("07:30", "600", 600),
        ("07:30", "16", 510),
        ("22:00", "06:00", 480),
        (None, "1630", 1630),
    ],
)
def test_a_deadline_is_the_same_in_a_cell_and_as_an_argument(tmp_path, start, text, minute):
    day = read_instance(with_parameters(tmp_path, f"day_start,{start or ''}", f"Deadline,{text}"))
    assert day.parameters.deadline == minute
    assert with_objective(day, None, text).parameters.deadline == minute


def test_a_deadline_keeps_its_clock_time_under_another_day_start(tmp_path):
    day = read_instance(
        with_parameters(tmp_path, "day_start,07:30", "Shift end,16:30", "goal,Cost")
    )
    write_instance(day, tmp_path / "day.xlsx")
    parameters = read_instance(tmp_path / "day.xlsx", day_start="08:00").parameters
    assert (parameters.deadline, parameters.objective) == (510, "cost")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["deadline,16:30"], "--day-start"),
        (["day_start,07:30", "deadline,06:00"], r"row 3.* 06:00 \+1"),
        (["deadline (h),9"], "row 2.* min"),
        (["deadline,-5"], "row 2"),
        (["objective,cheap"], "row 2.* makespan, cost or both"),
    ],
)
def test_bad_parameters(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_instance(with_parameters(tmp_path, *rows))
