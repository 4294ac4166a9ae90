"""Three changes to numba's compiler, which together halve the time that it takes for our code.

Our functions pass named tuples of up to 100 arrays through many levels of small callees, and numba
repeats work for each array at each level. None of the changes alters what the code computes.
This module is left out if numba lacks a name that it uses; see `internals`.
"""

from collections import Counter
from typing import Any

from numba import types
from numba.core import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
from numba.extending import models, register_model


class _WholeTupleModel(models.TupleModel):  # type: ignore[misc]
    """1. A tuple is passed as one value. numba would pass 7 values for each of its arrays."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _: Any, value: Any) -> Any:
        return value

    def from_argument(self, _: Any, value: Any) -> Any:
        return value


def _model_of_named_tuple(manager: Any, kind: Any) -> Any:
    """Other programs' tuples stay as they are, since their cached code expects that."""
    is_ours = kind.instance_class.__module__.startswith("paintsched.")
    return (_WholeTupleModel if is_ours else models.TupleModel)(manager, kind)


class _Lower(Lower):  # type: ignore[misc]
    """2. A variable that is assigned only at the start of a function is not copied to the stack.

    Where references are counted, this holds only for arguments, of which the caller has one. numba
    may release any other variable twice, and relies on the stack to know that it has done so.
    """

    def pre_lower(self) -> None:
        super().pre_lower()
        assignments = [[*self.blocks[label].find_insts(ir.Assign)] for label in sorted(self.blocks)]
        times = Counter(one.target.name for block in assignments for one in block)
        at_start = [] if self.func_ir.is_generator else assignments[0]
        self._values = {
            one.target.name: None
            for one in at_start
            if times[one.target.name] == 1
            and (self._is_argument(one) or not self.context.enable_nrt)
        }

    def _is_argument(self, assignment: Any) -> bool:
        source, kind = assignment.value, self.typeof(assignment.target.name)
        return isinstance(source, ir.Arg) and kind == self.fndesc.argtypes[source.index]

    def lower_assign(self, kind: Any, assignment: Any) -> Any:
        if assignment.target.name in self._values and self._is_argument(assignment):
            return self.fnargs[assignment.value.index]
        return super().lower_assign(kind, assignment)

    def storevar(self, value: Any, name: str, **options: Any) -> None:
        if name in self._values:
            self._values[name] = value
        else:
            super().storevar(value, name, **options)

    def loadvar(self, name: str) -> Any:
        return self._values[name] if name in self._values else super().loadvar(name)

    def delvar(self, name: str) -> None:
        if name not in self._values:
            super().delvar(name)


class _CalleeLibrary(JITCodeLibrary):  # type: ignore[misc]
    """3. A callee is only linked into its callers, and optimised as a part of the entry point.

    numba would optimise it and make machine code of it, and do both again in each caller.
    """

    def _optimize_final_module(self) -> None:
        """The entry point does this."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, *_: object) -> None:
        """numba calls this on `codegen`, to write to machine code of which there is none."""


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):  # type: ignore[misc]
    _name = "paintsched_lowering"
    lowering_class = _Lower


class EntryPointCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes = [
                (_Lowering if step is NativeLowering else step, description)
                for step, description in pipeline.passes
            ]
            pipeline.finalize()
        return pipelines


class CalleeCompiler(EntryPointCompiler):
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _CalleeLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()


register_model(types.NamedTuple)(_model_of_named_tuple)
