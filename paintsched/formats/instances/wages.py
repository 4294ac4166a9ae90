"""The column of wages in a `workers` table. Only wages per hour are read."""

import re
from functools import partial

from ..tables.cells import StoredNumber, StoredValue
from ..tables.headers import ColumnSpec, simplified
from ..tables.numerals import Numerals, Quantity
from ..tables.table import MARK_AS_NOTES, Table

WAGE = "wage"
# The first is written, unless a skill has its name.
WAGE_HEADERS = ("hourly wage", "wage per hour", "hourly pay", "pay per hour")

_MONEY = Quantity({})
_CURRENCY = re.compile(
    r"(?:\b[a-z]{1,2})?\$|[€£¥₩₹₽₺₫元円원]|(?<![a-z])(?:eur|euros?|usd|dollars?|gbp|cny|rmb|yuan"
    r"|jpy|yen|krw|won|chf|pln|zł|sek|nok|dkk|kr|sgd|aud|cad|inr|try|brl|vnd)(?![a-z])\.?"
)
_PER_HOUR = re.compile(
    r"hourly|(?:(?<![a-z])(?:per|an?) ?|/ ?)(?:hour|hr|h)\b|\b(?:hour|hr|h)\b|stunden|[/每]? ?小?时"
)
_OTHER_PERIOD = re.compile(
    r"da(y|ily)|week|month|year|annu|shift|\bp\.?a\b|/ ?(d|mo)\b|[日天周月年班]"
)
_FILLER = re.compile(r"\b(?:in|gross|base|basic|labou?r|worker)\b|[\W_]")
_PAY = r"wages?|salary|pay|rate|cost|lohn|工资|薪资|薪|费率"


def find_wages(table: Table) -> None:
    """Take the column of wages from those that are neither skills nor otherwise read.

    A column such as `Salary` or `wage (€/day)` stays a note, since it may not be per hour.
    """
    hourly, bare = [], []
    for column in table.unread_columns():
        header = simplified(" ".join(table.headings(column))).replace("_", " ")
        words = _FILLER.sub("", _PER_HOUR.sub(" ", _CURRENCY.sub(" ", header)))
        cells = (table.at(row, column) for row in table.rows)
        is_pay = re.fullmatch(rf"({_PAY})+", words) or (not words and _CURRENCY.search(header))
        if is_pay and _PER_HOUR.search(header):
            hourly.append(column)
        elif re.fullmatch(r"wages?(rate)?", words) and any(map(_is_amount, cells)):
            bare.append(column)
        elif re.search(r"wage|salar|\bpay\b|^rate\b|工资|薪", header):
            table.sheet.notice(
                f"column {table.column_name(column)} is not read as wages; for that, give them "
                f"per hour under the header {WAGE_HEADERS[0]!r}"
            )
    if found := hourly or bare:
        table.adopt(WAGE, found[0], ColumnSpec([WAGE], _MONEY))
        for column in found[1:]:
            table.refuse(column, f"a second column of wages; {MARK_AS_NOTES}")
        if not hourly:
            table.sheet.notice(f"column {table.column_name(found[0])} is read as wages per hour")


def wage_reader(table: Table) -> partial[int | float]:
    """Reads `42,50`, `€42.50` or `42.50 EUR/h`. All cells must be in one currency."""
    cells = [table.cell(row, WAGE) for row in table.rows]
    named = {name for cell in cells for name in _CURRENCY.findall(simplified(cell))}
    # A sign and a code, such as € and EUR, may well be one currency.
    if any(sum(len(name) == length for name in named) > 1 for length in (1, 3)):
        table.refuse(table.columns[WAGE], f"has several currencies: {' '.join(sorted(named))}")
    place = f"{table.sheet.source}: {table.sheet.place}"
    return partial(_wage, Numerals(map(_amount, cells), table.sheet.separator, place))


def _wage(numerals: Numerals, cell: str) -> int | float:
    shown = cell.shown if isinstance(cell, StoredValue) else cell
    if _OTHER_PERIOD.search(simplified(shown)):
        raise ValueError(f"should be a wage per hour, got {shown!r:.60}")
    try:
        return numerals.read(_MONEY, None, _amount(cell))
    except ValueError as error:
        raise ValueError(f"{error}, as the wage per hour") from None


def _is_amount(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+\d.,' ]*\d", _amount(cell)))


def _amount(cell: str) -> str:
    if isinstance(cell, StoredNumber):
        return cell
    amount = _PER_HOUR.sub("", _CURRENCY.sub("", simplified(cell))).strip()
    return re.sub(r"[.,][-–]+$", "", amount) or cell
