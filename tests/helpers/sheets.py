"""One small day as tables, and ways to save it with changes."""

import csv
import io

import openpyxl

from paintsched import Instance

TASKS = [
    ["id", "block", "type", "area", "difficulty", "paint", "pump", "after", "neighbors"],
    ["1", "B1", "pump", "", "", "", "", "", ""],
    ["2", "B1", "pre_spray", "79.1", "", "red", "", "", ""],
    ["3", "B1", "deck_hull", "1200.5", "1.25", "red", "1", "2", ""],
    ["4", "B1", "cabin", "144", "1.3", "blue", "1", "2", "3"],
    ["5", "B1", "touch_up", "57.1", "", "blue", "", "3, 4", ""],
]
WORKERS = [
    ["id", "pre_spray", "deck_hull", "cabin", "touch_up", "pump"],
    ["Ann", "2", "4", "", "1", ""],
    ["Bo", "", "", "5", "", "1"],
    ["Cy", "", "", "", "", "1"],
]


def expected(worker="Ann"):
    """The tables above, written out independently of any reader."""

    def task(name, kind, area, paint, **rest):
        return {"id": name, "block": "B1", "type": kind, "area": area, "paint": paint, **rest}

    return Instance(
        name="day",
        workers=[
            {"id": worker, "skills": {"pre_spray": 2, "deck_hull": 4, "touch_up": 1}},
            {"id": "Bo", "skills": {"cabin": 5, "pump": 1}},
            {"id": "Cy", "skills": {"pump": 1}},
        ],
        tasks=[
            {"id": "1", "block": "B1", "type": "pump"},
            task("2", "pre_spray", 79.1, "red"),
            task("3", "deck_hull", 1200.5, "red", difficulty=1.25, pump="1", after=["2"]),
            task("4", "cabin", 144, "blue", difficulty=1.3, pump="1", after=["2"], neighbors=["3"]),
            task("5", "touch_up", 57.1, "blue", after=["3", "4"]),
        ],
    )


def cells(changes):
    return lambda rows: [[changes.get(cell, cell) for cell in row] for row in rows]


def unchanged(rows):
    return rows


def folder(tmp_path, edit=unchanged, encoding="utf-8", prefix="", **dialect):
    (day := tmp_path / "day").mkdir()
    for name, rows in (("tasks", TASKS), ("workers", WORKERS)):
        text = io.StringIO()
        csv.writer(text, **dialect).writerows(edit(rows))
        (day / f"{name}.csv").write_bytes((prefix + text.getvalue()).encode(encoding))
    return day


def workbook(tmp_path, edit=unchanged, finish=lambda book: None):
    book = openpyxl.Workbook()
    for title, rows in (("Tasks ", TASKS), ("WORKERS", WORKERS)):
        sheet = book.create_sheet(title)
        for row in edit(rows):
            is_number = [cell.replace(".", "", 1).isdigit() for cell in row]
            sheet.append(
                [float(c) if n else c or None for c, n in zip(row, is_number, strict=True)]
            )
    finish(book)
    book.save(tmp_path / "day.xlsx")
    return tmp_path / "day.xlsx"
