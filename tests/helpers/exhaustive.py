"""The optimum of a tiny instance by exhaustive search. It shares no code with any solver.

Once it is decided who does each task, whose pot each task uses, and which of two clashing tasks
goes first, every rule has the form `time >= other time + constant`. The earliest times that obey
such rules are the best ones, so trying all the decisions finds the optimum. A real day adds more
decisions of the same form: which breaks a task spans, and on which side of an absence it lies.
"""

import math
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from operator import itemgetter

_ZERO = "minute", 0
# Many tests use the same seeded instances.
_OPTIMA = {}


def optimum(instance):
    """The least makespan, or None if there is no schedule."""
    best = replanned_optimum(instance, None, 0)
    return best and best[0]


def replanned_optimum(instance, plan, now):
    """The least (makespan, reassignments) that keeps the rows of `plan` before `now`, or None.

    A task that may not stay with its worker is not counted. A recorded pump's end is left open.
    """
    key = instance.model_dump_json(), plan, now
    if key not in _OPTIMA:
        _OPTIMA[key] = _optimum(instance, plan, now)
    return _OPTIMA[key]


def _optimum(instance, plan, now):
    parameters = instance.parameters
    earlier = {row.task: row for row in plan.assignments} if plan else {}
    record = {name: row for name, row in earlier.items() if row.start < now}
    work = [task for task in instance.tasks if task.type != "pump"]
    pumps = [task for task in instance.tasks if task.type == "pump"]
    allowed = {task.id: _allowed(instance, task, record) for task in work + pumps}
    stays = {
        name: row.worker for name, row in earlier.items() if row.worker in allowed.get(name, ())
    }
    points = _ZERO, *(point(task.id) for task in instance.tasks for point in (_start, _end))
    empty = dict.fromkeys(points, 0), dict.fromkeys(points, ())
    if (fixed := _with_rules(empty, _fixed_rules(instance, record, now), math.inf)) is None:
        return None
    best = math.inf, 0
    # The fastest workers come first, since an early good schedule cuts the rest short.
    for choice in product(*(sorted(each.items(), key=itemgetter(1)) for each in allowed.values())):
        chosen = dict(zip(allowed, choice, strict=True))
        moved = sum(chosen[name][0] != worker for name, worker in stays.items())
        to_beat = best[0] + (moved < best[1])
        lengths = {task.id: chosen[task.id][1] for task in work if task.id not in record}
        at_least = [(_start(name), _end(name), length) for name, length in lengths.items()]
        if (network := _with_rules(fixed, at_least, to_beat)) is None:
            continue
        decisions = [
            _order_choices(first.id, second.id)
            for first, second in combinations(work + pumps, 2)
            if chosen[first.id][0] == chosen[second.id][0]
            or first.id in second.neighbors
            or second.id in first.neighbors
        ]
        decisions += _calendar_decisions(instance, chosen, record, now)
        decisions += (_length_choices(parameters, *pair) for pair in lengths.items())
        decisions += _paint_decisions(parameters, work, lengths, record)
        if (makespan := _search(network, decisions, to_beat)) < to_beat:
            best = makespan, moved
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


def _length_choices(parameters, name, length):
    """A task works from one stretch between breaks to the same or a later one."""
    if length == 0:
        return [[]]
    ends = [0, *(minute for pause in parameters.breaks for minute in pause), 10**9]
    stretches = list(zip(ends[::2], ends[1::2], strict=True))
    choices = []
    for first, last in combinations_with_replacement(range(len(stretches)), 2):
        paused = sum(until - since for since, until in parameters.breaks[first:last])
        within = _from(stretches[first][0], _start(name)), _by(stretches[last][1], _end(name))
        choices.append([*within, (_start(name), _end(name), length + paused)])
    return choices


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


def _paint_decisions(parameters, work, lengths, record):
    """A task is long enough to mix its paint, or uses the pot of one that is, or that has mixed."""
    mixing = {name: [[]] for name, row in record.items() if row.mixes}
    for name, length in lengths.items():
        mixing[name] = _length_choices(parameters, name, length + parameters.mixing_minutes)
    for task in work:
        if task.paint is not None and task.id in lengths:
            yield mixing[task.id] + [
                [
                    *mixes,
                    (_start(mixer.id), _start(task.id), parameters.share_delay_minutes),
                    (_end(task.id), _start(mixer.id), -parameters.pot_life_minutes),
                ]
                for mixer in work
                if mixer.paint == task.paint and mixer is not task
                for mixes in mixing.get(mixer.id, ())
            ]


def _order_choices(first, second):
    """Two tasks miss each other if either ends before the other starts, or has no length."""
    return [[(_end(one), _start(other), 0)] for one, other in product((first, second), repeat=2)]


def _search(network, decisions, best):
    """The least makespan below `best`, or else `best`. It branches on a decision still unmet."""
    times = network[0]
    if max(times.values()) >= best:
        return best
    branches = None
    for choices in decisions:
        if not _is_met(choices, times):
            possible = [found for rules in choices if (found := _with_rules(network, rules, best))]
            if branches is None or len(possible) < len(branches):
                branches = possible
            if len(branches) < 2:
                break
    if branches is None:
        return max(times.values())
    for branch in branches:
        best = _search(branch, decisions, best)
    return best


def _is_met(choices, times):
    for rules in choices:
        for earlier, later, gap in rules:
            if times[later] < times[earlier] + gap:
                break
        else:
            return True
    return False


def _with_rules(network, rules, best):
    """A network is the earliest times, and the rules that lead from each point.

    None if the new rules contradict it, or push a time to `best`.
    """
    times, leading = network[0].copy(), network[1].copy()
    for earlier, later, gap in rules:
        leading[earlier] += ((later, gap),)
        pushed = [(later, times[earlier] + gap)]
        for point, time in pushed:
            if time > times[point]:
                # A rule that pushes its own origin closes a cycle of positive length.
                if point in (earlier, _ZERO) or time >= best:
                    return None
                times[point] = time
                pushed += [(other, time + step) for other, step in leading[point]]
    return times, leading
