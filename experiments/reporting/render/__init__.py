"""Tables, figures and pages as text, CSV, Markdown, LaTeX and HTML."""

from .page import Finding, Item, ReportFigure
from .table import (
    Cell,
    Column,
    Marked,
    NumberGroup,
    ReportTable,
    interval_cell,
    interval_column,
    mark_best,
    mark_unscored,
)

__all__ = [
    "Cell",
    "Column",
    "Finding",
    "Item",
    "Marked",
    "NumberGroup",
    "ReportFigure",
    "ReportTable",
    "interval_cell",
    "interval_column",
    "mark_best",
    "mark_unscored",
]
