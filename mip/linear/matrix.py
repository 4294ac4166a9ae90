"""A Pyomo model as plain arrays.

Pyomo's own solver interfaces tell nothing until HiGHS returns. With arrays, each library is called
directly, and reports every schedule and bound as it finds it.
"""

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from paintsched import Schedule

from .formulation import Formulation


class Matrix:
    """Minimise `cost @ x`. A row's `sense` is 1 for <=, 0 for ==, and -1 for >= its `rhs`."""

    def __init__(self, formulation: Formulation) -> None:
        mixed = StandardFormFormat.MIXED_STANDARD_FORM
        form = LinearStandardFormCompiler().write(formulation.pyomo, format=mixed)
        self.formulation = formulation
        self._column = {id(variable): number for number, variable in enumerate(form.columns)}
        self.rows = scipy.sparse.csr_array(form.A)
        self.sense = np.array([row.bound_type for row in form.rows], int)
        self.rhs = np.array(form.rhs, float)
        self.cost = form.c.toarray()[0]
        bounds = np.array([variable.bounds for variable in form.columns], float)
        self.lower, self.upper = bounds.T.copy()
        self.integer = np.array([variable.is_integer() for variable in form.columns])
        self.start = np.array([variable.value for variable in form.columns], float)
        # A binary that is off by the tolerance loosens a row by that share of the horizon.
        self.tolerance = min(1e-6, 0.01 / max(1, formulation.windows.horizon))

    def schedule(self, solution: NDArray[np.float64]) -> Schedule:
        return self.formulation.schedule(lambda variable: solution[self._column[id(variable)]])
