"""What all figures share: style, fonts, colours and saving. Importing this is cheap.

with drawing(6, 4) as figure:
    figure.subplots().plot(times, makespans, color=PALETTE[0])
    save(figure, path)
"""

from __future__ import annotations

import io
import logging
import os
import sys
import threading
import warnings
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..formats.disk import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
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

# These solvers have the colours of PALETTE, in this order.
_BUILT_IN_SOLVERS = (
    *("iss", "h-ss", "s-ga", "cp-sat", "hybrid"),
    *("dispatch", "mip", "mip-disjunctive", "iss-plus"),
)
_OTHER_SOLVERS_COLORS = ("#EE7733", "#0077BB", "#CC3311", "#222222", "#664422", "#888888")
# Dashes tell lines apart where colour cannot: in grey print, and where they lie on each other.
_DASHES = (
    *((), (4, 1.5), (1, 1), (6, 1.5, 1, 1.5), (8, 2)),
    *((2, 2), (4, 1, 1, 1, 1, 1), (1, 2.5), (6, 1, 3, 1)),
)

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
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "svg.hashsalt": "paintsched",
}
# Without a date, the same figure gives the same bytes.
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

# matplotlib's settings and Python's warning filters are global, so one figure is drawn at a time.
_lock = threading.RLock()
_log = logging.getLogger(__name__)


@contextmanager
def drawing(width: float, height: float) -> Iterator[Figure]:
    """A figure of this size in inches, to be drawn and saved inside the `with` block.

    No text is parsed as mathematics, so a logarithmic axis needs a plain formatter.
    """
    with _lock:
        _import_matplotlib()
        from matplotlib.figure import Figure

        with _our_settings(), _one_notice_of_missing_glyphs():
            yield Figure(figsize=(width, height), layout="constrained")


def pyplot_axes(width: float, height: float) -> Axes:
    """Axes on a new figure of this size in inches, which a notebook or `pyplot.show` shows."""
    _import_matplotlib()
    from matplotlib import pyplot

    axes = pyplot.figure(figsize=(width, height), layout="constrained").subplots()
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def plain_text() -> dict[str, Any]:
    """Keywords that keep users' text as it is under the caller's own settings, Chinese included."""
    from matplotlib import rcParams

    fonts = [*rcParams["font.family"], *_chinese_fonts()[:1]]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


def add_legend(axes: Axes, entries: Iterable[tuple[str, Any]], **options: Any) -> None:
    """A legend of (label, handle) pairs, whose labels stay plain text."""
    entries = list(entries)
    # Labels are set afterwards, because older matplotlib drops one that starts with an underscore.
    legend = axes.legend([handle for _, handle in entries], ["-"] * len(entries), **options)
    for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=label, **plain_text())


def line_styles(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Keywords of `plot` for each solver's label, the same in every figure.

    A label that is not a built-in solver's has a style that depends on its text. It gets another
    only if a label before it in the alphabet has the same.
    """
    labels, colors = list(labels), (*PALETTE, *_OTHER_SOLVERS_COLORS)
    slots = {name: slot for slot, name in enumerate(_BUILT_IN_SOLVERS) if name in labels}
    for label in sorted(set(labels) - slots.keys()):
        checksum = zlib.crc32(label.encode(errors="replace"))
        first = len(PALETTE) + checksum % len(_OTHER_SOLVERS_COLORS)
        choices = (*range(first, len(colors)), *range(first - 1, -1, -1))
        slots[label] = next((slot for slot in choices if slot not in slots.values()), len(slots))
    return {
        label: {
            "color": colors[slots[label] % len(colors)],
            "linestyle": (0, _DASHES[slots[label] % len(_DASHES)]),
            "linewidth": 1.6,
        }
        for label in labels
    }


def render(figure: Figure, kind: str) -> bytes:
    """The figure as `png`, `svg` or `pdf`."""
    content = io.BytesIO()
    figure.savefig(content, format=kind, metadata=_UNDATED.get(kind))
    return content.getvalue()


def save(figure: Figure, path: Path) -> None:
    """Write the figure atomically, in the format of the path's suffix."""
    write_atomically(path, render(figure, path.suffix.lower().removeprefix(".")))


def _import_matplotlib() -> None:
    """A notebook exports its backend to `!commands`, and matplotlib fails to load without it."""
    with _lock:
        if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
            return
        del os.environ["MPLBACKEND"]
        try:
            import matplotlib
        finally:
            os.environ["MPLBACKEND"] = backend
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


@contextmanager
def _our_settings() -> Iterator[None]:
    """Unlike `rc_context`, this restores only what it changed, and so keeps other threads' work."""
    from matplotlib import rcParams, style
    from matplotlib.rcsetup import cycler

    fonts = ["DejaVu Sans", *_chinese_fonts()[:1]]
    # Reading the backend would choose one.
    before = {key: rcParams[key] for key in list(rcParams) if key != "backend"}
    style.use(
        ["default", _STYLE | {"font.family": fonts, "axes.prop_cycle": cycler(color=PALETTE)}]
    )
    changed: Any = {key: value for key, value in before.items() if rcParams[key] != value}
    try:
        yield
    finally:
        rcParams.update(changed)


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
