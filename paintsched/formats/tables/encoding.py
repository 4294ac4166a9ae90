"""Choosing the encoding of a text file: a byte-order mark, UTF-8, or a Windows code page."""

import codecs
import logging
import re
from collections.abc import Callable, Iterable
from functools import partial
from statistics import fmean

from ...errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Text that was copied from a Markdown page.
_CODE_FENCE = re.compile(r"```\w*(\n.*\n)```\s*", re.DOTALL)
_ADVICE = "give --encoding, or save the file as UTF-8"
# No code page uses a byte below 0x30 inside a character, so these never cut one in two.
_WORD_BYTES = re.compile(rb"[^\x00-\x2f;]+")
_SAMPLE_BYTES, _SAMPLE_WORDS, _ENOUGH_WORDS = 1_000_000, 300, 10
_SIGNS = re.compile(
    r"m[²³]|\d[ºª]|£(?=\d)|(?<![^\x00-\x7f])[\xa0–\u2014\u2018“”„«»…€°×µ·№§½®™±]|(?<=\w)[\u2019”»]"
)
_IN_LATIN_WORD = re.compile(r"(?<=[a-z])[^\x00-\x7f](?=[\x00-\x7f]|$)|\b[^\x00-\x7f](?=[a-z])")
_CJK_SIGNS = re.compile(r"[\u3000-\u3011\uff01-\uff5e℃㎡№×·]")
# The accented letters of one language after another.
_WESTERN = "äöüßé àâçéèêëîïôùû áéíñóúü ãõáàâçéêíóôú åäöæøé àèéìòù šžáéí"
_CENTRAL_EUROPEAN = "ąćęłńóśźż áäčďéěíľňóôřšťúůýž áéíóöőúüű äöüß čćđšž ăâîşţ"
_TURKISH = "çğ\u0131öşü"

_log = logging.getLogger(__name__)


def decode(
    content: bytes, source: str, encoding: str | None = None, siblings: Iterable[bytes] = ()
) -> str:
    """The text of a file, with every line end as a line feed.

    `encoding` applies only to a file that is not evidently Unicode, so that one option can serve
    all inputs of a command. Without it, the code page is guessed from this file and its
    `siblings`, and the user is shown the guess.
    """
    check_encoding(encoding)
    chosen = _unicode_encoding(content) or encoding or _guess_code_page(content, source, siblings)
    try:
        text = content.decode(chosen or "utf-8")
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"is not {chosen} text" if chosen else "is not text in one known encoding"
        raise InputError(f"{source}: line {line}: {cause}; {_ADVICE}") from None
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{source}: is not a text file")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    fenced = _CODE_FENCE.fullmatch(text)
    return fenced[1] if fenced else text


def check_encoding(encoding: str | None) -> None:
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        known = ", ".join(_CODE_PAGES)
        raise InputError(f"unknown encoding {encoding!r:.60}; usual ones are {known}") from None


