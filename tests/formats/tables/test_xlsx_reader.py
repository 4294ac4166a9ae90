"""Workbooks as other programs write them give the right values, or a clear refusal."""

import io
import re
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH
from sheets import expected, workbook
from support import ROOT

from paintsched import InputError, read_instance
from paintsched.formats.tables.xlsx_reader import read_workbook

SHEET, STYLES, BOOK = "xl/worksheets/sheet2.xml", "xl/styles.xml", "xl/workbook.xml"
AREA = r'<c r="D3".*?</c>'


def unpacked(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    return unpacked(workbook(tmp_path_factory.mktemp("parts")))


@pytest.fixture
def read(parts, tmp_path):
    """Read the small day after some edits to its parts."""

    def read(*edits):
        changed = parts
        for edit in edits:
            before, changed = changed, edit(changed)
            assert changed != before
        with zipfile.ZipFile(path := tmp_path / "day.xlsx", "w") as archive:
            for name, xml in changed.items():
                archive.writestr(name, xml)
        return read_instance(path)

    return read


def replacing(where, old, new):
    return lambda parts: {
        name: re.sub(old, new, xml) if where in name else xml for name, xml in parts.items()
    }


def renaming(rename):
    return lambda parts: {new: xml for name, xml in parts.items() if (new := rename(name))}


def shared_strings(parts):
    strings = []

    def share(found):
        strings.append(f"<si>{found[1]}</si>")
        return f't="s"><v>{len(strings) - 1}</v>'

    parts = replacing("sheet", r't="inlineStr"><is>(.*?)</is>', share)(parts)
    return parts | {"xl/SharedStrings.xml": f"<sst>{''.join(strings)}</sst>"}


def area(cell):
    return replacing(SHEET, AREA, f'<c r="D3"{cell}</c>')


COMPUTED = replacing(BOOK, ' fullCalcOnLoad="1"', "")
STRICT = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
QUIRKS = {
    "strict": replacing("", STRICT, r"purl.oclc.org/ooxml/\1/"),
    "prefixed names": lambda parts: replacing(SHEET, "xmlns=", "xmlns:x=")(
        replacing(SHEET, r"<(/?)(?=\w)", r"<\1x:")(parts)
    ),
    "shared strings under another name": shared_strings,
    "no fonts": replacing(STYLES, r"<fonts.*</fonts>", ""),
    "an empty fill": replacing(STYLES, r"<fill>.*?</fill>", "<fill/>"),
    "a font family out of range": replacing(STYLES, r'family val="\d+"', 'family val="34"'),
    "a colour with a hash": replacing(STYLES, r'<color theme="1"', '<color rgb="#000"'),
    "unknown attributes": replacing("", r"<(xf|workbookView|sheetView) ", r'<\1 xxid="1" '),
    "no styles": renaming(lambda name: name != STYLES and name),
    "a style that does not exist": area(' s="99"><v>79.1</v>'),
    "backslashes": renaming(lambda name: name.replace("/", "\\")),
    "relative targets": replacing("workbook.xml.rels", 'Target="/xl/', 'Target="./'),
    "rows that state no place": replacing(SHEET, r'<row r="\d+"', "<row"),
    "cells that state no place": replacing(SHEET, r' r="[A-Z]1"', ""),
    "rows out of order": replacing(SHEET, r'(<row r="2".*?</row>)(<row.*?</row>)', r"\2\1"),
    "a wrong size": replacing(SHEET, r'dimension ref="[\w:]+"', 'dimension ref="A1"'),
    "no date of creation": replacing("core", r"\d{4}-\d\d-\d\dT", "today"),
    "an exponent": area("><v>7.9099999999999994E1</v>"),
    "a number as a formula's text": area(' t="str"><f>A1</f><v>79.1</v>'),
    "a computed formula": area("><f>70+9.1</f><v>79.1</v>"),
    "empty values": replacing(SHEET, r'(<c r="F3")', r'<c r="E3"><v/></c>\1'),
    "runs and phonetic guides": replacing(
        SHEET, "<t>blue</t>", "<r><t>bl</t></r><r><t>ue</t></r><rPh><t>ao</t></rPh>"
    ),
    "escapes": replacing(SHEET, "3, 4", "3_x000D__x000A_4"),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_the_same_day(read, caplog, quirk):
    assert read(QUIRKS[quirk]) == expected()
    assert "formula" not in caplog.text


@pytest.mark.parametrize(
    "edits",
    [
        [area("><f>70+9.1</f><v>0</v>")],
        [area(' t="str"><f>70+9.1</f><v></v>')],
        [area("><f>70+9.1</f>"), COMPUTED],
    ],
)
def test_a_formula_that_was_never_computed_is_refused(read, edits):
    with pytest.raises(InputError, match=r"row 3, column D \(area\): is a formula with no saved"):
        read(*edits)


def test_formulas_that_may_not_have_been_computed_draw_a_notice(read, caplog):
    assert read(area("><f>70+9.1</f><v>0.0</v>"), COMPUTED).tasks[1].area == 0
    assert "formulas are read as 0, as saved: D3" in caplog.text
    read(QUIRKS["a computed formula"], replacing(BOOK, "<calcPr", '<calcPr calcMode="manual"'))
    assert "calculation is manual" in caplog.text


def test_a_part_of_a_list_that_is_struck_out_draws_a_notice(read, caplog):
    runs = "<r><t>3, </t></r><r><rPr><strike/></rPr><t>4</t></r>"
    assert read(replacing(SHEET, "<t>3, 4</t>", runs)) == expected()
    assert "struck-out text still counts, until deleted: row 6" in caplog.text


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (renaming(lambda name: name != SHEET and name), f"lacks the part '{SHEET}'"),
        (area(' t="s"><v>-1</v>'), "refers to text that the file does not hold"),
        (area(' t="e"><v>#DIV/0!</v>'), "got '#DIV/0!'"),
    ],
)
def test_what_is_damaged_is_refused(read, edit, words):
    with pytest.raises(InputError, match=words):
        read(edit)


@pytest.mark.parametrize("is_iso", [False, True])
@pytest.mark.parametrize("is_1904", [False, True])
def test_times_in_either_date_system(tmp_path, is_1904, is_iso):
    cells = [
        (time(8, 30), "h:mm AM/PM", "08:30"),
        (timedelta(hours=25.5), "[h]:mm", "25:30"),
        (25.5 / 24, "h:mm", "25:30"),
        (8.5 / 24 - 1e-9, "yyyy-mm-dd hh:mm", "08:30"),
        (datetime(2026, 3, 2, 8, 30), "h:mm", "2026-03-02 08:30:00"),
        (datetime(2026, 3, 2), "d-mmm", "2026-03-02"),
    ]
    book = openpyxl.Workbook(iso_dates=is_iso)
    book.epoch = MAC_EPOCH if is_1904 else book.epoch
    for column, (value, number_format, _) in enumerate(cells, 1):
        book.active.cell(1, column, value).number_format = number_format
    book.save(content := io.BytesIO())
    (sheet,) = read_workbook(tmp_path, content.getvalue())
    assert sheet.rows == [[text for *_, text in cells]]


def test_no_private_name_of_openpyxl_is_used():
    """Only our own objects may be asked for a name that starts with an underscore."""
    for name in ("xlsx_reader", "xlsx_package", "xlsx_writer", "cells"):
        source = (ROOT / "paintsched" / "formats" / "tables" / f"{name}.py").read_text("utf-8")
        assert not re.findall(r"(?<!self)\._[a-z]\w*|from openpyxl.* import .*\b_\w+", source)
