"""Draw the manual's figures. They are committed, so that GitHub shows them too.

python docs/tools/draw_figures.py
"""

import sys
from pathlib import Path

from paintsched import (
    Instance,
    Parameters,
    Task,
    Worker,
    check_bound,
    plot_gantt,
    read_instance,
    solve,
)
from paintsched.plots.style import drawing, save

FIGURES = Path(__file__).resolve().parents[1] / "figures"
INCHES = 5.6


def example(name, tasks, workers=None, **parameters):
    """At skill level 1, a square metre takes a minute."""
    workers = workers or [painter("Ann"), painter("Bo")]
    parameters = Parameters(minutes_per_m2=1, **parameters)
    return Instance(name=name, workers=workers, tasks=tasks, parameters=parameters)


def painter(name, level=1, **fields):
    return Worker(id=name, skills={"spraying": level}, **fields)


def area(name, size, **fields):
    return Task(id=name, type="spraying", area=size, **fields)


def optimum(instance, **settings):
    result = solve(instance, "cp-sat", warm_start=False, threads=1, **settings)
    assert result.status == "optimal", instance.name
    return result


def examples():
    """The file's name, the instance and its optimal schedule, for each rule."""
    pump = Task(id="pump", type="pump")
    instances = {
        "skills": example(
            "Skills",
            [area("a", 50), area("b", 50), Task(id="c", type="touch_up", area=15)],
            [Worker(id="Ann", skills={"spraying": 5, "touch_up": 1}), painter("Bo")],
        ),
        "precedence": example(
            "Precedence", [area("a", 20), area("b", 30, after=["a"]), area("c", 30, after=["a"])]
        ),
        "paint": example(
            "Paint",
            [
                area("a", 20, paint="grey", pinned_to="Ann"),
                area("b", 30, paint="grey", pinned_to="Bo"),
                area("c", 35, paint="grey", after=["a", "b"]),
            ],
            pot_life_minutes=60,
        ),
        "pump": example(
            "Pump",
            [pump, area("a", 20, pump="pump"), area("b", 30, pump="pump", after=["a"])],
            [painter("Ann"), Worker(id="Bo", skills={"spraying": 1, "pump": 1})],
        ),
        "neighbours": example(
            "Neighbours",
            [
                area("a", 30, neighbors=["b"], pinned_to="Ann"),
                area("b", 20, pinned_to="Bo"),
                area("c", 15, pinned_to="Bo"),
            ],
        ),
        "calendar": example(
            "Calendar",
            [area("a", 50), area("b", 30, not_before=20)],
            [painter("Ann"), painter("Bo", absent=[(0, 10)])],
            breaks=[(45, 55)],
        ),
        "cost": example(
            "Cost",
            [area("a", 30), area("b", 30), area("c", 30)],
            [painter("Ann", 5, wage=60), painter("Bo", wage=20)],
            deadline=70,
            objective="cost",
        ),
    }
    for name, instance in instances.items():
        yield name, instance, optimum(instance)

    tasks = [area("a", 30, pinned_to="Ann"), area("b", 20), area("c", 20, after=["b"])]
    plan = optimum(example("Plan", tasks)).schedule
    changed = example("Replanning", tasks, [painter("Ann"), painter("Bo", absent=[(20, 60)])])
    yield "replanning", changed, optimum(changed, start=plan, now=5)


def draw_bound(path):
    """A certificate's prices, and the two sums that it compares."""
    minutes, prices, first, horizon = {"Ann": 10, "Bo": 20}, {"Ann": 2, "Bo": 1}, 10, 49
    areas = [Task(id=name, block="areas", minutes=minutes, after=["pre"]) for name in "abcdef"]
    before = Task(id="pre", block="pre-spraying", minutes=dict.fromkeys(minutes, first))
    instance = example("An optimal schedule", [before, *areas])
    lists = {worker: [first, *[price] * (horizon - first)] for worker, price in prices.items()}
    tree = [{"horizon": horizon, "workers": lists}]
    order = [{"after": ["pre", "end"], "before": [task.id, "start"]} for task in areas]
    proof = {"format": "paintsched-certificate", "version": 1, "rows": order, "tree": tree}
    proof["bound"] = horizon + 1
    assert check_bound(instance, proof) == horizon + 1
    least = min(minutes[worker] * price for worker, price in prices.items())
    worth = {worker: price * (horizon - first) for worker, price in prices.items()}

    with drawing(INCHES, 5.2) as figure:
        steps, sums, chart = figure.subplots(3, height_ratios=[1, 1, 1])
        for (worker, price), color in zip(prices.items(), ["#0072B2", "#D55E00"], strict=True):
            steps.stairs([0, price], [0, first, horizon], color=color, linewidth=2, baseline=None)
            steps.text(horizon + 0.5, price, worker, color=color, va="center")
        steps.set(xlim=(0, 54), ylim=(-0.1, 2.4), yticks=[0, 1, 2], xlabel="minutes")
        steps.set_title(f"The price of each worker's minutes, up to minute {horizon}", loc="left")
        rows = {
            "the tasks pay\nat least": ({task.id: least for task in areas}, "#F0E442"),
            "all minutes\nare worth": (worth, "#56B4E9"),
        }
        for row, (parts, color) in rows.items():
            total = 0
            for name, value in parts.items():
                bar = sums.barh(row, value, left=total, color=color, edgecolor="white")
                sums.bar_label(bar, [f"{name}: {value}"], label_type="center", fontsize=8)
                total += value
            sums.text(total + 1, row, total, va="center", weight="bold")
        sums.set(xlim=(0, 132), xticks=[])
        sums.invert_yaxis()
        sums.set_title(f"So no schedule ends by minute {horizon}", loc="left")
        plot_gantt(instance, optimum(instance), chart, color_by="block")
        save(figure, path)


def draw_all(folder):
    for name, instance, result in examples():
        with drawing(INCHES, 1.9) as figure:
            color_by = "paint" if name == "paint" else "type"
            plot_gantt(instance, result, figure.subplots(), color_by=color_by)
            save(figure, folder / f"{name}.svg")
    with drawing(8.6, 3.7) as figure:
        plot_gantt("sp107", optimum(read_instance("sp107")), figure.subplots())
        save(figure, folder / "tutorial.svg")
    draw_bound(folder / "bound.svg")


if __name__ == "__main__":
    draw_all(Path(sys.argv[1]) if sys.argv[1:] else FIGURES)
