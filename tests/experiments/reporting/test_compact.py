from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import made_up

from paintsched.experiments.reporting import runs_frame, write_report
from paintsched.experiments.reporting.analysis import histories
from paintsched.experiments.reporting.compact import Compactor
from paintsched.result import IterationPoint, TracePoint


@given(st.lists(st.integers(100, 104), min_size=1, max_size=8))
def test_a_compacted_run_gives_the_same_report(makespans):
    makespans.sort(reverse=True)
    trace = TracePoint(0, None, 50), *(TracePoint(n / 9, m, 60) for n, m in enumerate(makespans))
    points = tuple(IterationPoint(n, n / 9, each) for n, each in enumerate(makespans))
    run = made_up(makespan=makespans[-1], lower_bound=60, trace=trace, iterations=points)
    compacted = Compactor()(run)
    assert write_report([compacted], None) == write_report([run], None)
    assert histories.by_time(compacted) == histories.by_time(run)
    assert (compacted.trace[-1], compacted.trace[1:]) == (trace[-1], trace[1:])
    kept = histories.by_iteration(compacted)
    assert kept[-1][0] == len(makespans) - 1
    assert [min(m for at, m in kept if at <= n) for n in range(len(makespans))] == makespans


def test_runs_share_only_what_is_the_same():
    compact = Compactor()
    runs = [compact(made_up(parameters={"x": x})) for x in (1, 1, True, 1.0)]
    assert runs[0].parameters is runs[1].parameters
    assert [type(each["x"]) for each in runs_frame(runs).parameters] == [int, int, bool, float]
