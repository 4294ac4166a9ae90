import html
import re
from xml.etree import ElementTree

import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from support import build, serial_schedule

from paintsched import Assignment, InputError, Schedule, plot_gantt, write_gantt
from paintsched.indexed import IndexedInstance
from paintsched.plots.gantt_layout import lay_out

INSTANCE = build(
    {
        "pump": {"type": "pump"},
        "a": {"type": "cabin", "minutes": {"A": 40}, "paint": "red", "pump": "pump"},
        "b": {"type": "piping", "minutes": {"A": 50, "C": 60}, "paint": "red", "pump": "pump"},
    },
    pumpers=["B"],
)
SCHEDULE = Schedule(
    (
        Assignment("b", "A", 50, 100),
        Assignment("a", "A", 0, 50, mixes=True),
        Assignment("pump", "B", 0, 100),
    )
)


def draw(path, *names):
    instance = build({name: {"minutes": {name: 30}, "type": name, "paint": name} for name in names})
    instance = instance.model_copy(update={"name": names[0]})
    write_gantt(instance, serial_schedule(IndexedInstance(instance)), path)
    return path.read_bytes()


def test_rows_marks_and_ticks():
    """Idle C keeps a row. From 07:40, the first quarter hour is 5 minutes away."""
    chart = lay_out(INSTANCE.model_copy(update={"day_start": "07:40"}), SCHEDULE)
    rows = {
        name: [(bar.start, bar.end, bar.mixing_minutes, bar.is_pump) for bar in bars]
        for name, bars in chart.rows
    }
    assert rows == {
        "A": [(0, 50, 10, False), (50, 100, 0, False)],
        "B": [(0, 100, 0, True)],
        "C": [],
    }
    assert len({bar.color for bar in chart.bars}) == 3
    assert list(chart.ticks.items())[:2] == [(5, "07:45"), (20, "08:00")]


@pytest.mark.parametrize(("deadline", "span"), [(90, 100), (120, 120), (1000, 100)])
def test_cost_and_deadline(tmp_path, deadline, span):
    """A and B each work 100 minutes at 30 an hour. A far deadline does not squeeze the bars."""
    workers = [worker.model_copy(update={"wage": 30}) for worker in INSTANCE.workers]
    day = INSTANCE.model_copy(update={"workers": workers, "parameters": {"deadline": deadline}})
    assert lay_out(day, SCHEDULE).span == span
    write_gantt(day, SCHEDULE, tmp_path / "chart.html")
    page = (tmp_path / "chart.html").read_text()
    assert "cost 100.00" in page
    assert re.search(rf"deadline \(?{deadline}", page)


def test_breaks_absences_now_and_other_colours(tmp_path):
    """Mixing pauses for the break. An absence is cut off at the chart's end."""
    workers = [*INSTANCE.workers[:2], {"id": "C", "absent": [(60, 1440)]}]
    day = INSTANCE.model_copy(update={"workers": workers, "parameters": {"breaks": [(5, 20)]}})
    schedule = Schedule(SCHEDULE.assignments, now=30)
    chart = lay_out(day, schedule, "paint")
    assert (chart.breaks, chart.absences, chart.marks[0][0]) == (
        [(5, 20)],
        [[], [], [(60, 100)]],
        30,
    )
    assert (chart.bars[0].mixing_minutes, [name for name, _ in chart.legend]) == (25, ["red"])
    for name in ("g.html", "g.svg"):
        write_gantt(day, schedule, tmp_path / name, "07:30", color_by="block")
        for word in ("no block", "break", "absent", "now (08:00)"):
            assert word in (tmp_path / name).read_text("utf-8")
    assert 'class="absent" style="left:60.000%;width:40.000%"' in (tmp_path / "g.html").read_text()


@pytest.mark.parametrize(
    ("name", "magic"), [("g.png", b"\x89PNG"), ("g.SVG", b"<?xml"), ("g.pdf", b"%PDF")]
)
def test_images_are_the_same_each_time(tmp_path, name, magic):
    write_gantt(INSTANCE, SCHEDULE, file := tmp_path / name, "07:30")
    first = file.read_bytes()
    write_gantt(INSTANCE, SCHEDULE, file, "07:30")
    assert first.startswith(magic)
    assert file.read_bytes() == first


def test_a_plot_goes_on_the_given_axes_or_on_a_figure_that_pyplot_shows():
    left, right = Figure(figsize=(12, 3)).subplots(1, 2)
    assert plot_gantt(INSTANCE, SCHEDULE, right) is right
    assert {text.get_text() for text in right.texts} == {"a", "b", "pump"}
    assert not (left.has_data() or right.figure.legends or pyplot.get_fignums())
    axes = plot_gantt(INSTANCE, SCHEDULE)
    assert pyplot.gcf() is axes.figure
    pyplot.close(axes.figure)


def test_names_stay_text_on_the_callers_axes(tmp_path):
    instance = build({"$x_$": {"minutes": {"$x_$": 30}, "type": "$x_$"}})
    instance = instance.model_copy(update={"name": "$x_$"})
    axes = plot_gantt(instance, serial_schedule(IndexedInstance(instance)), Figure().subplots())
    axes.figure.savefig(file := tmp_path / "g.svg")
    assert file.read_text().count("<!-- $x_$") == 4  # Title, worker, task and legend.


def test_the_page_has_details_and_needs_nothing_else(tmp_path):
    write_gantt(INSTANCE, SCHEDULE, file := tmp_path / "g.html", "07:30")
    page = file.read_text(encoding="utf-8")
    assert "08:20 to 09:10 (50 minutes)" in page
    assert "red, from the pot of a" in page
    assert "left:50.000%;width:50.000%" in page
    assert not re.search(r"<script|<link|src=|url\(", page)


def test_names_stay_text(tmp_path):
    """`$x_$` would be a syntax error as mathematics, and `_hidden` would drop out of a legend."""
    names = ["<script>", "$x_$", "=SUM(A1)", '"><b>', "--> a", "_hidden", "{{ 1 }}"]
    page = draw(tmp_path / "g.html", *names, "\x00\x1b").decode()
    assert "<script" not in page
    assert '"><b>' not in page
    assert all(f"<dd>{name}</dd>" in html.unescape(page) for name in names)
    svg = draw(tmp_path / "g.svg", *names, "\x00\x1b")
    assert not [tag for tag in ElementTree.fromstring(svg).iter() if "script" in tag.tag]
    assert svg.count(b"<!-- _hidden -->") == 3  # As worker, as task and in the legend.


def test_one_notice_for_all_missing_glyphs(tmp_path, caplog):
    """Neither DejaVu Sans nor a Chinese font has cuneiform."""
    draw(tmp_path / "g.png", "\U00012000\U00012001", "\U00012002")
    assert caplog.text.count("as no font has them") == 1


@pytest.mark.parametrize("name", ["g.png", "g.html"])
def test_a_makespan_of_zero(tmp_path, name):
    instance = build({"a": {"minutes": {"A": 0}}})
    write_gantt(instance, Schedule((Assignment("a", "A", 0, 0),)), tmp_path / name)
    assert (tmp_path / name).stat().st_size > 0


def test_refusals(tmp_path):
    with pytest.raises(InputError, match=r"should end in \.png"):
        write_gantt(INSTANCE, SCHEDULE, tmp_path / "g.gif")
    with pytest.raises(InputError, match="unknown worker 'Z'"):
        write_gantt(INSTANCE, Schedule((Assignment("a", "Z", 0, 1),)), tmp_path / "g.png")
    assert not list(tmp_path.iterdir())
