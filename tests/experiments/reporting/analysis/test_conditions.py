import pytest
from made_up_runs import made_up

from paintsched.experiments.reporting import write_report
from paintsched.result import IterationPoint


def printed(runs):
    return " ".join(write_report(runs, None).split())


def on(cpu, speed, label, seed=0):
    return made_up(label=label, seed=seed, provenance={"cpu": cpu}, machine_speed=speed)


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([on("X", 2.0, "a"), on("Y", 2.2, "b")], "1.10 times as fast"),
        ([on("X", 2.0, "a"), on("X", 5.0, "a", 1)], "2.50 times as fast"),
        ([on("X", 2.0, "a"), on("Y", None, "b")], "The ratio of their speeds is unknown"),
    ],
)
def test_a_report_that_mixes_machines_says_so(runs, words):
    assert words in printed(runs)


def test_one_machine_is_not_split_by_noise_or_by_runs_that_have_no_speed():
    assert "machines" not in printed([on("X", 2.0, "a"), on("X", 2.2, "b"), on("X", None, "c")])


def test_runs_that_had_no_fair_chance_are_counted_by_label():
    budget = {"max_evaluations": 50, "evaluations": 50}
    runs = [
        made_up(label="cut", iterations=(IterationPoint(0, 1, 100),), **budget),
        made_up(label="cut", seed=1, iterations=(IterationPoint(3, 1, 100),), **budget),
        made_up(label="starved", time_limit=1, cpu_seconds=0.3),
        made_up(label="fair", time_limit=1, cpu_seconds=0.98),
        made_up(label="greedy", max_evaluations=50, evaluations=80),
    ]
    assert "overrun in 1 of 1 runs of greedy" in printed(runs)
    assert "before the first iteration in 1 of 2 runs of cut." in printed(runs)
    assert "less CPU time than wall-clock time in 1 of 1 runs of starved." in printed(runs)
    assert "Warning" not in printed([runs[1], runs[3]])
