"""The optimum of a tiny instance by exhaustive search. It shares no code with any solver.

Once it is decided who does each task, whose pot each task uses, and which of two clashing tasks
goes first, every rule has the form `time >= other time + constant`. The earliest times that obey
such rules are the best ones, so trying all the decisions finds the optimum. A real day adds more
decisions of the same form: which breaks a task spans, and on which side of an absence it lies.
For cost it may pay to start later, so `scores` also tries limits on the pumps' lengths.
"""

import math
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from operator import itemgetter, le, mul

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
    day, best = _Day(instance, plan, now), (math.inf, 0)
    for chosen, moved in day.assignments():
        lengths = day.lengths(chosen)
        decisions = day.decisions(chosen, lengths)
        decisions += _paint_decisions(instance.parameters, day.work, lengths, day.record)
        if times := day.search(lengths, decisions, best[0] + (moved < best[1])):
            best = max(times.values()), moved
    return None if best[0] == math.inf else best


def front(instance, plan=None, now=0):
    """Each (makespan, cost) within the deadline that no other beats, by rising makespan."""
    points = sorted({(makespan, cost) for makespan, cost, _ in scores(instance, plan, now)})
    return [p for n, p in enumerate(points) if all(p[1] < other[1] for other in points[:n])]


def scores(instance, plan=None, now=0):
    """Each (makespan, cost, reassignments) within the deadline that no other beats in all three."""
    key = "scores", instance.model_dump_json(), plan, now
    if key not in _OPTIMA:
        day, found = _Day(instance, plan, now), []
        for chosen, moved in day.assignments():
            painted = [task.id for task in day.work if task.paint and task.id not in day.record]
            for count in range(len(painted) + 1):
                for mixers in combinations(painted, count):
                    _add_scores(day, chosen, mixers, moved, found)
        _OPTIMA[key] = sorted(
            one for one in found if sum(all(map(le, other, one)) for other in found) == 1
        )
    return _OPTIMA[key]


def _add_scores(day, chosen, mixers, moved, found):
    """With workers and mixers fixed, only the pumps' paid minutes can change the cost.

    A schedule that the fastest one does not beat has some shorter pump. So each pump in turn is
    limited to a minute less, which is again a choice between rules, and the search is repeated.
    """
    parameters = day.instance.parameters
    wages = {worker.id: Fraction(str(worker.wage)) / 60 for worker in day.instance.workers}
    wage = {name: wages[worker] for name, (worker, _) in chosen.items()}
    lengths = day.lengths(chosen)
    lengths |= {name: lengths[name] + parameters.mixing_minutes for name in mixers}
    recorded = (row for task in day.work if (row := day.record.get(task.id)))
    fixed = sum(wage[row.task] * _paid(parameters, row.start, row.end) for row in recorded)
    fixed += sum(wage[name] * length for name, length in lengths.items())
    decisions = day.decisions(chosen, lengths)
    pots = [*mixers, *(name for name, row in day.record.items() if row.mixes)]
    for task in day.work:
        if task.paint and task.id in lengths and task.id not in mixers:
            same = (other for other in day.work if other.paint == task.paint and other.id in pots)
            decisions.append([_shares(parameters, task, mixer) for mixer in same])
    pumps = [pump.id for pump in day.pumps if wage[pump.id]]
    least = fixed + sum(
        wage[pump] * max((lengths.get(t.id, 0) for t in day.work if t.pump == pump), default=0)
        for pump in pumps
    )
    waiting, tried = [(math.inf,) * len(pumps)], set()
    while waiting:
        if (limits := waiting.pop()) in tried or min(limits, default=0) < 0:
            continue
        tried.add(limits)
        limited = [
            _paid_choices(parameters, pump, limit, day.record)
            for pump, limit in zip(pumps, limits, strict=True)
            if limit < math.inf
        ]
        to_beat = min((m for m, c, r in found if c <= least and r <= moved), default=math.inf)
        if times := day.search(lengths, decisions + limited, to_beat):
            paid = [_least_paid(day, pump, times, decisions) for pump in pumps]
            cost = fixed + sum(map(mul, map(wage.get, pumps), paid))
            if (score := (max(times.values()), cost, moved)) not in found:
                found.append(score)
            waiting += [(*limits[:n], one - 1, *limits[n + 1 :]) for n, one in enumerate(paid)]


