"""Users' text in charts and terminals."""

from collections.abc import Sequence

from rich.cells import cell_len as text_width

__all__ = ["aligned", "printable", "shortened", "text_width"]


def printable(text: str) -> str:
    """Control characters have no glyph, break SVG and steer terminals."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def shortened(text: str, room: int) -> str:
    """At most `room` Latin letters wide, of which a Chinese character takes two."""
    if text_width(text) <= room:
        return text
    text = text[:room]
    while text_width(text) >= room:
        text = text[:-1]
    return f"{text}…"


def aligned(rows: Sequence[Sequence[object]]) -> str:
    """A plain table, with the first column set left and the others right."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(text_width, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - text_width(cell))
        return padding + cell if column else cell + padding

    return "\n".join("  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in cells)
