"""What a solver is: a function and a typed parameter class."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, cast

from .context import RunContext
from .errors import InputError, did_you_mean
from .instance import Instance
from .schedule import Schedule
from .validation.documents import Document, validate

ARGUMENTS_OF_SOLVE = {"instance", "solver", "time_limit", "seed", "threads", "start", "on_progress"}


class SolverParameters(Document):
    """The base of parameter classes: pydantic fields, each with a default and a description."""


ParametersT = TypeVar("ParametersT", bound=SolverParameters)


@dataclass(frozen=True)
class Solver(Generic[ParametersT]):
    """A solver, as the registry knows it.

    function: reports schedules to the context, or returns one, or both.
    version: part of a stored run's key. Change it when the solver's results change.
    warm_up: imports and compiles what the function needs, before the clock starts.
    default_time_limit: for solvers with no stop rule. Setting `max_iterations` lifts it.
    """

    name: str
    function: Callable[[Instance, ParametersT, RunContext], Schedule | None]
    parameters: type[ParametersT] = cast(Any, SolverParameters)  # noqa: RUF009
    description: str = ""
    version: str = "1"
    warm_up: Callable[[ParametersT], None] = lambda parameters: None
    default_time_limit: float | None = None

    def __post_init__(self) -> None:
        if taken := ARGUMENTS_OF_SOLVE & self.parameters.model_fields.keys():
            raise InputError(f"solver {self.name}: the parameter name {min(taken)!r} is reserved")

    def parse_parameters(self, values: Mapping[str, object]) -> ParametersT:
        """Validate parameters, given as values or as the text of a command line."""
        known = self.parameters.model_fields
        for key in values:
            if key not in known:
                raise InputError(
                    f"solver {self.name}: unknown parameter {key!r}{did_you_mean(key, known)}; "
                    f"it takes {', '.join(known) or 'none'}"
                )
        return validate(self.parameters, dict(values), f"solver {self.name}")

    def time_limit(self, given: float | None, parameters: ParametersT) -> float | None:
        """The time limit in force when the user asks for `given`."""
        if given is None and getattr(parameters, "max_iterations", None) is None:
            return self.default_time_limit
        return given

    def run(self, context: RunContext, parameters: ParametersT) -> None:
        """Run the function in `context`, which then holds all that it found."""
        schedule = self.function(context.indexed.instance, parameters, context)
        if schedule is not None:
            context.report_schedule(schedule)
