"""The order of decisions by which CP-SAT finds a first schedule of a large instance.

Left to itself, it rules out one mode at a time, and finds none of 100 tasks in a minute. The order
excludes nothing: CP-SAT takes back any decision that leads to a conflict.
"""

from collections import Counter

from ortools.sat.python import cp_model

from .model import CpSatModel


def branch_on_modes_then_starts(model: CpSatModel) -> None:
    """Give each pump a worker, spread the tasks over the others, and start the earliest task."""
    windows = model.windows
    skills = Counter(worker for task in windows.work for worker in windows.indexed.minutes[task])
    load, pump_workers = Counter[int](), set[int]()
    for task in model.each((*windows.pumps, *windows.work)):
        variables = model.tasks[task].modes
        # A task that mixes waits for no pot, and a pump's worker is not free until it closes.
        ranks = {
            mode: (
                mode.worker in pump_workers,
                not mode.mixes,
                load[mode.worker] + 2 * mode.minutes,
                skills[mode.worker],
            )
            for mode in variables
        }
        modes = sorted(variables, key=ranks.__getitem__)
        model.sat.add_decision_strategy(
            [variables[mode] for mode in modes], cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE
        )
        for mode in modes[:1]:
            load[mode.worker] += mode.minutes
            if task in windows.pumps:
                pump_workers.add(mode.worker)
    starts = [model.tasks[task].start for task in windows.work]
    model.sat.add_decision_strategy(starts, cp_model.CHOOSE_LOWEST_MIN, cp_model.SELECT_MIN_VALUE)
