"""The cost in the CP-SAT model, in units of `indexed.rate_unit` and without a replan's record."""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from ..windows import Placement
from .model import CpSatModel


def cost(model: CpSatModel) -> LinearExpr:
    """Never less than the cost of the model's schedule, and equal to it where it is least."""
    windows, rates = model.windows, model.windows.indexed.rates
    terms = []
    for number in model.each(windows.work):
        task, initial = model.tasks[number], model.initial[number].mode
        costs = [rates[mode.worker] * mode.minutes for mode in task.modes]
        terms.append(model.one_of(costs, rates[initial.worker] * initial.minutes))
        model.sat.add(terms[-1] == LinearExpr.weighted_sum([*task.modes.values()], costs))
    terms += [_pump_cost(model, pump) for pump in model.each(windows.pumps)]
    for tasks in windows.network.paints_to_mix:
        model.sat.add(LinearExpr.sum([model.tasks[task].mixes for task in tasks]) >= 1)  # Implied.
    return LinearExpr.sum(terms)


def _pump_cost(model: CpSatModel, number: int) -> IntVar:
    windows, pump, initial = model.windows, model.tasks[number], model.initial[number]
    paid, hint, longest = _paid_minutes(model, number)
    rates = {mode: windows.indexed.rates[mode.worker] for mode in pump.modes}
    cheapest, least = min(rates.values()), windows.least[number]
    hint *= windows.indexed.rates[initial.mode.worker]
    cost = model.integer(cheapest * least, max(rates.values()) * longest, hint)
    for mode, chosen in pump.modes.items():
        model.sat.add(cost >= rates[mode] * paid).only_enforce_if(chosen)
    # Implied, and linear: a dearer worker's extra pay is for at least the least length.
    extra = [(rate - cheapest) * least for rate in rates.values()]
    model.sat.add(cost >= cheapest * paid + LinearExpr.weighted_sum([*pump.modes.values()], extra))
    return cost


def _paid_minutes(model: CpSatModel, number: int) -> tuple[IntVar, int, int]:
    """At least the pump's minutes outside breaks; with their value in the start, and their most."""
    windows, pump, initial = model.windows, model.tasks[number], model.initial[number]
    indexed, working = windows.indexed, windows.calendar.working
    # A running pump goes on at least until its recorded tasks end.
    recorded = 0
    if indexed.replan and number in indexed.running_pumps:
        recorded = working(indexed.replan.record[indexed.tasks[number].id].end)
        recorded -= working(indexed.now)
    hint = max(recorded, working(initial.end) - working(initial.start))
    longest = max(recorded, windows.width(number))
    breaks = windows.within_window(number, windows.calendar.breaks)
    if not (recorded or breaks):
        return pump.length, hint, longest
    paid = model.integer(max(recorded, windows.least[number]), longest, hint)
    unpaid = [_minutes_in_break(model, number, initial, *interval) for interval in breaks]
    model.sat.add(paid >= pump.length - LinearExpr.sum(unpaid))
    # Implied: the pump is paid throughout any of its tasks that run one after another.
    singles = ([task] for task in windows.pumps[number])
    for tasks in model.each((*windows.pump_cliques(number), *singles)):
        model.sat.add(paid >= LinearExpr.sum([model.tasks[task].minutes for task in tasks]))
    return paid, hint, longest


def _minutes_in_break(
    model: CpSatModel, number: int, initial: Placement, since: int, until: int
) -> IntVar:
    """At most the pump's minutes in this break, which may be only a part of it."""
    pump, hint = model.tasks[number], max(0, min(initial.end, until) - max(initial.start, since))
    minutes, overlaps = model.integer(0, until - since, hint), model.boolean(hint > 0)
    model.sat.add(minutes <= (until - since) * overlaps)
    model.sat.add(minutes <= pump.end - since).only_enforce_if(overlaps)
    model.sat.add(minutes <= until - pump.start).only_enforce_if(overlaps)
    model.sat.add(minutes <= pump.length)
    return minutes
