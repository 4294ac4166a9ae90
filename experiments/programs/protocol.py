"""The text that a program reads and prints. docs/any-language.md defines it."""

import json
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from paintsched import InputError, RunContext, Schedule
from paintsched.formats.native import schedule_from_document
from paintsched.indexed import IndexedInstance

_OBJECTIVES = "makespan", "cost", "both"
_AMOUNT = re.compile(r"[0-9]{1,18}(\.[0-9]{1,30})?")
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,18}")


def instance_lines(indexed: IndexedInstance) -> Iterator[str]:
    """The instance as numbers. Tasks, workers and paints count from 0, and -1 is none."""
    constants = indexed.parameters
    version = 1 if indexed.objective == "makespan" and indexed.deadline is None else 2
    times = constants.mixing_minutes, constants.pot_life_minutes, constants.share_delay_minutes
    yield _line(version, indexed.task_count, indexed.worker_count, len(indexed.paints), *times)
    for task in range(indexed.task_count):
        before, beside = indexed.predecessors[task], indexed.neighbors[task]
        yield _line(
            *(int(task in indexed.pump_tasks), indexed.pump[task], indexed.paint[task]),
            *map(indexed.minutes[task].get, range(indexed.worker_count)),
            *(len(before), *before, len(beside), *beside),
        )
    if version == 2:
        yield _line(_OBJECTIVES.index(indexed.objective), indexed.deadline)
        wages = (worker.wage for worker in indexed.instance.workers)
        yield " ".join("-1" if wage is None else f"{Decimal(str(wage)):f}" for wage in wages) + "\n"


def report_line(line: str, context: RunContext) -> None:
    """Pass a line of the program's output on to the context. Raises `InputError` for nonsense."""
    match line.split():
        case []:
            pass
        case [first, *_] if first.startswith("#"):
            pass
        case [first, *_] if first.startswith("{"):
            context.report_schedule(_schedule_of_json(line))
        case ["bound", number] if _WHOLE_NUMBER.fullmatch(number):
            context.report_bound(int(number))
        case ["cost_bound", number] if _AMOUNT.fullmatch(number):
            context.report_cost_bound(Fraction(number))
        case ["iteration", number] if _WHOLE_NUMBER.fullmatch(number):
            context.report_iteration(int(number))
        case ["evaluations", number] if _WHOLE_NUMBER.fullmatch(number):
            if int(number) < (before := context.evaluations or 0):
                raise InputError(f"should be the total so far, which was {before} before")
            context.count_evaluations(int(number) - before)
        case words if all(map(_WHOLE_NUMBER.fullmatch, words)):
            context.report_schedule(_schedule_of_numbers(list(map(int, words)), context.indexed))
        case _:
            raise InputError(
                "should be a schedule, `cost_bound` and an amount, or `bound`, `evaluations` or "
                "`iteration` and a whole number; print other text after a # or to standard error"
            )


def _line(*numbers: int | None) -> str:
    return " ".join(str(-1 if number is None else number) for number in numbers) + "\n"


def _schedule_of_json(line: str) -> Schedule:
    try:
        return schedule_from_document(json.loads(line), "the schedule")
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"is not a whole JSON schedule on one line: {error}") from None


def _schedule_of_numbers(numbers: Sequence[int], indexed: IndexedInstance) -> Schedule:
    if len(numbers) != 3 * indexed.task_count:
        raise InputError(
            f"has {len(numbers)} numbers, but a schedule has {3 * indexed.task_count}: a worker, a "
            f"start and a 0 or 1 for mixing, for each of the {indexed.task_count} tasks"
        )
    workers, starts, mixes = numbers[::3], numbers[1::3], numbers[2::3]
    for number, task in enumerate(indexed.tasks):
        if workers[number] not in indexed.minutes[number]:
            raise InputError(f"worker {workers[number]} cannot do task {number} ({task.id})")
        if mixes[number] not in (0, 1):
            raise InputError(
                f"task {number} ({task.id}) has {mixes[number]} for mixing, not 0 or 1"
            )
    return indexed.schedule(workers, starts, list(map(bool, mixes)))
