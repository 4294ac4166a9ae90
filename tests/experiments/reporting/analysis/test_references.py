import json

import pytest
from engine import specs_of
from made_up_runs import made_up

from paintsched import InputError, read_instance
from paintsched.bundled import data_path
from paintsched.experiments.reporting import known, read_known_values, write_report
from paintsched.experiments.reporting.analysis.references import find_references
from paintsched.experiments.store.digests import instance_digest
from paintsched.result import TracePoint


@pytest.fixture
def known_values(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "known.csv").write_text(text, encoding=encoding)
        return read_known_values(tmp_path / "known.csv")

    return read


def reference(runs, values=None):
    (found,) = find_references(runs, values).values()
    return found


def test_without_proof_the_reference_is_the_best_of_the_compared():
    found = reference([made_up(makespan=110, lower_bound=90), made_up(label="b", makespan=100)])
    assert (found.makespan, found.lower_bound, found.kind) == (100, 90, "best of the compared")


def test_one_runs_bound_proves_another_runs_schedule():
    found = reference([made_up(makespan=110, lower_bound=100), made_up(label="b", makespan=100)])
    assert (found.kind, found.bound_from) == ("proved optimum", ("a",))


def test_a_solver_gets_no_credit_for_the_bound_it_began_with():
    trace = TracePoint(0, None, 100), TracePoint(1, 100, 100)
    assert reference([made_up(lower_bound=100, trace=trace)]).bound_from == ("static bound",)


def test_a_failed_runs_schedule_counts_since_it_was_checked():
    assert reference([made_up(), made_up(label="b", makespan=95, failure="crash")]).makespan == 95


def test_a_bound_above_a_schedule_is_reported_and_proves_nothing():
    found = reference([made_up(makespan=105, lower_bound=105), made_up(label="b", makespan=100)])
    assert (found.kind, found.lower_bound) == ("best of the compared", None)
    assert "bound 105 of a" in found.warnings[0]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("80,90", (90, "best known")),
        ("90,90", (90, "proved optimum")),
        ("80,100", (100, "best known")),
        ("80,120", (100, "best of the compared")),
        ("100,", (100, "proved optimum")),
    ],
)
def test_known_values_against_a_run_of_100(known_values, row, expected):
    found = reference([made_up()], known_values(f"instance,lower,upper\nday,{row}\n"))
    assert (found.makespan, found.kind) == expected


def test_a_known_bound_above_a_schedule_is_set_aside(known_values):
    found = reference([made_up()], known_values("instance,optimum\nday,101\n"))
    assert (found.makespan, found.kind) == (100, "best of the compared")
    assert "below the bound 101 in known.csv" in found.warnings[0]


def test_a_name_in_two_collections_is_not_guessed(known_values):
    """The Hurink collections all have an la01, with different optima."""
    values = known_values("set,file,lower,upper\ne,la01.fjs,60,60\nr,la01.fjs,57,57\n")
    assert "2 different rows" in reference([made_up("la01")], values).warnings[0]
    assert reference([made_up("la01")], values).makespan == 100
    assert reference([made_up("r/la01")], values).makespan == 57


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("set,file,jobs,lower,upper\r\nbrandimarte,Mk01.fjs,10,39,40\r\n", "utf-8"),
        ("Name;Lower bound;Best known\n\nMk01;39.0;40\n;;\n", "utf-8-sig"),
        ("instance\tUB\tLB\nsome/folder/Mk01.json\t40\t39", "utf-16"),
        ("Bounds of 2024\n\nInstance;Lower-bound;BKS;Opt\nMk01.txt;39,0;40;n/a", "cp1252"),
    ],
)
def test_files_as_people_save_them(known_values, text, encoding):
    (value,) = known_values(text, encoding)["Mk01"]
    assert (value.lower, value.upper) == (39, 40)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "should name a column 'instance'"),
        ("instance,size\nday,3", "at least one of 'lower'"),
        ("instance,upper\nday,soon", "line 2: upper: should be a whole number"),
        ("instance,upper\nday,inf", "line 2: upper"),
        ("instance,upper\nday,1e300", "line 2: upper"),
        ("instance,upper\nday,-4", "line 2: upper"),
        ("instance;upper\nday;1.000", "line 2: upper: '1.000' is ambiguous"),
        ("instance,upper,optimum\nday,4,5", "line 2: the optimum 5 is outside"),
        ("instance,upper\n,4", "line 2: names no instance"),
        ("instance,lower,upper\n\nday,5,4", "line 3: the lower bound 5 is above"),
    ],
)
def test_mistakes_name_the_file_and_line(known_values, text, message):
    with pytest.raises(InputError, match=f"known.csv.*{message}"):
        known_values(text)


