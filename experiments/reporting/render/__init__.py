"""Tables, figures and pages as text, CSV, Markdown, LaTeX and HTML."""

from .page import Item, ReportFigure
from .table import Cell, Column, Marked, ReportTable, mark_best, mark_unscored

__all__ = [
    "Cell",
    "Column",
    "Item",
    "Marked",
    "ReportFigure",
    "ReportTable",
    "mark_best",
    "mark_unscored",
]
