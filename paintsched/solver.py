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
    """An algorithm that `solve` and experiments can run.

    Attributes
    ----------
    name : str
        What results and reports call it.
    function : callable
        ``function(instance, parameters, context)`` reports schedules to the `RunContext`, or
        returns one, or both.
    parameters : type
        A subclass of `SolverParameters`.
    description : str
        A line for ``paintsched solvers``.
    version : str
        Part of a stored run's key. Change it when the solver's results change.
    warm_up : callable
        ``warm_up(parameters)`` imports and compiles before the clock starts.
    default_time_limit : float or None
        Seconds, for a solver with no stop rule. Setting a parameter ``max_iterations`` lifts it.

    Raises
    ------
    InputError
        If a parameter has the name of an argument of `solve`.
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
        """Validate the solver's parameters.

        Parameters
        ----------
        values : mapping
            Values, or their text from a command line, by name.

        Returns
        -------
        SolverParameters
            With defaults for those not given.

        Raises
        ------
        InputError
            If a name is unknown or a value is not allowed.
        """
        known = self.parameters.model_fields
        for key in values:
            if key not in known:
                raise InputError(
                    f"solver {self.name}: unknown parameter {key!r}{did_you_mean(key, known)}; "
                    f"it takes {', '.join(known) or 'none'}"
                )
        return validate(self.parameters, dict(values), f"solver {self.name}")

    def time_limit(self, given: float | None, parameters: ParametersT) -> float | None:
        """Find the time limit that applies to a run.

        Parameters
        ----------
        given : float or None
            The seconds that the user asked for.
        parameters : SolverParameters
            Those of the run.

        Returns
        -------
        float or None
            Seconds, or None for no limit.
        """
        if given is None and getattr(parameters, "max_iterations", None) is None:
            return self.default_time_limit
        return given

    def run(self, context: RunContext, parameters: ParametersT) -> None:
        """Call the function, as one solver does to use another.

        Parameters
        ----------
        context : RunContext
            Gives the instance and the limits, and afterwards holds all that was found.
        parameters : SolverParameters
            From `parse_parameters`.
        """
        schedule = self.function(context.indexed.instance, parameters, context)
        if schedule is not None:
            context.report_schedule(schedule)