class _Day:
    def __init__(self, instance, plan, now):
        self.instance, self.now = instance, now
        earlier = {row.task: row for row in plan.assignments} if plan else {}
        self.record = {name: row for name, row in earlier.items() if row.start < now}
        self.work = [task for task in instance.tasks if task.type != "pump"]
        self.pumps = [task for task in instance.tasks if task.type == "pump"]
        self.allowed = {t.id: _allowed(instance, t, self.record) for t in self.work + self.pumps}
        self.stays = {
            name: row.worker
            for name, row in earlier.items()
            if row.worker in self.allowed.get(name, ())
        }
        points = _ZERO, *(point(task.id) for task in instance.tasks for point in (_start, _end))
        empty = dict.fromkeys(points, 0), dict.fromkeys(points, ())
        self.fixed = _with_rules(empty, _fixed_rules(instance, self.record, now), math.inf)

    def assignments(self):
        """Each task's (worker, minutes), and the number of reassignments."""
        # The fastest workers come first, since an early good schedule cuts the rest short.
        options = (sorted(each.items(), key=itemgetter(1)) for each in self.allowed.values())
        for choice in product(*options) if self.fixed else ():
            chosen = dict(zip(self.allowed, choice, strict=True))
            yield chosen, sum(chosen[name][0] != worker for name, worker in self.stays.items())

    def lengths(self, chosen):
        return {task.id: chosen[task.id][1] for task in self.work if task.id not in self.record}

    def decisions(self, chosen, lengths):
        """All but those on paint."""
        decisions = [
            _order_choices(first.id, second.id)
            for first, second in combinations(self.work + self.pumps, 2)
            if chosen[first.id][0] == chosen[second.id][0]
            or first.id in second.neighbors
            or second.id in first.neighbors
        ]
        decisions += _calendar_decisions(self.instance, chosen, self.record, self.now)
        decisions += (_length_choices(self.instance.parameters, *p) for p in lengths.items())
        return decisions

    def search(self, lengths, decisions, to_beat):
        """The times of the fastest schedule, if it meets the deadline and ends before `to_beat`."""
        if (deadline := self.instance.parameters.deadline) is not None:
            to_beat = min(to_beat, deadline + 1)
        at_least = [(_start(name), _end(name), length) for name, length in lengths.items()]
        network = _with_rules(self.fixed, at_least, to_beat)
        return network and _search(network, decisions, to_beat)


def _paid(parameters, start, end):
    return sum(all(not a <= t < b for a, b in parameters.breaks) for t in range(start, end))


def _least_paid(day, pump, times, decisions):
    """The pump's paid minutes once it starts as late as these times allow."""
    start, end = times[_start(pump)], times[_end(pump)]
    latest = min((times[_start(task.id)] for task in day.work if task.pump == pump), default=end)
    for later in () if pump in day.record else range(latest, start, -1):
        if all(_is_met(choices, times | {_start(pump): later}) for choices in decisions):
            return _paid(day.instance.parameters, later, end)
    return _paid(day.instance.parameters, start, end)


def _paid_choices(parameters, pump, limit, record):
    """The ways for a pump to have at most `limit` paid minutes.

    It has a recorded start, or ends by the end of some break, or spans some breaks whole.
    """
    start, end, breaks = _start(pump), _end(pump), parameters.breaks
    longest = limit + sum(until - since for since, until in breaks)
    if row := record.get(pump):
        ends = range(row.start, row.start + longest + 1)
        return [[_by(max(e for e in ends if _paid(parameters, row.start, e) <= limit), end)]]
    choices = [[(end, start, -limit)]]
    for _, until in breaks:
        earliest = min(s for s in range(until + 1) if _paid(parameters, s, until) <= limit)
        choices.append([_from(earliest, start), _by(until, end)])
    for first, last in combinations_with_replacement(range(len(breaks)), 2):
        paused = sum(until - since for since, until in breaks[first : last + 1])
        spans = _by(breaks[first][0], start), _from(breaks[last][1], end)
        choices.append([*spans, (end, start, -limit - paused)])
    return choices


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
                [*mixes, *_shares(parameters, task, mixer)]
                for mixer in work
                if mixer.paint == task.paint and mixer is not task
                for mixes in mixing.get(mixer.id, ())
            ]


def _shares(parameters, task, mixer):
    return [
        (_start(mixer.id), _start(task.id), parameters.share_delay_minutes),
        (_end(task.id), _start(mixer.id), -parameters.pot_life_minutes),
    ]


def _order_choices(first, second):
    """Two tasks miss each other if either ends before the other starts, or has no length."""
    return [[(_end(one), _start(other), 0)] for one, other in product((first, second), repeat=2)]


def _search(network, decisions, best):
    """The times of least makespan below `best`, or None. It branches on a decision still unmet."""
    times = network[0]
    if max(times.values()) >= best:
        return None
    branches = None
    for choices in decisions:
        if not _is_met(choices, times):
            possible = [found for rules in choices if (found := _with_rules(network, rules, best))]
            if branches is None or len(possible) < len(branches):
                branches = possible
            if len(branches) < 2:
                break
    if branches is None:
        return times
    fastest = None
    for branch in branches:
        if times := _search(branch, decisions, best):
            fastest, best = times, max(times.values())
    return fastest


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
