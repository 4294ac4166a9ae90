"""Section 4.3, Tables 3 and 4 and Fig. 7: the case sp205, against the dispatch rule."""

from pathlib import Path
from tempfile import TemporaryDirectory

from paintsched import Instance, Schedule
from paintsched.gantt import write_gantt

from ...reporting.analysis.comparison import percent_above
from ...reporting.analysis.statistics import mean_interval
from ...reporting.render import Cell, Column, Item, ReportFigure, ReportTable
from ...reporting.render.prose import interval_text, number_text, signed_text
from ..part_runs import INSTANCES_NOTE, ISS, PartRuns
from ..scorecard import NEVER_TESTABLE, Claim


def results(part: PartRuns) -> list[Item]:
    iss, dispatch = part.only_sample(ISS), part.only_sample("dispatch")
    instance = part.instances[iss.runs[0].instance]
    best = min(iss.scored, key=lambda run: run.makespan or 0, default=None)
    if best is None:
        return [_skill_table(instance), "ISS gave no schedule to show."]
    text = (
        f"The best of {len(iss.scored)} runs of ISS takes {best.makespan} minutes, and their mean "
        f"is {iss.mean:.1f}. The yard's production record is not available, so it is set against "
        f"the dispatch rule, at {number_text(dispatch.mean, ' minutes', 0)}. {INSTANCES_NOTE}"
    )
    if best.schedule is None:
        return [text, _skill_table(instance)]
    caption = f"Fig. 7. ISS's best schedule for sp205 (seed {best.seed})."
    return [
        text,
        _gantt(instance, best.schedule, caption),
        _skill_table(instance),
        _task_table(instance, best.schedule),
    ]


def _gantt(instance: Instance, schedule: Schedule, caption: str) -> ReportFigure:
    with TemporaryDirectory() as folder:
        png, pdf = (Path(folder, f"gantt.{suffix}") for suffix in ("png", "pdf"))
        for path in (png, pdf):
            write_gantt(instance, schedule, path)
        return ReportFigure("gantt", caption, png.read_bytes(), pdf.read_bytes())


def _skill_table(instance: Instance) -> ReportTable:
    skills = sorted({skill for worker in instance.workers for skill in worker.skills})
    rows: list[list[Cell]] = [
        [worker.id, *(worker.skills.get(skill, "") for skill in skills)]
        for worker in instance.workers
    ]
    columns = [Column("Worker"), *(Column(skill, 0) for skill in skills)]
    caption = "Table 3. Proficiency levels in sp205 (regenerated)"
    return ReportTable("table3", caption, columns, rows)


def _task_table(instance: Instance, schedule: Schedule) -> ReportTable:
    columns = [
        *map(Column, ("Task", "Block", "Type", "Paint")),
        *(Column("Base minutes", 0), Column("Worker"), Column("Start", 0), Column("End", 0)),
        Column("Mixes"),
    ]
    assignments = {row.task: row for row in schedule.assignments}
    rows: list[list[Cell]] = []
    for task in instance.tasks:
        row = assignments[task.id]
        base = None if task.is_pump else instance.parameters.working_minutes(task, 1)
        given = task.id, task.block, task.type, task.paint, base
        rows.append([*given, row.worker, row.start, row.end, "yes" if row.mixes else ""])
    caption = "Table 4. The tasks of sp205 (regenerated), and ISS's best schedule"
    return ReportTable("table4", caption, columns, rows, ["Base minutes are those at level 1."])


def claims(part: PartRuns) -> list[Claim]:
    iss, dispatch = part.only_sample(ISS), part.only_sample("dispatch")
    excess = mean_interval([percent_above(each, dispatch.mean) for each in iss.makespans])
    return [
        Claim(
            "ISS's makespan on sp205",
            "438 min",
            interval_text(mean_interval(iss.makespans), " min", 0),
            None,
            f"{NEVER_TESTABLE}: the bundled sp205 was scaled to take about that long.",
        ),
        Claim(
            "ISS beats the yard's production record",
            "by 10.61%",
            f"against the dispatch rule, {signed_text(excess, '%', 1)}",
            None,
            f"{NEVER_TESTABLE}: the record is not available, and the dispatch rule is not the "
            "yard.",
        ),
    ]
