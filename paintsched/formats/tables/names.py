"""Names in cells, alone and in lists.

Reading tidies what people type. A name that tidying would change is written as a JSON string, in
double quotes, which is always taken literally. So any name survives a round trip.
"""

import json
import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache

DASHES = frozenset("-–−/\u2014\uff0d")
BLANK_WORDS = frozenset(("n/a", "na", "nan", "null", "none", "无"))
TOTAL_WORDS = frozenset(("total", "totals", "total:", "合计", "总计"))

# Chinese text has its own semicolon and commas.
_SEMICOLONS, _COMMAS = ";\uff1b", ",\uff0c\u3001"
SEPARATORS = f"\n{_SEMICOLONS}{_COMMAS}"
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


def read_name(cell: str) -> str:
    if re.fullmatch(_QUOTED, cell):
        with suppress(ValueError):
            literal: str = json.loads(cell)
            return literal.encode().decode()
    if _SPREADSHEET_ERROR.fullmatch(cell):
        raise ValueError(f"holds the spreadsheet error {cell}")
    if match := _INTEGER_WITH_DECIMALS.fullmatch(cell) or _FORCED_TEXT.fullmatch(cell):
        return match[1]
    return unicodedata.normalize("NFC", cell.strip("\u200b\ufeff"))


def read_names(cell: str, known: Collection[str]) -> list[str]:
    """A list, split so that its items are `known`: an id may itself hold a comma."""
    readings = [[read_name(cell)]]
    if cell[0] + cell[-1] == "[]":
        cell = cell[1:-1]
    for separators in ("\n", f"\n{_SEMICOLONS}", SEPARATORS):
        readings.append([read_name(item) for item in split(cell, separators)])
    valid = [names for names in readings if all(name in known for name in names)]
    if any(names != valid[0] for names in valid):
        raise ValueError(
            f"{cell!r:.60} is ambiguous: it splits into known ids in more than one way; "
            "put each id in double quotes"
        )
    return valid[0] if valid else readings[-1]


def split(cell: str, separators: str = SEPARATORS) -> list[str]:
    """The items of a list. Separators count only outside a quoted name."""
    items = re.findall(rf"\s*+(?:{_QUOTED})?[^{separators}]*", cell)
    return [item.strip() for item in items if item.strip()]


def name_cell(name: str) -> str:
    """The cell that `read_name` reads as `name`."""
    doubtful = is_blank(name) or name != name.strip() or name[0] in "#[{"
    doubtful |= name.lower() in TOTAL_WORDS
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
