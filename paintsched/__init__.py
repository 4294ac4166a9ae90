"""Multi-skilled workforce scheduling for ship block painting (Jiao et al., 2024).

The names in `__all__` are the public interface. Other modules of the core may change.
"""

from .bounds.certificate import write_certificate
from .bounds.solver import LowerBound, lower_bound
from .bounds.verification import check_bound
from .bundled import bundled_names
from .carrying_over import CarryOver, carry_over
from .checker import Violation, check, cost
from .context import RunContext
from .errors import InputError
from .fitting import Fit, fit
from .formats import (
    read_instance,
    read_profile,
    read_schedule,
    write_instance,
    write_profile,
    write_schedule,
)
from .gantt import plot_gantt, write_gantt
from .generator import generate
from .instance import Instance, Parameters, Task, Worker
from .instance_features import features
from .plots.convergence import plot_convergence
from .plots.front import plot_front
from .profile import Profile
from .registry import solver_names
from .result import Result
from .schedule import Assignment, Schedule
from .solver import Solver, SolverParameters
from .solving import solve

__all__ = [
    "Assignment",
    "CarryOver",
    "Fit",
    "InputError",
    "Instance",
    "LowerBound",
    "Parameters",
    "Profile",
    "Result",
    "RunContext",
    "Schedule",
    "Solver",
    "SolverParameters",
    "Task",
    "Violation",
    "Worker",
    "bundled_names",
    "carry_over",
    "check",
    "check_bound",
    "cost",
    "features",
    "fit",
    "generate",
    "lower_bound",
    "plot_convergence",
    "plot_front",
    "plot_gantt",
    "read_instance",
    "read_profile",
    "read_schedule",
    "solve",
    "solver_names",
    "write_certificate",
    "write_gantt",
    "write_instance",
    "write_profile",
    "write_schedule",
]
