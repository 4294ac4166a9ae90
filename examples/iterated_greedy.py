"""Iterated greedy: take a few tasks out of the order, and put each back where it does best."""

import numpy as np

from paintsched.heuristics import Decoder

REMOVED, PLACES, PUMP_CHANGES, TEMPERATURE = 3, 10, 0.3, 0.003


def ig(instance, context):
    rng, decoder = np.random.default_rng(context.seed), Decoder(instance)
    schedule = decoder.decode(decoder.task_ids)
    context.report_schedule(schedule)
    encoded = decoder.encode(schedule)
    order, pumps, makespan = encoded["order"], encoded["pumps"], schedule.makespan
    while not context.should_stop():
        removed = rng.permutation(order)[:REMOVED]
        trial, trial_pumps = order[~np.isin(order, removed)], pumps.copy()
        if len(pumps) and rng.random() < PUMP_CHANGES:
            pump = rng.integers(len(pumps))
            trial_pumps[pump] = rng.choice(np.flatnonzero(decoder.can_run_pump[pump]))
        for task in removed:
            places = rng.permutation(len(trial) + 1)[:PLACES]
            orders = [np.insert(trial, place, task) for place in places]
            makespans = decoder.makespans(orders, pumps=trial_pumps)
            trial, trial_makespan = orders[makespans.argmin()], makespans.min()
        if context.improves(trial_makespan):
            context.report_schedule(decoder.decode(trial, pumps=trial_pumps))
        if trial_makespan <= makespan * (1 + rng.exponential(TEMPERATURE)):
            order, pumps, makespan = trial, trial_pumps, trial_makespan
