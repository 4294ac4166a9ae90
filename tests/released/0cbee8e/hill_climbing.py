"""A hill climber: move tasks in the order, and keep the move unless the makespan grows."""

import random

from pydantic import Field

from paintsched import Instance, RunContext, Solver, SolverParameters
from paintsched.heuristics import Decoder


class ClimbParameters(SolverParameters):
    max_iterations: int = Field(default=1000, ge=0, description="Orders to try.")
    moves: int = Field(default=1, ge=1, description="Tasks moved in each try.")


def climb(instance: Instance, parameters: ClimbParameters, context: RunContext) -> None:
    rng, decoder = random.Random(context.seed), Decoder(instance)
    order = [task.id for task in instance.tasks]
    best = decoder.decode(order)
    context.report_schedule(best)
    context.report_iteration(0)
    for iteration in range(1, parameters.max_iterations + 1):
        if context.should_stop():
            break
        trial = order.copy()
        for _ in range(parameters.moves):
            trial.insert(rng.randrange(len(order)), trial.pop(rng.randrange(len(order))))
        schedule = decoder.decode(trial)
        if context.improves(schedule.makespan):
            context.report_schedule(schedule)
        if schedule.makespan <= best.makespan:
            order, best = trial, schedule
        context.report_iteration(iteration)


solver = Solver("hill-climbing", climb, ClimbParameters)
