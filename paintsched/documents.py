"""Validation of parsed documents, with messages in the user's terms instead of pydantic's."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from .errors import Fault, InputError, Location, listing
from .limits import MAX_NAME_LENGTH


class Document(BaseModel):
    """Immutable data in which a misspelt key is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )


def _not_a_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("should not be blank")
    return name


Whole = Annotated[int, BeforeValidator(_not_a_truth_value)]
Number = Annotated[float, BeforeValidator(_not_a_truth_value)]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH), AfterValidator(_not_blank)]

ModelT = TypeVar("ModelT", bound=BaseModel)


def validate(
    model: type[ModelT],
    data: object,
    source: str,
    describe: Callable[[Location], str] | None = None,
) -> ModelT:
    """Build `model` from `data`, or raise an `InputError` that lists every fault.

    `describe` words a location for formats with places of their own, such as rows and columns.
    """
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = list(_faults(error))
    places = (describe(f.location) if describe else _describe(data, f.location) for f in faults)
    lines = (
        f"{place}: {fault.cause}" if place else fault.cause
        for place, fault in zip(places, faults, strict=True)
    )
    raise InputError(listing(source, lines), faults)


def without_header(data: object, kind: str, version: int, source: str) -> dict[str, Any]:
    """The content of a versioned document, once its `format` and `version` are known to fit."""
    if not isinstance(data, dict):
        raise InputError(f"{source}: should hold an object with the keys of a {kind} file")
    content = dict(data)
    if (found := content.pop("format", kind)) != kind:
        raise InputError(f"{source}: format is {found!r}, but {kind!r} is needed here")
    if (found := content.pop("version", version)) not in (version, str(version)):
        raise InputError(
            f"{source}: version {found!r} of {kind} is unknown; this release reads {version}"
        )
    return content


def _faults(error: ValidationError) -> Iterator[Fault]:
    for detail in error.errors():
        raised = detail.get("ctx", {}).get("error")
        if isinstance(raised, InputError) and raised.faults:
            yield from (Fault(detail["loc"] + f.location, f.cause) for f in raised.faults)
        else:
            yield Fault(detail["loc"], _cause(detail))


def _cause(detail: ErrorDetails) -> str:
    if detail["type"] == "extra_forbidden":
        return "unknown key"
    if detail["type"] == "missing":
        return "is missing"
    cause = {
        "tuple_type": "should be a list",
        "model_type": "should be an object",
        "dict_type": "should be an object",
    }.get(detail["type"], detail["msg"].removeprefix("Value error, ").removeprefix("Input "))
    if isinstance(detail["input"], str | int | float):
        return f"{cause}, got {detail['input']!r:.60}"
    return cause


def _describe(data: object, location: Location) -> str:
    """`task 'B1-s1', area` for ("tasks", 2, "area"): people know items by id, not by index."""
    words: list[str] = []
    for key in location:
        if isinstance(key, int) and isinstance(data, list | tuple) and words:
            data = data[key] if key < len(data) else None
            name = data.get("id", data.get("task")) if isinstance(data, Mapping) else None
            if name is None:
                words[-1] += f" item {key + 1}"
            else:
                words[-1] = f"{words[-1].removesuffix('s')} {name!r:.60}"
        else:
            data = data.get(key) if isinstance(data, Mapping) else None
            words.append(str(key))
    return ", ".join(words)
