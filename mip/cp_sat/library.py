"""Calling CP-SAT, for the solver `cp-sat` and for the MIPs' `backend=cp-sat`."""

from collections.abc import Callable

from ortools.sat.python import cp_model

from paintsched import InputError
from paintsched.context import SolverError

from ..backends import LibrarySettings, Options, refuse_option
from ..events import Bound, CallbackReporter, Event, Report, RootSolved, SearchEnded, SearchLimits

SolutionReader = Callable[[cp_model.CpSolverSolutionCallback], Event]

_THREADS = ("num_workers", "num_search_workers")
_CHANGE_THE_MODEL = ("fix_variables_to_their_hinted_value", "instantiate_all_variables")


def check_options(options: Options) -> None:
    for name in options:
        refuse_option(name, threads=name in _THREADS, unsound=name in _CHANGE_THE_MODEL)
    _set_parameters(cp_model.CpSolver(), options)


def solve(
    model: cp_model.CpModel,
    parameters: Options,
    read_solution: SolutionReader,
    settings: LibrarySettings,
    limits: SearchLimits,
    report: Report,
) -> None:
    """CP-SAT gets no time limit, under which it gives up as soon as its next step might not fit."""
    solver, reporter = cp_model.CpSolver(), CallbackReporter(report)
    common = {
        "num_workers": limits.threads,
        "random_seed": limits.seed,
        "catch_sigint_signal": False,
        "linearization_level": 0,
        "cp_model_probing_level": 0,  # It takes seconds on large models, and helps no proof.
        "log_search_progress": settings.log,
        "log_to_stdout": False,
    }
    _set_parameters(solver, {**common, **parameters, **settings.options})

    def on_bound(bound: float) -> None:
        reporter.report(lambda: Bound(bound))
        reporter.report(RootSolved)  # The first bound comes at the end of presolve.

    solver.best_bound_callback = on_bound
    solver.log_callback = lambda line: reporter.log(f"{line}\n")
    callback = _SolutionCallback(read_solution, reporter)
    status = reporter.run_in_thread(
        lambda: solver.solve(model, callback), limits, solver.stop_search
    )
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT rejected the model: {solver.solution_info()}")
    reporter.report_nodes(solver.num_branches)
    if status == cp_model.INFEASIBLE:
        report(SearchEnded("infeasible"))
        return
    # A search that is stopped in presolve has a bound of 0, whatever the objective.
    if status != cp_model.UNKNOWN or solver.best_objective_bound:
        report(Bound(solver.best_objective_bound))
    report(SearchEnded("finished" if status == cp_model.OPTIMAL else "stopped"))


def _set_parameters(solver: cp_model.CpSolver, options: Options) -> None:
    parameters = solver.parameters
    for name, value in options.items():
        if name.startswith("_") or callable(current := getattr(parameters, name, callable)):
            raise InputError(f"options: CP-SAT has no parameter {name!r}")
        try:
            if hasattr(current, "extend"):
                current.extend([value] if isinstance(value, str) else value)
            else:
                choices = getattr(type(current), "__members__", {})
                setattr(parameters, name, _choice(choices, value) if choices else value)
        except (TypeError, KeyError):
            raise InputError(f"options: CP-SAT does not take {value!r} for {name}") from None


def _choice(choices: dict[object, int], value: object) -> object:
    """The member of an enumeration, by name or by number."""
    return (choices | {int(member): member for member in choices.values()})[value]


class _SolutionCallback(cp_model.CpSolverSolutionCallback):
    def __init__(self, read_solution: SolutionReader, reporter: CallbackReporter) -> None:
        super().__init__()
        self._read_solution, self._reporter = read_solution, reporter

    def on_solution_callback(self) -> None:
        self._reporter.report_nodes(self.num_branches)
        self._reporter.report(lambda: self._read_solution(self))
