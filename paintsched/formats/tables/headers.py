"""Which header stands for which column, whatever its wording, language or unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache

from .names import fold
from .numerals import Quantity, unit_of

_LONGEST = 250
_BRACKETED = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_BEFORE_UNIT = re.compile(r"\s+in\s+|[\s,/_:]+|(?=%)|(?<=[\u4e00-\u9fff])(?=[a-z])", re.IGNORECASE)
_CHINESE = re.compile(r"[\u4e00-\u9fff]+")
_NOTES = re.compile(r"#|(notes?|remarks?|comments?|description)\b|备注|说明")
_SIMPLIFIED = str.maketrans(
    "務編號類別種積難係數塗顏緊後續鄰員時間開結調參稱區業項碼賴幫噴預補艙線築級齡適壽遲實於關單備註說長氣車體與衝優總計",
    "务编号类别种积难系数涂颜紧后续邻员时间开结调参称区业项码赖帮喷预补舱线筑级龄适寿迟实于关单备注说长气车体与冲优总计",
)


@dataclass(frozen=True)
class ColumnSpec:
    """A column to look for.

    Its `names` are the headers that stand for it, the best first. An unknown header that has
    `hints`, a regular expression, might too. A column of lists may be spread over several.
    """

    names: Sequence[str]
    quantity: Quantity | None = None
    hints: str | None = None
    is_list: bool = False

    @cached_property
    def ranks(self) -> list[dict[str, int]]:
        """The best rank of each spelling among the names, for each tier of `_spellings`."""
        numbered = list(enumerate(self.names))[::-1]
        exact, rough = ({spelt(name): n for n, name in numbered} for spelt in (fold, loose))
        return [exact, rough, rough] if self.is_list else [exact, rough]


ColumnSpecs = Mapping[str, ColumnSpec]


def names(text: str) -> list[str]:
    return text.split(", ")


def simplified(text: str) -> str:
    """The text in lower case and plain forms, with traditional Chinese simplified."""
    return unicodedata.normalize("NFKC", text[:_LONGEST]).casefold().translate(_SIMPLIFIED)


@lru_cache(maxsize=4096)
def loose(name: str) -> str:
    """`taskno` for `Task No.`, and `predecessor` for `Predecessors*`."""
    return re.sub(r"[.:*?'°]", "", fold(simplified(name))).removesuffix("s") or name


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """The name and the remark, such as `Area` and `m2` for `Area (m²)` or `Area in m²`."""
    text = unicodedata.normalize("NFKC", header[:_LONGEST])
    if remarks := _BRACKETED.findall(text):
        return _BRACKETED.sub("", text).strip(), next(filter(unit_of, remarks), remarks[0])
    for gap in _BEFORE_UNIT.finditer(text, 1):
        if unit_of(text[gap.end() :]):
            return text[: gap.start()], text[gap.end() :]
    return text, ""


def match_headers(headers: Sequence[str], wanted: ColumnSpecs) -> dict[str, list[int]]:
    """The positions of the headers for each key that has any.

    Better names choose first, and exact spellings before others. A key has several positions if
    its header is repeated, or if it is a list.
    """
    positions: tuple[dict[str, list[int]], ...] = ({}, {}, {})
    for position, header in enumerate(headers):
        for index, spellings in zip(positions, _spellings(header), strict=False):
            for spelling in spellings:
                index.setdefault(spelling, []).append(position)
    claims = [
        (ranks[spelling], tier, key, spelling)
        for key, spec in wanted.items()
        for tier, ranks in enumerate(spec.ranks)
        for spelling in ranks.keys() & positions[tier].keys()
    ]
    found: dict[str, list[int]] = {}
    taken: set[int] = set()
    for _, tier, key, spelling in sorted(claims, key=lambda claim: claim[:2]):
        free = [n for n in positions[tier].get(spelling, ()) if n not in taken]
        if tier and wanted[key].quantity is None:  # `Paint (kg)` does not name the paint.
            free = [n for n in free if not unit_of(split_header(headers[n])[1])]
        if free and (key not in found or wanted[key].is_list):
            found.setdefault(key, []).extend(free)
            taken.update(free)
    return found


@lru_cache(maxsize=4096)
def _spellings(header: str) -> tuple[set[str], ...]:
    """As written; without its remark, or in one of its two languages; and without its number."""
    if not header:
        return ()
    name = split_header(header)[0]
    parts = {name}
    if (chinese := "".join(_CHINESE.findall(name))) and len(name) > len(chinese) + 1:
        parts |= {chinese, _CHINESE.sub("", name)}
    return {fold(header)}, set(map(loose, parts)), {loose(name.rstrip("0123456789"))}


def header_unit(spec: ColumnSpec, header: str) -> str | None:
    """The unit that a header of this column states. Raises ValueError for a wrong one."""
    if spec.quantity is None or fold(header) in spec.ranks[0]:
        return None
    unit = unit_of(remark := split_header(header)[1])
    if unit in spec.quantity.units:
        return unit
    is_translation = loose(remark) in spec.ranks[1]
    if unit or (spec.quantity.strict and any(map(str.isalnum, remark)) and not is_translation):
        raise ValueError(spec.quantity.advice)
    return None


def is_for_notes(header: str) -> bool:
    return bool(_NOTES.match(simplified(header)))


def resembled_key(header: str, wanted: ColumnSpecs) -> str | None:
    """The key that an unknown header may have been meant for."""
    name, remark = split_header(header)
    keys = {fold(key): key for key in wanted}
    if close := get_close_matches(fold(header[:100]), keys, n=1, cutoff=0.8):
        return keys[close[0]]
    for key, spec in wanted.items():
        if spec.hints and (spec.quantity or not unit_of(remark)):
            misspelt = get_close_matches(loose(name), spec.ranks[1], n=1, cutoff=0.85)
            if misspelt or re.search(spec.hints, simplified(header).replace("_", " ")):
                return key
    return None