def _unicode_encoding(content: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return name
    # Every other byte of UTF-16 is zero wherever the text is ASCII.
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if abs(even - odd) > len(content[:400]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if _decodes(content, "utf-8") else None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _guess_code_page(content: bytes, source: str, siblings: Iterable[bytes]) -> str | None:
    """The usual code page in which most words are ordinary writing.

    charset-normalizer settles ties in longer texts, and detects the rarer code pages. It cannot
    decide alone, as it rates most code pages alike when a file has just a few names beyond ASCII.
    """
    from charset_normalizer import from_bytes

    if b"\0" in content.rstrip(b"\0") or _is_damaged_utf8(content[:_SAMPLE_BYTES]):
        return None
    own = _words(content)
    others = [word for other in siblings if not _unicode_encoding(other) for word in _words(other)]
    sample = b" ".join(dict.fromkeys(own + others))
    scores = {
        name: round(rate(sample.decode(name, "replace")), 3)
        for name, rate in _CODE_PAGES.items()
        if _decodes(content, name)
    }
    top = max(scores.values(), default=0)
    tied = [name for name in scores if scores[name] == top >= 0.5]
    if tied:
        matches = from_bytes(sample, cp_isolation=tied) if len(own) >= _ENOUGH_WORDS else ()
        clean = {name for match in matches for name in match.could_be_from_charset}
        best = min(tied, key=lambda name: name not in clean)
    elif (match := from_bytes(sample).best()) and match.coherence >= 0.5:
        tied = [best := match.encoding]
    else:
        return None
    example = max(own, key=lambda word: len({word.decode(name, "replace") for name in tied}))
    shown = {name: example.decode(name, "replace") for name in tied}
    alternatives = [
        f"{name} gives {text!r:.40}" for name, text in shown.items() if text != shown[best]
    ]
    hint = f" ({', '.join(alternatives)})" if alternatives else ""
    _log.warning(f"{source}: read as {best}; if {shown[best]!r:.40} looks wrong{hint}, {_ADVICE}")
    return best


def _words(content: bytes) -> list[bytes]:
    """The first distinct words that go beyond ASCII."""
    lines = b"\n".join(line for line in content.splitlines() if not line.isascii())
    words = dict.fromkeys(_WORD_BYTES.findall(lines[:_SAMPLE_BYTES]))
    return [word[:200] for word in words if not word.isascii()][:_SAMPLE_WORDS] or [b"\xff"]


def _is_damaged_utf8(content: bytes) -> bool:
    """Whether most lines beyond ASCII are UTF-8, which a code page would garble."""
    lines = [line for line in content.splitlines() if not line.isascii()]
    valid = sum(_decodes(line, "utf-8") for line in lines)
    return valid >= 2 and 2 * valid > len(lines)


def _alphabetic(rate_word: Callable[[str], float], text: str) -> float:
    """The mean rating of the words. A sign that is rare in text counts as a bad word."""
    parts = re.findall(r"[^\W\d_²³¹¼½¾]+|[^\x00-\x7f]", _SIGNS.sub(" ", text))
    return fmean([rate_word(part) for part in parts if not part.isascii()] or [1])


def _latin(alphabets: str, word: str) -> float:
    """A word has plain letters too, usual capitals, and the accents of one language."""
    accents = set(word.replace("İ", "i").replace("œu", "ou").lower()) - set(map(chr, range(128)))
    if not word.isalpha() or not _has_usual_case(word):
        return 0
    if not re.search("[A-Za-z]", word):
        return 0.2 if len(word) > 1 else 1 if word in "àéè" else 0.6
    return 1 if any(accents <= set(alphabet) for alphabet in alphabets.split()) else 0.6


def _cyrillic(word: str) -> float:
    if not re.fullmatch("[\u0401\u0404\u0406\u0407\u0410-\u044f\u0451\u0454\u0456\u0457]+", word):
        return 0
    return _has_usual_case(word) * (0.8 if word.isupper() or len(word) < 3 else 1)


def _has_usual_case(word: str) -> bool:
    return word.isupper() or not any(c.isupper() and not c.isascii() for c in word[1:])


def _east_asian(rate_character: Callable[[str], float], text: str) -> float:
    """The mean rating of the characters. One inside a Latin word is really an accented letter."""
    ratings = {c: 1 if _CJK_SIGNS.match(c) else rate_character(c) for c in text if not c.isascii()}
    for inside in _IN_LATIN_WORD.findall(text):
        ratings[inside] /= 2
    return fmean(ratings.values())


def _is_coded(character: str, encoding: str, first: int, last: int) -> bool:
    """National standards put their everyday characters into one range of codes."""
    return first <= int.from_bytes(character.encode(encoding, "ignore")) <= last


def _rare(character: str) -> float:
    return 0.5 if "\u4e00" <= character <= "\u9fff" else 0


def _simplified(character: str) -> float:
    if _is_coded(character, "gb2312", 0xB0A1, 0xD7F9):
        return 1
    return 0.8 if _traditional(character) == 1 else _rare(character)


def _traditional(character: str) -> float:
    return 1 if _is_coded(character, "big5", 0xA440, 0xC67E) else _rare(character)


def _japanese(character: str) -> float:
    is_kana = "\u3041" <= character <= "\u30fc"
    return 1 if is_kana or _is_coded(character, "cp932", 0x889F, 0x9872) else _rare(character)


def _korean(character: str) -> float:
    """Most syllables have no doubled first consonant, and one of seven endings."""
    if not _is_coded(character, "euc_kr", 0xB0A1, 0xC8FE):
        return 0
    initial, final = (ord(character) - 0xAC00) // 588, (ord(character) - 0xAC00) % 28
    return 1 if initial not in (1, 4, 8, 10, 13) and final in (0, 1, 4, 8, 16, 17, 21) else 0.7


def _rate_korean(text: str) -> float:
    """All Korean is also everyday Chinese in GBK, so one or two syllables prove nothing."""
    syllables = len({character for character in text if not character.isascii()})
    return _east_asian(_korean, text) + min(syllables - 2.5, 5) / 40


# Each rates a text from 0 (garbled) to about 1 (all ordinary). Among equals, the first is taken.
_CODE_PAGES: dict[str, Callable[[str], float]] = {
    "cp1252": partial(_alphabetic, partial(_latin, _WESTERN)),
    "cp1250": partial(_alphabetic, partial(_latin, _CENTRAL_EUROPEAN)),
    "cp1254": partial(_alphabetic, partial(_latin, _TURKISH)),
    "cp1251": partial(_alphabetic, _cyrillic),
    "gb18030": partial(_east_asian, _simplified),
    "cp950": partial(_east_asian, _traditional),
    "cp932": partial(_east_asian, _japanese),
    "cp949": _rate_korean,
}
