"""Functions and `Solver` objects in experiments, as a script or a notebook defines them."""

import os
import subprocess
import sys
import threading
from types import ModuleType

import pytest
from engine import TINY, specs_of, write_files

from paintsched import InputError, Solver
from paintsched.experiments import bench
from paintsched.registry import get_solver

NOTEBOOK = """
import abc, collections, dataclasses, enum, functools, logging, multiprocessing, random, re, typing
import numpy as np
import pydantic
import helper
from paintsched import Solver, SolverParameters

RATE, NAMES, TABLE, UNUSED = 0.25, {"a", "b", "c", "d"}, np.arange(3), 1
LOG, PATTERN, RNG, CALLS = logging.getLogger("mine"), re.compile("x+"), random.Random(1), []
Pair = collections.namedtuple("Pair", "left right")

class Move(enum.Enum):
    SWAP, SHIFT = 1, 2

class Options(SolverParameters):
    size: int = pydantic.Field(5, ge=1)
    move: Move = Move.SWAP
    kind: typing.Literal["x", "y"] | None = None
    tags: frozenset[str] = frozenset("abcd")

class Base(abc.ABC):
    @abc.abstractmethod
    def score(self): ...

@dataclasses.dataclass
class Individual(Base):
    genes: list = dataclasses.field(default_factory=list)
    @property
    def score(self):
        return 100

@functools.cache
def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)

def begin(value):
    global SHARED
    SHARED = value

def work(x):
    return x + SHARED + helper.X

def make(offset):
    def mine(instance, options, context, scale=1):
        LOG.debug(PATTERN.pattern)
        CALLS.append(RNG.random())
        values = [RATE, len(NAMES), TABLE.sum(), offset, scale, Individual().score, fib(10)]
        context.details["x"] = [*values, Pair(1, 2).right, options.move.value, len(CALLS)]
        if options.size > 5:
            context.details["x"] = []
            for method in ("fork", "spawn"):
                with multiprocessing.get_context(method).Pool(1, begin, [10]) as pool:
                    context.details["x"] += pool.map(work, [1])
    return mine

solver = Solver("mine", make(7), Options)
"""
RUN = """
from paintsched.experiments.execution.runner import execute
from paintsched.experiments.spec.experiment import build_experiment
from paintsched.experiments.spec.run_specs import run_specs

entries = [
    {"solver": solver, "seeds": 2, "parameters": {"move": Move.SHIFT}},
    {"solver": solver, "label": "pools", "parameters": {"size": 6}},
]
specs = run_specs(build_experiment({"instances": ["sp101"], "solvers": entries}))
for run in execute(specs, "out", jobs=1):
    print(run.details.get("x", run.output), run.provenance["finished"], run.key)
"""


def test_a_scripts_solver_runs_with_all_it_uses_and_is_resumed_by_another_process(tmp_path):
    """The second process has other line numbers and hashes. Each run starts with no CALLS."""
    outputs = []
    for number in (1, 2):
        write_files(tmp_path, {"script.py": "\n" * number + NOTEBOOK + RUN, "helper.py": "X = 100"})
        environment = os.environ | {"PYTHONHASHSEED": str(number)}
        command = [sys.executable, "script.py"]
        outputs.append(subprocess.check_output(command, cwd=tmp_path, env=environment, text=True))
    found = [line.rsplit(maxsplit=2)[0] for line in outputs[0].splitlines()]
    assert found == ["[0.25, 4, 3, 7, 1, 100, 55, 2, 2, 1]"] * 2 + ["[111, 111]"]
    assert outputs[0] == outputs[1]


@pytest.fixture
def key_of(tmp_path, monkeypatch):
    """Runs a notebook's code in a `__main__` of its own, and gives the key of its solver's run."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    write_files(tmp_path, {"helper.py": "X = 100"})

    def key_of(code):
        monkeypatch.setitem(sys.modules, "__main__", main := ModuleType("__main__"))
        exec(code, vars(main))
        return specs_of(main.solver)[0].key

    yield key_of
    sys.modules.pop("helper", None)


@pytest.mark.parametrize(
    "edit",
    [
        ("0.25", "0.5"),
        ('"d"}', '"e"}'),
        ("arange(3)", "arange(1, 4)"),
        ("make(7)", "make(8)"),
        ("scale=1", "scale=2"),
        ("return 100", "return 101"),
        ("n < 2", "n <= 2"),
        ("x + SHARED", "x - SHARED"),
        ("Random(1)", "Random(2)"),
        ("x+", "y+"),
        ("SHIFT = 1, 2", "SHIFT = 1, 3"),
        ("left right", "right left"),
        ("default_factory=list", "default_factory=set"),
    ],
    ids=str,
)
def test_the_key_changes_with_anything_that_the_solver_uses(edit, key_of):
    assert key_of(NOTEBOOK) != key_of(NOTEBOOK.replace(*edit))


def test_the_key_ignores_what_the_solver_does_not_use_but_not_its_helpers(key_of, tmp_path, caplog):
    key = key_of(NOTEBOOK)
    assert key == key_of(NOTEBOOK.replace("np.arange(3), 1", "np.arange(3), 2") + "fib(5)")
    assert not caplog.text
    write_files(tmp_path, {"helper.py": "X = 5"})
    assert key != key_of(NOTEBOOK)
    assert "helper.X is 100 in this process, but runs use the 5 of helper.py" in caplog.text


def test_a_compiled_function_is_keyed_by_its_code(key_of):
    code = "import numba\n@numba.njit\ndef f(): return 1\ndef solver(instance, context): f()"
    assert key_of(code) == key_of(code) != key_of(code.replace("return 1", "return 2"))


def in_a_module(instance, context):
    raise ValueError(TINY.name)


def test_bench_takes_functions_and_solvers_and_logs_their_tracebacks(caplog):
    def local(instance, context):
        in_a_module(instance, context)

    frame = bench(TINY, [local, Solver("named", in_a_module)], jobs=1)
    assert list(frame.label) == ["local", "named"]
    assert list(frame.message) == ["ValueError: instance"] * 2
    assert "in local" in caplog.text and "raise ValueError(TINY.name)" in caplog.text


def test_an_installed_solver_has_one_key_as_an_object_and_by_name():
    assert specs_of(get_solver("iss"))[0].key == specs_of("iss")[0].key


def test_a_solver_that_cannot_be_sent_is_refused_with_the_way_out():
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot be sent.*lock.*file\.py:name"):
        specs_of(lambda instance, context: lock.acquire())
