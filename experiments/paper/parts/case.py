"""Section 4.3, Tables 3 and 4 and Fig. 7: the case sp205, against the dispatch rule."""

from pathlib import Path
from tempfile import TemporaryDirectory

from paintsched import Instance, Schedule
from paintsched.gantt import write_gantt

from ...reporting.render import Cell, Column, Item, ReportFigure, ReportTable
from ..part_runs import ISS, PartRuns


def results(part: PartRuns) -> list[Item]:
    iss, dispatch = part.only_sample(ISS), part.only_sample("dispatch")
    instance = part.instances[iss.runs[0].instance]
    best = min(iss.scored, key=lambda run: run.makespan or 0, default=None)
    if best is None or best.schedule is None:
        return [_skill_table(instance)]
    caption = (
        f"Fig. 7. ISS's best schedule for our sp205 takes {best.makespan} minutes, and the "
        f"dispatch rule's {dispatch.mean:.0f}."
    )
    return [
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
