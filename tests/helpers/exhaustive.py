"""The optimum of a tiny instance by exhaustive search. It shares no code with any solver.

Once it is decided who does each task, whose pot each task uses, and which of two clashing tasks
goes first, every rule has the form `time >= other time + constant`. The earliest times that obey
such rules are the best ones, so trying all the decisions finds the optimum. A real day adds more
decisions of the same form: which breaks a task spans, and on which side of an absence it lies.
"""

import math
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

_ZERO = "minute", 0


def optimum(instance):
    """The least makespan, or None if there is no schedule."""
    best = replanned_optimum(instance, None, 0)
    return best and best[0]


def replanned_optimum(instance, plan, now):
    """The least (makespan, reassignments) that keeps the rows of `plan` before `now`, or None.

    A task that may not stay with its worker is not counted. A recorded pump's end is left open.
    """
    parameters = instance.parameters
    earlier = {row.task: row for row in plan.assignments} if plan else {}
    record = {name: row for name, row in earlier.items() if row.start < now}
    work = [task for task in instance.tasks if task.type != "pump"]
    pumps = [task for task in instance.tasks if task.type == "pump"]
    painted = [task for task in work if task.paint is not None and task.id not in record]
    have_mixed = [task for task in work if task.id in record and record[task.id].mixes]
    allowed = {task.id: _allowed(instance, task, record) for task in work + pumps}
    stays = {
        name: row.worker for name, row in earlier.items() if row.worker in allowed.get(name, ())
    }
    best = math.inf, 0
    for choice in product(*(minutes.items() for minutes in allowed.values())):
        chosen = dict(zip(allowed, choice, strict=True))
        moved = sum(chosen[name][0] != worker for name, worker in stays.items())
        to_beat = best[0] + (moved < best[1])
        fixed = list(_fixed_rules(instance, record, now))
        decisions = [
            _order_choices(first.id, second.id)
            for first, second in combinations(work + pumps, 2)
            if chosen[first.id][0] == chosen[second.id][0]
            or first.id in second.neighbors
            or second.id in first.neighbors
        ]
        decisions += _calendar_decisions(instance, chosen, record, now)
        lengths = {task.id: chosen[task.id][1] for task in work if task.id not in record}
        # Paint only ever adds rules, so workers who are no better without it can be passed over.
        if _search(fixed, _length_decisions(parameters, lengths) + decisions, to_beat) == to_beat:
            continue
        for flags in product((True, False), repeat=len(painted)):
            mixers = [task for task, mixes in zip(painted, flags, strict=True) if mixes]
            sharers = [task for task in painted if task not in mixers]
            pots = [_pot_choices(parameters, task, mixers + have_mixed) for task in sharers]
            if all(pots):
                longer = {task.id: lengths[task.id] + parameters.mixing_minutes for task in mixers}
                timed = _length_decisions(parameters, lengths | longer)
                if (makespan := _search(fixed, timed + pots + decisions, to_beat)) < to_beat:
                    best, to_beat = (makespan, moved), makespan
    return None if best[0] == math.inf else best


def _allowed(instance, task, record):
    only = record[task.id].worker if task.id in record else task.pinned_to
    return {name: time for name, time in _minutes(instance, task).items() if only in (None, name)}


def _minutes(instance, task):
    if task.minutes is not None:
        return task.minutes
    parameters, minutes = instance.parameters, {}
    for worker in instance.workers:
        if task.type in worker.skills:
            efficiency = parameters.efficiency[worker.skills[task.type] - 1]
            factors = parameters.minutes_per_m2, task.difficulty, efficiency, task.area or 0
            minutes[worker.id] = math.ceil(math.prod(Fraction(str(x)) for x in factors))
    return minutes


def _start(name):
    return name, "start"


def _end(name):
    return name, "end"


def _from(minute, point):
    return _ZERO, point, minute


def _by(minute, point):
    return point, _ZERO, -minute


def _fixed_rules(instance, record, now):
    """Rules are (earlier, later, gap), meaning that later >= earlier + gap."""
    for task in instance.tasks:
        start, end = _start(task.id), _end(task.id)
        yield start, end, 0
        if (row := record.get(task.id)) is None:
            yield _from(max(now, task.not_before), start)
        else:
            yield from (_from(row.start, start), _by(row.start, start))
            if task.type != "pump":
                yield from (_from(row.end, end), _by(row.end, end))
        for earlier in task.after:
            yield _end(earlier), start, 0
        if task.pump is not None:
            yield _start(task.pump), start, 0
            yield end, _end(task.pump), 0


def _length_decisions(parameters, lengths):
    """A task works from one stretch between breaks to the same or a later one."""
    ends = [0, *(minute for pause in parameters.breaks for minute in pause), 10**9]
    stretches = list(zip(ends[::2], ends[1::2], strict=True))

    def choices(name, length):
        for first, last in combinations_with_replacement(range(len(stretches)), 2):
            paused = sum(until - since for since, until in parameters.breaks[first:last])
            yield [
                *(_from(stretches[first][0], _start(name)), _by(stretches[last][1], _end(name))),
                (_start(name), _end(name), length + paused),
            ]

    at_least = [(_start(name), _end(name), length) for name, length in lengths.items()]
    return [[at_least], *(list(choices(*pair)) for pair in lengths.items() if pair[1])]


def _calendar_decisions(instance, chosen, record, now):
    """Nothing that has a length starts in a break, or overlaps its worker's absence."""
    absent = {worker.id: worker.absent for worker in instance.workers}
    for name, (worker, _) in chosen.items():
        start, end = _start(name), _end(name)
        for since, until in () if name in record else instance.parameters.breaks:
            yield [[_by(since - 1, start)], [_from(until, start)], [(end, start, 0)]]
        for since, until in absent[worker]:
            if until > now:
                yield [[_by(max(since, now), end)], [_from(until, start)], [(end, start, 0)]]


def _pot_choices(parameters, task, mixers):
    return [
        [
            (_start(mixer.id), _start(task.id), parameters.share_delay_minutes),
            (_end(task.id), _start(mixer.id), -parameters.pot_life_minutes),
        ]
        for mixer in mixers
        if mixer.paint == task.paint
    ]


def _order_choices(first, second):
    """Two tasks miss each other if either ends before the other starts, or has no length."""
    return [[(_end(one), _start(other), 0)] for one, other in product((first, second), repeat=2)]


def _search(rules, decisions, best, times=None):
    """The least makespan below `best`, or else `best`. `times` obey some of the rules already."""
    if (times := _earliest_times(rules, times, best)) is None:
        return best
    branches = None
    for choices in decisions:
        if not any(all(times[b] >= times[a] + gap for a, b, gap in more) for more in choices):
            possible = [more for more in choices if _earliest_times(rules + more, times, best)]
            if branches is None or len(possible) < len(branches):
                branches = possible
            if len(branches) < 2:
                break
    if branches is None:
        return max(times.values())
    for more in branches:
        best = _search(rules + more, decisions, best, times)
    return best


def _earliest_times(rules, times, best):
    """Bellman-Ford. None if the rules contradict each other, or allow nothing below `best`."""
    times = dict(times or {point: 0 for rule in rules for point in rule[:2]})
    for _ in range(len(times) + 1):
        settled = True
        for earlier, later, gap in reversed(rules):
            if times[later] < times[earlier] + gap:
                times[later], settled = times[earlier] + gap, False
        if times[_ZERO] or max(times.values()) >= best:
            break
        if settled:
            return times
    return None
