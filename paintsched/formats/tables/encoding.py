"""Bytes to text, in the encodings that editors and spreadsheets save."""

import codecs
import logging
import re

from ...errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_WORD_BEYOND_ASCII = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f]\w{0,20}")
_SAMPLE = 100_000

_log = logging.getLogger(__name__)


def decode(content: bytes, source: str) -> str:
    """The text of a file. A code page can only be guessed, so the user is shown the guess."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(content) or "utf-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        guess = None if marked or encoding != "utf-8" else _from_code_page(content, source)
        if guess is None:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source}: line {line}: is not text in one known encoding; save the file as UTF-8"
            ) from None
        text = guess
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{source}: is not a text file")
    return text


def _unmarked_utf16(content: bytes) -> str | None:
    """Every other byte of UTF-16 is zero wherever the text is ASCII."""
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if abs(even - odd) <= len(content[:400]) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _from_code_page(content: bytes, source: str) -> str | None:
    if b"\0" in content[:_SAMPLE] or _is_damaged_utf8(content[:_SAMPLE]):
        return None
    readings = []
    for name, codec, likeness in (
        ("Windows-1252", "cp1252", _western),
        ("GBK", "gb18030", _chinese),
    ):
        try:
            text = content.decode(codec)
        except UnicodeDecodeError:
            continue
        # The sample starts where the encodings begin to differ.
        first = _BEYOND_ASCII.search(text)
        sample = text[max(0, first.start() - 20) if first else 0 :][:_SAMPLE]
        runs = [likeness(run) for run in _BEYOND_ASCII.finditer(sample)]
        readings.append((sum(runs) / len(runs), name, text, _WORD_BEYOND_ASCII.findall(sample)[0]))
    if not readings:
        return None
    share, name, text, example = max(readings, key=lambda reading: reading[0])
    if share < 0.5:
        return None
    _log.warning(f"{source}: read as {name}; if {example!r} looks wrong, save the file as UTF-8")
    return text


def _is_damaged_utf8(content: bytes) -> bool:
    """Whether most lines beyond ASCII are UTF-8, which a code page would garble."""
    lines = [line for line in content.splitlines() if not line.isascii()]
    valid = sum("\ufffd" not in line.decode(errors="replace") for line in lines)
    return valid >= 2 and 2 * valid > len(lines)


def _western(run: re.Match[str]) -> float:
    """Accents and signs come singly, or as two letters within a word."""
    text = run[0].replace("\xa0", "")
    return len(text) <= 1 or (len(text) <= 3 and text.isalpha() and _touches_lower_case(run))


def _chinese(run: re.Match[str]) -> float:
    """Most Chinese is within GB 2312, and stands apart from Latin words."""
    common = len(run[0].encode("gb2312", errors="ignore")) // 2
    if len(run[0]) == 1:
        return 0.25 if _touches_lower_case(run) else 0.5 + common / 2
    return 0.5 + common / len(run[0]) / 2


def _touches_lower_case(run: re.Match[str]) -> bool:
    around = (
        run.string[max(0, run.start() - 1) : run.start()] + run.string[run.end() : run.end() + 1]
    )
    return any(character.islower() for character in around)
