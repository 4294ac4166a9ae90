"""Which reader reads a file: the first in a table that recognises it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NoReturn, TypeVar

from ..day.clock import day_start_text
from ..day.origin import Origin
from ..errors import InputError, some
from ..instance import Instance
from ..schedule import Schedule
from . import native
from .disk import read_bytes
from .imopse import IMOPSE, is_imopse, read_imopse
from .instances.instance_sheets import folder_sheets, workbook_sheets
from .instances.parameters import DayStarts
from .instances.reader import instance_from_sheets
from .job_shops.documents import is_shop_document, read_shop_document
from .job_shops.text import TEXT_FORMATS, read_shop_text
from .schedules.edited_workbook import read_edited_workbook
from .schedules.schedule_table import HEADERS, read_single_table
from .schedules.terms import split_terms
from .syntax import is_json, parse_json
from .tables.csv_reader import CSV_SUFFIXES, csv_sheet
from .tables.encoding import check_encoding, decode
from .tables.xlsx_reader import is_workbook

T = TypeVar("T")

INSTANCE_FORMATS = (*TEXT_FORMATS, IMOPSE)


@dataclass(frozen=True)
class SourceFile:
    """A file or folder, and what the caller said about it. It is read and decoded at most once."""

    path: Path
    starts: DayStarts
    encoding: str | None = None
    format: str | None = None

    def __post_init__(self) -> None:
        check_encoding(self.encoding)
        if self.format is not None and self.format not in INSTANCE_FORMATS:
            raise InputError(
                f"unknown format {self.format!r:.60}; choose from {some(INSTANCE_FORMATS)}"
            )

    @cached_property
    def content(self) -> bytes:
        return read_bytes(self.path)

    @cached_property
    def text(self) -> str:
        return decode(self.content, str(self.path), self.encoding)

    def is_workbook(self) -> bool:
        return is_workbook(self.path, self.content)

    def is_json(self) -> bool:
        return is_json(self.text) or self.path.suffix.lower() == ".json"

    def read(self, readers: "Readers[T]") -> T:
        return next(read for recognises, read in readers if recognises(self))(self)


Readers = Sequence[tuple[Callable[[SourceFile], bool], Callable[[SourceFile], T]]]


def _instance_folder(file: SourceFile) -> Instance:
    sheets = folder_sheets(file.path, file.encoding)
    return instance_from_sheets(sheets, str(file.path), file.path.resolve().name, file.starts)


def _instance_workbook(file: SourceFile) -> Instance:
    sheets = workbook_sheets(file.path, file.content)
    return instance_from_sheets(sheets, str(file.path), file.path.stem, file.starts)


def _instance_json(file: SourceFile) -> Instance:
    if is_shop_document(data := parse_json(file.text, str(file.path))):
        return read_shop_document(data, file.path)
    return native.instance_from_document(data, str(file.path), file.path.stem)


def _refuse_lone_table(file: SourceFile) -> NoReturn:
    raise InputError(f"{file.path}: an instance in CSV is a folder with tasks.csv and workers.csv")


def _imopse_text(file: SourceFile) -> Instance:
    return read_imopse(file.text, file.path)


def _job_shop_text(file: SourceFile) -> Instance:
    return read_shop_text(file.text, file.path, file.format)


INSTANCE_READERS: Readers[Instance] = (
    (lambda file: file.path.is_dir(), _instance_folder),
    (SourceFile.is_workbook, _instance_workbook),
    # A job shop's text begins with a number, whatever the file is called.
    (lambda file: file.is_json() and not file.text.lstrip()[:1].isdigit(), _instance_json),
    (lambda file: file.path.suffix.lower() in CSV_SUFFIXES, _refuse_lone_table),
    (lambda file: file.format == IMOPSE or is_imopse(file.text, file.path), _imopse_text),
    (lambda file: True, _job_shop_text),
)


def _schedule_workbook(file: SourceFile) -> Schedule:
    return read_edited_workbook(file.path, file.content, file.starts.given)


def _schedule_json(file: SourceFile) -> Schedule:
    source = str(file.path)
    data, terms = split_terms(parse_json(file.text, source), source)
    origin = Origin(source, day_start=day_start_text(file.starts.given), terms=terms)
    return native.schedule_from_document(data, source)._read_from(origin)


def _schedule_csv(file: SourceFile) -> Schedule:
    sheet = csv_sheet(file.text, file.path, str(file.path), HEADERS)
    return read_single_table(sheet, file.starts.given)


SCHEDULE_READERS: Readers[Schedule] = (
    (SourceFile.is_workbook, _schedule_workbook),
    (SourceFile.is_json, _schedule_json),
    (lambda file: True, _schedule_csv),
)
