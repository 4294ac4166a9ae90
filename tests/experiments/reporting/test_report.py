import re

import matplotlib
import pytest
from made_up_runs import csv_records, made_up
from support import CASES

from paintsched import InputError
from paintsched.experiments.reporting import runs_frame, write_report
from paintsched.result import IterationPoint, TracePoint

AWKWARD = ["<b>bold</b>", "a_b%", "=1+1", "../../escape", "_$\\x^{$", "x" * 200]


@pytest.fixture(scope="module")
def awkward_report(tmp_path_factory):
    root = tmp_path_factory.mktemp("awkward")
    points = IterationPoint(0, 0.1, 130), IterationPoint(1, 0.2, 110)
    runs = [
        made_up(AWKWARD[2], f"{AWKWARD[0]} {AWKWARD[4]}={name}", grid={AWKWARD[4]: name})
        for name in AWKWARD[:2]
    ]
    runs += [made_up(AWKWARD[3], name, 110, iterations=points) for name in AWKWARD]
    runs += [made_up(AWKWARD[0], failure="exception", message="<script>alert(1)</script>")]
    trace = TracePoint(0.1, None, 50), TracePoint(0.2, 110, 110)
    fields = {"status": "optimal", "lower_bound": 110, "trace": trace, "trace_evaluations": (0, 5)}
    fields |= {"max_evaluations": 9, "evaluations": 9, "tags": {AWKWARD[4]: AWKWARD[4]}}
    runs += [made_up(AWKWARD[3], f"exact {AWKWARD[4]}", 110, **fields)]
    write_report(runs, root / "a" / "b" / "out", title=AWKWARD[0], by=AWKWARD[4])
    return root


def test_names_never_become_paths(awkward_report):
    files = {path for path in awkward_report.rglob("*") if path.is_file()}
    names = {path.relative_to(awkward_report / "a/b/out").as_posix() for path in files}
    tables = "summary unscored ranks pairs references gaps setups provenance grid-ranking-1"
    tables += " side-by-side bounds bounds-by-instance groups-1 groups-1-pairs"
    figures = "grid-1 performance-profiles convergence-by-time convergence-by-iteration"
    figures += " convergence-by-evaluations cactus bounds-by-time groups-1"
    assert names == {
        *("runs.csv", "report.html"),
        *(f"tables/{name}.{kind}" for name in tables.split() for kind in ("csv", "md", "tex")),
        *(f"figures/{name}.{kind}" for name in figures.split() for kind in ("png", "pdf")),
    }


def test_every_figure_is_rendered(awkward_report):
    starts = {path.read_bytes()[:4] for path in awkward_report.glob("a/b/out/figures/*")}
    assert starts == {b"\x89PNG", b"%PDF"}


def test_the_page_keeps_names_as_text_and_needs_no_other_file(awkward_report):
    page = (awkward_report / "a/b/out/report.html").read_text(encoding="utf-8")
    assert "<h1>&lt;b&gt;bold&lt;/b&gt;</h1>" in page
    assert not re.search("<(b|script|link)[ >]", page)
    links = re.findall('(?:src|href)="(.{5})', page)
    assert set(links) == {"data:", "#sect"}


def test_runs_csv_holds_no_formula(awkward_report):
    path = awkward_report / "a/b/out/runs.csv"
    assert not re.search('(^|,)"?=', path.read_text(encoding="utf-8-sig"), re.MULTILINE)
    assert {row["label"] for row in csv_records(path)} >= set(AWKWARD)


def test_the_frame_keeps_makespans_whole_and_has_the_grids_columns():
    frame = runs_frame([made_up(grid={"d1": 5, "tasks": 2}), made_up(makespan=None)])
    assert (frame.makespan.dtype, frame.makespan.isna().tolist()) == ("Int64", [False, True])
    assert (frame.d1[0], frame.tasks[0], frame["grid.tasks"][0]) == (5, 6, 2)


def test_the_frames_gap_is_against_known_values_and_missing_for_a_failed_run(tmp_path):
    (tmp_path / "known.csv").write_text("instance,optimum\nday,80\n")
    runs = [made_up(evaluations=7, cpu_seconds=0.5), made_up(makespan=90, failure="crash")]
    frame = runs_frame(runs, tmp_path / "known.csv")
    assert (frame.gap[0], frame.gap.isna()[1], frame.reference[1]) == (25, True, 80)
    assert (frame.evaluations.dtype, frame.evaluations[0], frame.cpu_seconds[0]) == (
        "Int64",
        7,
        0.5,
    )
    assert runs_frame(runs).gap[0] == pytest.approx(100 / 9)


