"""The optimum of a tiny instance by exhaustive search. It shares no code with any solver.

Once it is decided who does each task, whose pot each task uses, and which of two clashing tasks
goes first, every rule has the form `time >= other time + constant`. The earliest times that obey
such rules are the best ones, so trying all the decisions finds the optimum.
"""

import math
from fractions import Fraction
from itertools import combinations, product


def optimum(instance):
    """The least makespan, or None if there is no schedule."""
    work = [task for task in instance.tasks if task.type != "pump"]
    pumps = [task for task in instance.tasks if any(other.pump == task.id for other in work)]
    painted = [task for task in work if task.paint is not None]
    best = math.inf
    for choice in product(*(_minutes(instance, task).items() for task in work + pumps)):
        chosen = {task.id: pair for task, pair in zip(work + pumps, choice, strict=True)}
        clashes = [
            (first.id, second.id)
            for first, second in combinations(work + pumps, 2)
            if chosen[first.id][0] == chosen[second.id][0]
            or first.id in second.neighbors
            or second.id in first.neighbors
        ]
        orders = [_order_choices(*pair) for pair in clashes]
        # Paint only ever adds rules, so workers who are no better without it can be passed over.
        if _search(list(_fixed_rules(instance.parameters, work, chosen, [])), orders, best) == best:
            continue
        for flags in product((True, False), repeat=len(painted)):
            mixers = [task for task, mixes in zip(painted, flags, strict=True) if mixes]
            sharers = [task for task in painted if task not in mixers]
            pots = [_pot_choices(instance.parameters, task, mixers) for task in sharers]
            if all(pots):
                rules = list(_fixed_rules(instance.parameters, work, chosen, mixers))
                best = _search(rules, pots + orders, best)
    return None if best == math.inf else best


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


def _fixed_rules(parameters, work, chosen, mixers):
    """Rules are (earlier, later, gap), meaning that later >= earlier + gap."""
    for task in work:
        length = chosen[task.id][1] + (parameters.mixing_minutes if task in mixers else 0)
        yield _start(task.id), _end(task.id), length
        for earlier in task.after:
            yield _end(earlier), _start(task.id), 0
        if task.pump is not None:
            yield _start(task.pump), _start(task.id), 0
            yield _end(task.id), _end(task.pump), 0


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


def _search(rules, decisions, best):
    times = _earliest_times(rules)
    if times is None or (makespan := max(times.values(), default=0)) >= best:
        return best
    for choices in decisions:
        if not any(all(times[b] >= times[a] + gap for a, b, gap in more) for more in choices):
            for more in choices:
                best = _search(rules + more, decisions, best)
            return best
    return makespan


def _earliest_times(rules):
    """Bellman-Ford. None if the rules contradict each other."""
    times = {point: 0 for rule in rules for point in rule[:2]}
    for _ in range(len(times) + 1):
        settled = True
        for earlier, later, gap in rules:
            if times[later] < times[earlier] + gap:
                times[later], settled = times[earlier] + gap, False
        if settled:
            return times
    return None
