from made_up_runs import records, runs_of

from paintsched.experiments.paper.parts.exact import results
from paintsched.result import TracePoint

# The most tasks at which each proves the optimum of 100, and at which it has a schedule.
REACH = {"mip": (8, 10), "mip-disjunctive": (18, 200), "cp-sat": (200, 200)}


def outcome(spec, _):
    solver, tasks = spec.setup.solver, len(spec.instance.tasks)
    if solver not in REACH:
        return {"makespan": 100 if solver == "hybrid" else 105}
    details = {
        "variables": tasks**2,
        "root_bound": 70,
        "root_solved": tasks < 14,
        "model_bound": 80,
    }
    if tasks <= REACH[solver][0]:
        trace = TracePoint(0.1, 100, 80), TracePoint(0.4, 100, 100)
        return {"status": "optimal", "lower_bound": 100, "trace": trace, "details": details}
    if solver == "mip" and tasks > 50:
        return {"makespan": None, "failure": "too-large"}
    makespan = None if tasks > REACH[solver][1] else 102 if tasks < 35 else 160
    return {"makespan": makespan, "lower_bound": 80, "details": details}


def test_the_sentences_and_the_table_follow_from_the_runs():
    mip, disjunctive, cp_sat, _, table = results(runs_of("exact", outcome))
    assert mip == (
        "In 20 s, mip proves every optimum up to 8 tasks. From 14 tasks on, it gives no schedule. "
        "From 105 tasks on, its model is too large to try. "
        "The better buy is ISS from 14 tasks on, and hybrid from 10 tasks on."
    )
    assert disjunctive.endswith("ISS from 35 tasks on, and hybrid from 22 tasks on.")
    assert cp_sat.endswith(
        "the most that were tried. At 200 tasks, no heuristic is the better buy."
    )
    rows = {(row["Instance"], row["Solver"]): row for row in records(table)}
    names = "Model variables", "Bound root", "Result proof s", "Result gap left %", "GAP % exact"
    assert [rows["sp101", "mip"][name] for name in names] == ["36", "70", "0.4", "0.0", "0.0"]
    assert [rows["sp114", "mip-disjunctive"][n] for n in names] == [
        "1225",
        "70¶",
        "–",
        "50.0",
        "60.0",
    ]
    assert rows["sp214", "mip"]["Result status"] == "too-large"
