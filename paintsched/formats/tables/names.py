"""Names in cells, alone and in lists.

Reading tidies what people type. A name that tidying would change is written as a JSON string, in
double quotes, which is always taken literally. So any name survives a round trip.
"""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache

from .cells import StoredValue, month_and_day

DASHES = frozenset("-–−/\u2014\uff0d")
BLANK_WORDS = frozenset(("n/a", "na", "nan", "null", "none", "无"))
TOTAL_LABEL = re.compile(
    r"((grand|sub)[ -]?)?totals?( \(.*\))?:?|(head ?)?count:?|average:?|summe|gesamt|Σ|합계|итого"
    r"|(number|no\.?) of \w+:?|([合总總小共][计計]|[总總]?人[数數]|[总總][数數]|平均值?)[:\uff1a]?",
    re.IGNORECASE,
)
# With these in its label, a row is one of totals only if its numbers agree.
TOTAL_WORD = re.compile(
    r"totals?\b|[合总總小共][计計]|[汇匯][总總]|人[数數]|平均|^(\b(sum|count|mean|avg|average|number|all"
    r"|of|workers|crew|staff|skilled|qualified|available|coverage|levels|area|suma)\b[ :]*)+$",
    re.IGNORECASE,
)
_DITTO = re.compile(
    r"[-–\u2014 ]*([\"'〃″“”„»\u2018\u2019\u2032\uff02]{1,2}|,,|//|\|\||[↑^々仝])[-–\u2014 ]*"
    r"|(ditto|dito|dto|idem|ibid|same|(same |see )?(as )?above)\.?|do\.|同[上前]?|如上|상동",
    re.IGNORECASE,
)

# Chinese text has its own semicolon and commas.
_SEMICOLONS, _COMMAS = ";\uff1b", ",\uff0c\u3001"
SEPARATORS = f"\n{_SEMICOLONS}{_COMMAS}"
_LOOSE_SEPARATORS = re.compile(rf"(?:\band\b|[\s/|+&{SEPARATORS}])+")
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_INTEGER_WITH_DECIMALS = re.compile(r"(-?[0-9]+)[.,]00?")
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
# Workbooks spell control characters as _x000D_, so text of that shape would not come back.
_XML_ESCAPE = re.compile(r"x(?=[0-9A-Fa-f]{4}_)")
_SPACING = re.compile(r"[\s_\-\u2010-\u2015/&\u200b\ufeff]+")


@lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """What all spellings of a word share: `touchup` for `Touch-up` and for `touch_up`."""
    plain = unicodedata.normalize("NFKC", word).casefold()
    return _SPACING.sub(_gap, plain).replace("neighbour", "neighbor") or plain


def _gap(spacing: re.Match[str]) -> str:
    """Between digits, spacing matters: `1-12` is not `11-2`."""
    text, (start, end) = spacing.string, spacing.span()
    return "_" if text[start - 1 : start].isdigit() and text[end : end + 1].isdigit() else ""


def is_blank(cell: str) -> bool:
    return not cell or cell in DASHES or cell.lower() in BLANK_WORDS


def is_ditto(cell: str) -> bool:
    return len(cell) < 20 and cell != quoted("") and bool(_DITTO.fullmatch(cell))


def read_name(cell: str) -> str:
    if isinstance(cell, StoredValue):
        cell = cell.shown
    if re.fullmatch(_QUOTED, cell):
        with suppress(ValueError):
            literal: str = json.loads(cell)
            return literal.encode().decode()
    if _SPREADSHEET_ERROR.fullmatch(cell):
        raise ValueError(f"holds the spreadsheet error {cell}")
    if match := _INTEGER_WITH_DECIMALS.fullmatch(cell) or _FORCED_TEXT.fullmatch(cell):
        return match[1]
    return unicodedata.normalize("NFC", cell.strip("\u200b\ufeff"))


class KnownNames:
    """The ids that other cells refer to, also where a spreadsheet changed one side's form."""

    def __init__(self, cells: Mapping[str, str]) -> None:
        self.names = set(cells)
        self._by_form: dict[str, set[str]] = {}
        for name, cell in cells.items():
            for form in _forms(cell):
                self._by_form.setdefault(form, set()).add(name)

    def match(self, name: str, cell: str | None = None) -> str:
        """The id `0012` for `12`, if no other id could be meant; else the name itself."""
        if name in self.names:
            return name
        meant = self._by_form.get(_forms(cell or name)[0], set())
        return next(iter(meant)) if len(meant) == 1 else name

    def read(self, cell: str) -> str:
        return self.match(read_name(cell), cell)

    def read_list(self, cell: str) -> list[str]:
        """A list, split so that its items are known: an id may itself hold a comma."""
        readings = [[self.read(cell)]]
        if isinstance(cell, StoredValue):
            return readings[0]
        if cell[0] + cell[-1] == "[]":
            cell = cell[1:-1]
        for separators in ("\n", f"\n{_SEMICOLONS}", SEPARATORS):
            readings.append([self.read(item) for item in split(cell, separators)])
        valid = [names for names in readings if self.names.issuperset(names)]
        if any(names != valid[0] for names in valid):
            raise ValueError(
                f"{cell!r:.60} is ambiguous: it splits into known ids in more than one way; "
                "put each id in double quotes"
            )
        if valid:
            return valid[0]
        words = [self.read(word) for word in _LOOSE_SEPARATORS.split(cell) if word]
        return words if words and self.names.issuperset(words) else readings[-1]


def _forms(cell: str) -> list[str]:
    """A number without its leading zeros; a date also as it may have been typed."""
    if date := month_and_day(cell):
        return [cell, *(f"{a}{mark}{b}" for a, b in (date, date[::-1]) for mark in "-/")]
    return [cell.lstrip("0") or cell if cell.isdigit() else cell]


def split(cell: str, separators: str = SEPARATORS) -> list[str]:
    """The items of a list. Separators count only outside a quoted name."""
    items = re.findall(rf"\s*+(?:{_QUOTED})?[^{separators}]*", cell)
    return [item.strip() for item in items if item.strip()]


def name_cell(name: str) -> str:
    """The cell that `read_name` reads as `name`."""
    doubtful = is_blank(name) or name != name.strip() or name[0] in "#[{"
    doubtful |= is_ditto(name) or bool(TOTAL_LABEL.fullmatch(name) or TOTAL_WORD.search(name))
    if doubtful or escaped(name) != name or read_name(name) != name:
        return quoted(name)
    return name


def item_cells(names: Iterable[str]) -> dict[str, str]:
    """How to write each name in a list: all in quotes, if one of them would confuse the split."""
    names = list(names)
    confusing = any(re.search(rf'^"|[{SEPARATORS}]', name) for name in names)
    return {name: quoted(name) if confusing else name_cell(name) for name in names}


def quoted(value: object) -> str:
    """`value` as JSON that any cell can hold."""
    return escaped(json.dumps(value, ensure_ascii=False))


def escaped(text: str) -> str:
    def safe(letter: str) -> bool:
        return letter.isprintable() or unicodedata.category(letter) == "Zs"

    if not text.isprintable():
        text = "".join(letter if safe(letter) else json.dumps(letter)[1:-1] for letter in text)
    return _XML_ESCAPE.sub(r"\\u0078", text)
