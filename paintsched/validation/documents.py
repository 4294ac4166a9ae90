"""Validation of parsed documents, with messages in the user's terms instead of pydantic's."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Self, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
)
from pydantic_core import ErrorDetails

from ..errors import Fault, InputError, Location, did_you_mean, listing
from .limits import MAX_NAME_LENGTH
from .values import frozen, plain


class Document(BaseModel):
    """Immutable data in which a misspelt key is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )


class ImmutableDocument(Document):
    """A document whose changed copies are validated too, which pydantic's are not."""

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Make a copy with some fields changed.

        Parameters
        ----------
        update : mapping, optional
            New values, by field name.
        deep : bool
            Whether to copy the fields' values too.

        Returns
        -------
        Self

        Raises
        ------
        InputError
            If the copy would not be valid.
        """
        copy = super().model_copy(deep=deep)
        if not update:
            return copy
        given = {name: getattr(copy, name) for name in copy.model_fields_set}
        return validate(type(self), given | dict(update), type(self).__name__)

    def copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:  # type: ignore[override]
        """Call `model_copy`, under the name that pydantic has deprecated."""
        return self.model_copy(update=update, deep=deep)


class ExtendedDocument(ImmutableDocument):
    """A document with fields that version 1 of its format lacks.

    Dumps leave out those that are not used, so that the digests in stored runs' keys still apply.
    """

    added_fields: ClassVar[tuple[str, ...]] = ()

    # With a return type, pydantic would serialise the result once more.
    @model_serializer(mode="wrap")
    def _dump(self, dump: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        fields = dump(self)
        for name in self.added_fields:
            if getattr(self, name) == type(self).model_fields[name].default:
                fields.pop(name, None)
        return fields


def _not_bool(value: object) -> object:
    if isinstance(value := plain(value), bool):
        raise ValueError("should be a number")
    return value


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("should not be blank")
    return name


def _whole_float_as_int(name: object) -> object:
    """Programs that pass ids through floating point turn 1 into 1.0."""
    name = plain(name)
    return int(name) if isinstance(name, float) and name.is_integer() else name


Whole = Annotated[int, BeforeValidator(_not_bool)]
Number = Annotated[float, BeforeValidator(_not_bool)]
Name = Annotated[
    str,
    Field(max_length=MAX_NAME_LENGTH),
    AfterValidator(_not_blank),
    BeforeValidator(_whole_float_as_int),
]
Meta = Annotated[Any, AfterValidator(lambda notes: frozen(plain(notes)))]

ModelT = TypeVar("ModelT", bound=BaseModel)


def validate(model: type[ModelT], data: object, source: str) -> ModelT:
    """Build `model` from `data`, or raise an `InputError` that lists every fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = list(faults_of(model, error))
    raise refusal(source, faults, lambda location: describe(data, location))


def refusal(source: str, faults: Sequence[Fault], place: Callable[[Location], str]) -> InputError:
    """The error for these faults. `place` describes a location, by item or by row and column."""
    lines = (": ".join(filter(None, (place(location), cause))) for location, cause in faults)
    return InputError(listing(source, lines), faults)


def inner_model(annotation: Any) -> type[BaseModel] | None:
    """The model that a field holds, alone or in a list or mapping."""
    candidates = annotation, *get_args(annotation)
    return next((each for each in candidates if hasattr(each, "model_fields")), None)


def without_header(data: object, kind: str, version: int, source: str) -> dict[str, Any]:
    """The content of a document, once it is known to be a `kind` of at most this `version`."""
    if not isinstance(data, dict):
        raise InputError(f"{source}: should hold an object with the keys of a {kind} file")
    content = dict(data)
    if (found := content.pop("format", kind)) != kind:
        raise InputError(f"{source}: format is {found!r:.60}, but {kind!r} is needed here")
    known = range(1, version + 1)
    if (found := content.pop("version", version)) not in (*known, *map(str, known)):
        raise InputError(
            f"{source}: version {found!r:.60} of {kind} is unknown; "
            f"this release reads {' and '.join(map(str, known))}"
        )
    return content


def faults_of(model: type[BaseModel], error: ValidationError) -> Iterator[Fault]:
    """The faults that pydantic found, in the user's terms."""
    for detail in error.errors():
        raised = detail.get("ctx", {}).get("error")
        if isinstance(raised, InputError) and raised.faults:
            yield from (Fault(detail["loc"] + f.location, f.cause) for f in raised.faults)
        elif detail["type"] == "extra_forbidden":
            yield Fault(detail["loc"], f"unknown key{_key_hint(model, detail['loc'])}")
        else:
            yield Fault(detail["loc"], _cause(detail))


def _key_hint(model: type[BaseModel], location: Location) -> str:
    for key in location[:-1]:
        if field := model.model_fields.get(str(key)):
            model = inner_model(field.annotation) or model
    return did_you_mean(str(location[-1]), model.model_fields)


def _cause(detail: ErrorDetails) -> str:
    if detail["type"] == "too_long":
        return f"has more than the limit of {detail['ctx']['max_length']:,} items"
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


def describe(data: object, location: Location) -> str:
    """`task 'B1-s1', area` for ("tasks", 2, "area"): people know items by id, not by index."""
    words: list[str] = []
    for key in location:
        if isinstance(key, int) and isinstance(data, list | tuple) and words:
            data = data[key] if key < len(data) else None
            data = dict(data) if isinstance(data, BaseModel) else data
            name = data.get("id", data.get("task")) if isinstance(data, Mapping) else None
            if name is None:
                words[-1] += f" item {key + 1}"
            else:
                words[-1] = f"{words[-1].removesuffix('s')} {plain(name)!r:.60}"
        else:
            data = data.get(key) if isinstance(data, Mapping) else None
            words.append(str(key)[:MAX_NAME_LENGTH])
    return ", ".join(words)
