"""The parts of an .xlsx file that all its sheets share: their list, the strings and the styles.

openpyxl's loader refuses a workbook for any part that departs from the schema, as the fills, fonts
and views of many programs do, and it knows only one of the standard's two namespaces. So the few
elements that bear on a cell's value are read here, by their local names, and all else is skipped.
"""

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

# Built-in formats of East Asian Excel, which openpyxl's table lacks.
_ASIAN_FORMATS = {
    **dict.fromkeys((27, 36, 50, 52, 57), 'yyyy"年"m"月"'),
    **dict.fromkeys((28, 29, 51, 53, 54, 56, 58), 'm"月"d"日"'),
    **dict.fromkeys((32, 33, 34, 35, 55), "h:mm"),
    30: "m-d-yy",
    31: 'yyyy"年"m"月"d"日"',
}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class CellStyle(NamedTuple):
    number_format: str = "General"
    is_struck: bool = False


class RichText(NamedTuple):
    text: str
    is_struck: bool


class SheetPart(NamedTuple):
    title: str
    part: str
    is_hidden: bool


class XlsxPackage:
    """An opened workbook.

    recalculates: the program that saved it asks for all formulas to be computed on opening.
    is_manual: its formulas are computed only on request.
    """

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.parts = {_part_name(name): name for name in archive.namelist()}
        main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        book, links = self._root(main), self._links(main)
        self.is_1904 = is_true(_attribute(book, "{*}workbookPr", "date1904"))
        self.recalculates = is_true(_attribute(book, "{*}calcPr", "fullCalcOnLoad"))
        self.is_manual = _attribute(book, "{*}calcPr", "calcMode") == "manual"
        self.sheets = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            attributes = {local_name(key): value for key, value in sheet.items()}
            kind, part = links.get(attributes.get("id", ""), ("", ""))
            if kind == "worksheet":
                is_hidden = attributes.get("state", "visible") != "visible"
                self.sheets.append(SheetPart(unescaped(attributes["name"]), part, is_hidden))
        shared = {"sharedStrings": "xl/sharedstrings.xml", "styles": "xl/styles.xml"}
        shared |= dict(links.values())
        self.strings = list(self._strings(shared["sharedStrings"]))
        self.styles = dict(enumerate(self._styles(shared["styles"])))

    def events(self, part: str) -> Iterator[tuple[str, str, Element]]:
        """`start` or `end`, the local name and the element, as the part is streamed."""
        with self._archive.open(self.parts[part]) as stream:
            for event, element in iterparse(stream, ("start", "end")):
                yield event, local_name(element.tag), element

    def _root(self, part: str) -> Element:
        with self._archive.open(self.parts[part]) as stream:
            return parse(stream).getroot()

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        if (listed := posixpath.join(folder, "_rels", f"{name}.rels")) not in self.parts:
            return {}
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                _part_name(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in self._root(listed)
        }

    def _strings(self, part: str) -> Iterator[RichText]:
        for event, name, element in self.events(part) if part in self.parts else ():
            if (event, name) == ("end", "si"):
                yield rich_text(element)
                element.clear()

    def _styles(self, part: str) -> Iterator[CellStyle]:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        if part not in self.parts:
            return
        styles = self._root(part)
        formats = {str(key): code for key, code in (BUILTIN_FORMATS | _ASIAN_FORMATS).items()}
        for own in styles.iterfind("{*}numFmts/{*}numFmt"):
            formats[own.get("numFmtId", "")] = own.get("formatCode", "")
        fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
        struck = {str(number) for number, font in fonts if _is_struck(font)}
        for style in styles.iterfind("{*}cellXfs/{*}xf"):
            number_format = formats.get(style.get("numFmtId", "0")) or "General"
            yield CellStyle(number_format, style.get("fontId", "0") in struck)


def rich_text(element: Element) -> RichText:
    """The runs of a string, without the phonetic guides that Japanese Excel adds."""
    runs = [element, *element.iterfind("{*}r")]
    text = "".join(run.findtext("{*}t") or "" for run in runs)
    return RichText(unescaped(text), any(map(_is_struck, element.iterfind("{*}r/{*}rPr"))))


def unescaped(text: str) -> str:
    """Workbooks spell a UTF-16 code unit that XML cannot hold as `_x000D_`."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def is_true(value: str | None) -> bool:
    return (value or "").lower() in ("1", "true")


def _attribute(parent: Element, child: str, name: str) -> str | None:
    return None if (found := parent.find(child)) is None else found.get(name)


def _is_struck(font: Element) -> bool:
    return any(is_true(strike.get("val", "1")) for strike in font.iterfind("{*}strike"))


def _part_name(name: str) -> str:
    """Part names ignore letter case, and some programs write them with backslashes."""
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()