@pytest.mark.parametrize(
    "cell", ["1.80E+02", "1,80e2", "+180", "180.", "180*", "179.9999999", "180.0000001", "18000E-2"]
)
def test_numbers_as_spreadsheets_and_solvers_write_them(known_values, caplog, cell):
    (value,) = known_values(f"instance;lower;upper\nday;{cell};{cell}")["day"]
    assert (value.lower, value.upper, caplog.text) == (180, 180, "")


def test_a_number_that_a_spreadsheet_may_have_rounded_gets_a_warning(known_values, caplog):
    assert known_values("instance,upper\nday,1.23E+03")["day"][0].upper == 1230
    assert "may have lost digits" in caplog.text


def test_only_a_lower_bound_may_have_a_fraction(known_values):
    assert known_values("instance,lower,upper\nday,179.2,#N/A")["day"][0].lower == 180
    with pytest.raises(InputError, match="whole number"):
        known_values("instance,upper\nday,179.2")


@pytest.mark.parametrize(
    "row",
    [
        *(",Total,90,95", ",Grand total:,90,95", "Average,,9.5,8.25", ",MEAN (min),9.5,#DIV/0!"),
        *("a,Subtotal,9,9", "set,instance,lower,upper", "Source: our own runs,,,"),
    ],
)
def test_rows_of_totals_headers_and_remarks_are_no_instances(known_values, row):
    values = known_values(f"set,instance,lower,upper\n,total1,3,4\n{row}\n,day,5,6\n")
    assert list(values) == ["total1", "day"]


def test_an_encoding_can_be_named(tmp_path):
    (tmp_path / "known.csv").write_text("instance,upper\nłódź,5\n", encoding="iso8859-2")
    assert list(read_known_values(tmp_path / "known.csv", encoding="iso8859-2")) == ["łódź"]


def test_an_optimum_counts_beside_columns_of_bounds(known_values):
    values = known_values("instance;lb;ub;optimum\nclosed;;;1.250\nopen;1 100;1,200;\n")
    assert [(v.lower, v.upper) for (v,) in values.values()] == [(1250, 1250), (1100, 1200)]


def test_bundled_best_values_go_by_content_and_not_by_name(tmp_path, monkeypatch):
    (tmp_path / "sp101.json").write_text(json.dumps({"makespan": 90, "lower_bound": 90}))
    monkeypatch.setattr(
        known, "data_path", lambda *at: tmp_path / at[1] if at[0] == "best" else data_path(*at)
    )
    renamed = made_up("mine", instance_digest=instance_digest(read_instance("sp101")))
    assert reference([renamed]).bound_from == ("data/best",)
    assert reference([made_up("sp101")]).kind == "best of the compared"


def test_a_report_says_so_when_a_run_beats_a_known_value(known_values, tmp_path):
    message = "New best on day: a found 100 with seed 0, where known.csv has 101."
    assert message in write_report([made_up()], tmp_path, known_values("instance,upper\nday,101\n"))
    assert message in (tmp_path / "report.html").read_text("utf-8")
    assert not reference([made_up()], known_values("instance,upper\nday,100\n")).new_bests


def test_a_draw_of_the_confirmation_set_is_known_by_its_content_and_size():
    [spec] = specs_of("dispatch", instances=["fresh203-[4]"])
    size = len(spec.instance.workers), len(spec.instance.tasks)
    assert known.bundled_by_digest(size)[spec.instance_digest] == "fresh203-4"