def test_a_report_ends_with_its_grids_answer_and_leaves_matplotlib_alone(tmp_path):
    runs = [made_up(label=f"a x={x}", makespan=100 + x, grid={"x": x}) for x in (2, 1)]
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        before = dict(matplotlib.rcParams.copy())
        assert "Best setting of a: x=1" in write_report(runs, str(tmp_path))
        assert dict(matplotlib.rcParams.copy()) == before


@pytest.mark.parametrize(("instances", "is_tested"), [(5, False), (6, True)])
def test_the_text_ends_with_the_paired_tests_once_there_are_enough_instances(instances, is_tested):
    """Six wins of six have a two-sided p of 2 / 2**6, the first below 0.05."""
    runs = [
        made_up(f"day{n}", label, makespan)
        for n in range(instances)
        for label, makespan in [("a", 100), ("b", 101 + n)]
    ]
    text = write_report(runs, None)
    assert ("Wilcoxon" in text, "a is better" in text) == (is_tested, is_tested)


def test_a_report_on_nothing_but_failures(tmp_path):
    runs = [
        made_up(label=f"a x={x}", makespan=None, grid={"x": x}, failure="timeout") for x in (1, 2)
    ]
    write_report(runs, tmp_path)
    assert [row["Failed"] for row in csv_records(tmp_path / "tables/summary.csv")] == ["1", "1"]
    assert csv_records(tmp_path / "tables/references.csv")[0]["Reference is"] == "no schedule"
    assert csv_records(tmp_path / "tables/pairs.csv")[0]["Finding"] == "neither has a scored run"


def test_no_runs_are_bad_input(tmp_path, cli):
    with pytest.raises(InputError, match="no runs"):
        write_report([], tmp_path)
    code, _, err = cli("report", tmp_path / "nowhere")
    assert (code, "holds no runs" in err) == (2, True)


def test_report_from_a_store_with_known_values(tmp_path, cli):
    """317 is the optimum of r04x010, which the dispatch rule cannot know."""
    store, out = tmp_path / "store", tmp_path / "report"
    assert cli("bench", CASES / "r04x010.json", "--solver", "dispatch", "--out", store).code == 0
    (tmp_path / "known.csv").write_text("instance,optimum\nr04x010,317\n")
    code, printed, _ = cli("report", store, "--known", tmp_path / "known.csv", "--out", out)
    (row,) = csv_records(out / "tables/gaps.csv")
    gap = 100 * (int(row["Makespan best"]) - 317) / 317
    assert (code, row["Reference"], row["Reference is"]) == (0, "317", "proved optimum")
    assert float(row["GAP % mean"]) == pytest.approx(gap)
    assert f"{gap:.2f}" in printed
    ((before,), (after,)) = (csv_records(folder / "runs.csv") for folder in (store, out))
    changed = {name for name in before if after[name] != before[name]}
    assert changed <= {"gap", "gap_to_bound", "reference", "best_bound"}
    assert after["reference"] == after["best_bound"] == "317"
    assert float(after["gap"]) == pytest.approx(gap)


def test_a_new_report_drops_the_old_list_of_failures_and_nothing_else(tmp_path):
    write_report([made_up(), made_up(label="other", failure="crash")], tmp_path)
    failures, own = tmp_path / "tables/unscored.csv", tmp_path / "tables/unscored.notes"
    assert failures.exists()
    own.write_text("mine")
    write_report([made_up(), made_up(label="other")], tmp_path)
    assert (failures.exists(), own.read_text()) == (False, "mine")


def test_a_default_outside_the_grid_is_compared_but_adds_no_row(tmp_path):
    runs, default = [made_up(label="a x=1", grid={"x": 1})], [made_up(label="default", makespan=80)]
    write_report(runs, tmp_path, default_runs=default)
    assert csv_records(tmp_path / "tables/summary.csv")[0]["Solver"] == "default"
    assert [(row["x"], row["gap"]) for row in csv_records(tmp_path / "runs.csv")] == [("1", "25.0")]
    assert runs_frame(runs, default_runs=default).gap.tolist() == [25]
