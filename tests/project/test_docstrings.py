"""The public interface has NumPy-style docstrings, from which its reference is generated."""

import inspect
import re

import pytest
from public_api import arguments, public_objects_and_members


def is_field(name, everything):
    """The default of a data class's field may be a function, but it is no method."""
    owner, _, member = name.rpartition(".")
    return member in getattr(everything.get(owner), "__dataclass_fields__", ())


PUBLIC = public_objects_and_members()
PUBLIC = {n.removeprefix("paintsched."): v for n, v in PUBLIC.items() if not is_field(n, PUBLIC)}


def public_arguments(value):
    return [a for a in arguments(value) if a.name != "self" and not a.name.startswith("_")]


def sections(docstring):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", docstring, flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described_names(section):
    """The names of a section's entries: unindented lines with an indented description below."""
    headings = re.findall(r"^([\w*\\][^:\n]*).*\n +\S", section, re.M)
    return set(re.findall(r"\w+", " ".join(headings)))


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_describes_parameters_result_and_errors(name):
    value = PUBLIC[name]
    docstring = inspect.cleandoc(value.__doc__ or "")
    assert docstring.partition("\n\n")[0].endswith("."), "it needs a summary sentence"
    found, names = sections(docstring), {argument.name for argument in public_arguments(value)}
    described = described_names(found.get("Parameters", ""))
    if inspect.isclass(value):
        assert names - described - described_names(found.get("Attributes", "")) == set()
    elif callable(value):
        # Keywords that `**settings` takes may be described one by one.
        open_ended = {a.name for a in arguments(value) if a.kind == a.VAR_KEYWORD}
        assert described >= names if open_ended else described == names
        # `Iterator[None]` is a context manager that gives nothing.
        returned = str(inspect.signature(value).return_annotation)
        if not re.fullmatch(r"None|[\w.]+\[None(, None)*\]", returned):
            assert found.keys() & {"Returns", "Yields"}, "it needs a Returns section"
        if re.search(r"^\s+raise \w", inspect.getsource(value), re.M):
            assert "Raises" in found
