"""Calendar and replanning constraints for CP-SAT, in clock minutes.

`not_before` and `now` are in the time windows, and a pin leaves its task only one worker's modes.
"""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from .model import CpSatModel


def breaks(model: CpSatModel) -> None:
    """No task of positive length starts in a break. Each break that it spans extends it."""
    windows = model.windows
    if not windows.calendar.breaks:
        return
    for number in model.each(windows.work):
        task = model.tasks[number]
        paused = [
            (until - since) * _spans(model, number, since, until)
            for since, until in windows.within_window(number, windows.calendar.breaks)
        ]
        model.sat.add(task.length == task.minutes + LinearExpr.sum(paused))
    for number in model.each(filter(windows.may_start_early, windows.pumps)):
        pump, initial = model.tasks[number], model.initial[number]
        for since, until in windows.within_window(number, windows.calendar.breaks):
            after = model.boolean(initial.start >= until)
            model.sat.add(pump.start >= until).only_enforce_if(after)
            for occupies in pump.occupies.values():
                model.sat.add(pump.start < since).only_enforce_if(occupies, ~after)


def _spans(model: CpSatModel, number: int, since: int, until: int) -> IntVar:
    """Whether the task spans this break. If not, it lies on one side, or has no length."""
    task, initial = model.tasks[number], model.initial[number]
    has_length = initial.mode.minutes > 0
    before = model.boolean(has_length and initial.end <= since)
    spans = model.boolean(initial.start < since < initial.end)
    after = model.boolean(has_length and initial.start >= until)
    model.sat.add(task.end <= since).only_enforce_if(before)
    model.sat.add(task.start < since).only_enforce_if(spans)
    model.sat.add(task.end > until).only_enforce_if(spans)
    model.sat.add(task.start >= until).only_enforce_if(after)
    no_length = (chosen for mode, chosen in task.modes.items() if mode.minutes == 0)
    model.sat.add_exactly_one(before, spans, after, *no_length)
    return spans


def absences(model: CpSatModel) -> None:
    """A worker's tasks and pumps lie before or after each of their absences."""
    windows = model.windows
    for number, task in model.each(model.tasks.items()):
        for worker, occupies in task.occupies.items():
            for since, until in windows.within_window(number, windows.indexed.absent[worker]):
                after = model.boolean(model.initial[number].start >= until)
                model.sat.add(task.start >= until).only_enforce_if(occupies, after)
                model.sat.add(task.end <= since).only_enforce_if(occupies, ~after)


def record(model: CpSatModel) -> None:
    """Running pumps continue. New tasks wait for started ones of their worker or neighbours."""
    windows, indexed = model.windows, model.windows.indexed
    for number, task in model.each(model.tasks.items()):
        if number in indexed.running_pumps:
            model.sat.add(task.start == indexed.now)
            continue
        for worker, occupies in task.occupies.items():
            free = max(indexed.busy_until[worker], indexed.neighbors_end[number])
            if free > windows.head[number]:
                model.sat.add(task.start >= free).only_enforce_if(occupies)


def reassignments(model: CpSatModel) -> LinearExpr:
    """The tasks that leave the worker whom the earlier plan gave them."""
    earlier = model.windows.indexed.earlier_worker
    return LinearExpr.sum(
        [
            chosen
            for number, task in model.tasks.items()
            for mode, chosen in task.modes.items()
            if earlier[number] not in (None, mode.worker)
        ]
    )


DAY_RULES = (breaks, absences, record)
