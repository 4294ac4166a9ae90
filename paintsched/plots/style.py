"""What all figures share: style, fonts, colours and saving. Importing this is cheap.

with drawing(6, 4) as figure:
    figure.subplots().plot(times, makespans, color=PALETTE[0])
    save(figure, path)
"""

from __future__ import annotations

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..formats.disk import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Paul Tol's "muted" scheme, which stays distinct under the common kinds of colour blindness.
PALETTE = (
    "#332288",
    "#CC6677",
    "#117733",
    "#88CCEE",
    "#882255",
    "#DDCC77",
    "#44AA99",
    "#AA4499",
    "#999933",
)
IMAGE_SUFFIXES = (".png", ".svg", ".pdf")

_CHINESE_FONTS = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",  # The only face of the Noto collection that older matplotlib sees.
    "Noto Sans SC",
    "Source Han Sans SC",
    "Microsoft YaHei",
    "SimHei",
    "PingFang SC",
    "Hiragino Sans GB",
    "Arial Unicode MS",
    "WenQuanYi Micro Hei",
    "WenQuanYi Zen Hei",
)
_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "savefig.dpi": 150,
    "svg.hashsalt": "paintsched",
}
# Without a date, the same figure gives the same bytes.
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

_log = logging.getLogger(__name__)


@contextmanager
def drawing(width: float, height: float) -> Iterator[Figure]:
    """A figure of this size in inches, to be drawn and saved inside the `with` block.

    No text is parsed as mathematics, so a logarithmic axis needs a plain formatter.
    """
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    fonts = ["DejaVu Sans", *_chinese_fonts()[:1]]
    ours = _STYLE | {"font.family": fonts, "axes.prop_cycle": cycler(color=PALETTE)}
    with style.context(["default", ours]), _one_notice_of_missing_glyphs():
        yield Figure(figsize=(width, height), layout="constrained")


def render(figure: Figure, kind: str) -> bytes:
    """The figure as `png`, `svg` or `pdf`."""
    content = io.BytesIO()
    figure.savefig(content, format=kind, metadata=_UNDATED.get(kind))
    return content.getvalue()


def save(figure: Figure, path: Path) -> None:
    """Write the figure atomically, in the format of the path's suffix."""
    write_atomically(path, render(figure, path.suffix.lower().removeprefix(".")))


@cache
def _chinese_fonts() -> list[str]:
    from matplotlib.font_manager import findSystemFonts, fontManager

    def known() -> list[str]:
        names = set(fontManager.get_font_names())
        return [name for name in _CHINESE_FONTS if name in names]

    if not known():
        # matplotlib lists fonts once, and so misses one that was installed after our notice.
        for file in set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
            with suppress(OSError, RuntimeError):
                fontManager.addfont(file)
    return known()


@contextmanager
def _one_notice_of_missing_glyphs() -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing from")
        yield
    others = [each for each in caught if not str(each.message).startswith("Glyph ")]
    for each in others:
        warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    if len(others) < len(caught):
        _log.warning(
            "some characters are drawn as boxes, as no font has them; for Chinese, install "
            "Noto Sans CJK (on Debian and Ubuntu, the package fonts-noto-cjk)"
        )
