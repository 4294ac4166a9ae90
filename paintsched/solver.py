"""What a solver is: a function and a typed parameter class."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from inspect import Parameter, signature
from typing import Any, Generic, TypeVar, cast

from .context import RunContext, running
from .day.rules import RULES, RULES_OF_THE_RUN, require_rules
from .errors import InputError, did_you_mean, some
from .schedule import Schedule
from .validation.documents import Document, validate
from .validation.values import plain

# Arguments that were added later are not among these: a solver may have parameters of their names.
ARGUMENTS_OF_SOLVE = {"instance", "solver", "time_limit", "seed", "threads", "start", "on_progress"}


class SolverParameters(Document):
    """The base of parameter classes: pydantic fields, each with a default and a description."""


ParametersT = TypeVar("ParametersT", bound=SolverParameters)
SolverFunction = Callable[..., Schedule | None]


@dataclass(frozen=True, repr=False)
class Solver(Generic[ParametersT]):
    """An algorithm that `solve` and experiments can run.

    Attributes
    ----------
    name : str
        What results and reports call it.
    function : callable
        ``function(instance, parameters, context)`` reports schedules to the `RunContext`, or
        returns one, or both. With no parameters, it may be ``function(instance, context)``.
    parameters : type
        A subclass of `SolverParameters`.
    description : str
        A line for ``paintsched solvers``.
    version : str
        Part of a stored run's key. Change it when the solver's results change.
    warm_up : callable
        ``warm_up(parameters)`` imports and compiles before the clock starts.
    default_time_limit : float or None
        Seconds, for a solver with no stopping criterion. A budget of evaluations lifts it, as does
        setting a parameter ``max_iterations``.
    counts_evaluations : bool
        If False, a budget of evaluations is refused before the run.
    rules : collection of str
        The rules beyond the paper's that it obeys: ``"breaks"``, ``"absent"``, ``"not_before"``,
        ``"pinned_to"``, ``"deadline"``, ``"objective"`` for cost and fronts, and ``"now"`` for
        replanning. A day with any other is refused.
    uses : collection of str
        The installed solvers that it calls or shares code with. A new version of one of those, or
        of one that they use in turn, makes its stored runs stale.
    bound_only : bool or callable
        True if it reports a lower bound and looks for no schedule, so that a run without one is a
        success. A function ``bound_only(parameters)`` decides this for each run.

    Raises
    ------
    InputError
        If a parameter has the name of an argument of `solve`, or a rule is unknown.
    """

    name: str
    function: SolverFunction
    parameters: type[ParametersT] = cast(Any, SolverParameters)  # noqa: RUF009
    description: str = ""
    version: str = "1"
    warm_up: Callable[[ParametersT], None] = lambda parameters: None
    default_time_limit: float | None = None
    counts_evaluations: bool = True
    rules: Collection[str] = ()
    uses: Collection[str] = ()
    bound_only: bool | Callable[[ParametersT], bool] = False

    def __post_init__(self) -> None:
        rules = {self.rules} if isinstance(self.rules, str) else set(self.rules)
        if unknown := rules - RULES:
            known = some(sorted(RULES))
            raise InputError(f"solver {self.name}: unknown rule {min(unknown)!r}; use {known}")
        object.__setattr__(self, "rules", tuple(sorted(rules)))
        uses = [self.uses] if isinstance(self.uses, str) else list(self.uses)
        if not all(isinstance(name, str) for name in uses):
            raise InputError(f"solver {self.name}: uses: should be names of installed solvers")
        object.__setattr__(self, "uses", tuple(sorted(uses)))
        if taken := ARGUMENTS_OF_SOLVE & self.parameters.model_fields.keys():
            raise InputError(f"solver {self.name}: the parameter name {min(taken)!r} is reserved")

    def __getstate__(self) -> dict[str, Any]:
        # Stored runs' keys hold a digest of this, so later fields appear only where they are set.
        later = "uses", "bound_only"
        return {name: value for name, value in vars(self).items() if value or name not in later}

    def __repr__(self) -> str:
        parameters = ", ".join(self.parameters.model_fields) or "none"
        return f"<Solver {self.name!r}, version {self.version}, parameters: {parameters}>"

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
        # As given first, since a solver's own parameter may well be an array or a path.
        with suppress(InputError):
            return validate(self.parameters, dict(values), f"solver {self.name}")
        return validate(self.parameters, plain(dict(values)), f"solver {self.name}")

    def budget(self, max_evaluations: int | None) -> int | None:
        """Find the budget of evaluations that applies to a run.

        Parameters
        ----------
        max_evaluations : int or None
            What the user asked for.

        Returns
        -------
        int or None
            None if the solver has a parameter of this name, which then takes the value.

        Raises
        ------
        InputError
            If the solver cannot count evaluations.
        """
        if max_evaluations is None or "max_evaluations" in self.parameters.model_fields:
            return None
        if not self.counts_evaluations:
            raise InputError(
                f"solver {self.name}: cannot count evaluations, so max_evaluations does not apply; "
                "give it a time limit"
            )
        return max_evaluations

    def time_limit(
        self, given: float | None, parameters: ParametersT, max_evaluations: int | None = None
    ) -> float | None:
        """Find the time limit that applies to a run.

        Parameters
        ----------
        given : float or None
            The seconds that the user asked for.
        parameters : SolverParameters
            Those of the run.
        max_evaluations : int, optional
            The run's `budget`.

        Returns
        -------
        float or None
            Seconds, or None for no limit.
        """
        limits = given, max_evaluations, getattr(parameters, "max_iterations", None)
        if all(limit is None for limit in limits):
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
        instance, replanning = context.indexed.instance, context.indexed.replan is not None
        require_rules(f"solver {self.name}", self.rules, instance, replanning=replanning)
        context.solvers_used.add((self.name, self.version))
        arguments = (parameters, context) if _takes_parameters(self.function) else (context,)
        with running(context):
            schedule = self.function(instance, *arguments)
        if schedule is not None:
            context.report_schedule(schedule)


def is_bound_only(solver: Solver[ParametersT], parameters: ParametersT) -> bool:
    """Whether a run with these parameters is to give a lower bound and no schedule."""
    return bool(solver.bound_only(parameters) if callable(solver.bound_only) else solver.bound_only)


def as_solver(solver: object, name: str | None = None) -> Solver[Any]:
    """The solver itself, or one with no parameters for a function, by default under its name."""
    if isinstance(solver, Solver):
        return solver
    if not callable(solver):
        raise InputError(f"solver {name or solver!r:.60}: is neither a Solver nor a function")
    name = name or getattr(getattr(solver, "func", solver), "__name__", type(solver).__name__)
    try:
        signature(solver).bind(*[None] * (3 if _takes_parameters(solver) else 2))
    except TypeError:
        raise InputError(
            f"solver {name}: should take (instance, context) or (instance, parameters, context)"
        ) from None
    return Solver(str(name), solver, rules=RULES_OF_THE_RUN)


def _takes_parameters(function: SolverFunction) -> bool:
    """False for `(instance, context)`, which may be followed by arguments that have defaults."""
    try:
        arguments = signature(function).parameters.values()
    except ValueError:  # Some compiled functions have no signature.
        return True
    if any(argument.kind is Parameter.VAR_POSITIONAL for argument in arguments):
        return True
    kinds = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
    positional = [argument for argument in arguments if argument.kind in kinds]
    names = [argument.name for argument in positional]
    required = sum(argument.default is argument.empty for argument in positional)
    return required > 2 or names[1:2] == ["parameters"] or names[2:3] in (["context"], ["ctx"])
