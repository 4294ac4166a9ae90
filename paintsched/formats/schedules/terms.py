"""The terms of a plan, as keys of its document: its deadline, objective and carried-over tasks."""

from typing import Annotated, Any

from pydantic import Field

from ...day.origin import Terms
from ...instance import Objective
from ...validation.documents import Document, Name, Whole, validate
from ...validation.limits import MAX_TIME

_VERSION = 3


class _TermKeys(Document):
    deadline: Annotated[Whole, Field(ge=0, le=MAX_TIME)] | None = None
    objective: Objective | None = None
    carried_over: tuple[Name, ...] = ()


def terms_document(terms: Terms) -> dict[str, Any]:
    """The terms that are set, with the version that they need."""
    stated = {key: value for key, value in terms._asdict().items() if value not in (None, ())}
    return stated and {"version": _VERSION, **stated}


def split_terms(data: object, source: str) -> tuple[object, Terms]:
    """The rest of a schedule's document, and its terms."""
    if not isinstance(data, dict):
        return data, Terms()
    stated = {key: data[key] for key in Terms._fields if data.get(key) is not None}
    rest = {key: value for key, value in data.items() if key not in Terms._fields}
    return rest, Terms(**dict(validate(_TermKeys, stated, source)))
