"""Measure hybrid and cp-sat on days with wages and on iMOPSE, against known values.

python benchmarks/cost.py WAGES IMOPSE [--only NAME]

WAGES holds NAME.json, and values.csv with the columns name, deadline, makespan, cost and status.
A day whose rows are all `optimal` has its whole front there, and any other day has one row.
IMOPSE holds instances/NAME.def, values.csv with the columns instance, lower and upper, and
fronts/NAME_merged.csv and fronts/NAME_exact.csv with lines of `makespan;cost`.

The time limits add up to 27 minutes, but a proof ends a run early. Each schedule goes through the
checker once more.
"""

import argparse
import csv
import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import moocore

from paintsched import Result, check, cost, read_instance, solve
from paintsched.experiments.reporting.analysis.measures import Point, ReferenceFront
from paintsched.experiments.reporting.known_fronts import read_known_fronts
from paintsched.experiments.store.fronts import nondominated
from paintsched.formats import with_objective
from paintsched.score import money

Row = Sequence[object]

OWN_NADIR = (
    "Objectives are normalised by the given front's own ideal and nadir, and the reference point "
    "is (1.1, 1.1). The share is a front's hypervolume over that of the given front."
)


@dataclass(frozen=True)
class Benchmark:
    wages: Path
    imopse: Path
    threads: int
    seed: int
    time_factor: float

    def wage_fronts(self) -> None:
        """Days with wages: the proved fronts"""
        rows: list[Row] = []
        for name, known in self._wage_values(proved=True):
            given = nondominated((int(row["makespan"]), float(row["cost"])) for row in known)
            for solver, seconds in ("cp-sat", 300), ("hybrid", 10):
                result = self._solve(self.wages / f"{name}.json", solver, seconds, "both")
                rows.append([name, solver, *_against_exact(result, given)])
        _table(["day", "solver", *_EXACT_COLUMNS], rows, f"hybrid has 10 s. {OWN_NADIR}")

    def wage_deadlines(self) -> None:
        """Days with wages: hybrid's cost within a deadline"""
        rows: list[Row] = []
        for name, [known] in self._wage_values(proved=False):
            file, deadline = self.wages / f"{name}.json", int(known["deadline"])
            short, long = (self._solve(file, "hybrid", s, "cost", deadline) for s in (10, 120))
            costs = [None if each is None else money(each) for each in (short.cost, long.cost)]
            above = [_above(costs[0], other) for other in (known["cost"], costs[1])]
            bound = None if long.lower_bound is None else money(long.lower_bound)
            rows.append([name, deadline, known["cost"], *costs, *above, bound])
        header = ["day", "deadline", "known", "10 s", "120 s", "above known", "above 120 s"]
        _table([*header, "bound"], rows, "Both percentages are those of the run of 10 s.")

    def imopse_makespans(self) -> None:
        """iMOPSE: hybrid's makespan in 10 s"""
        rows: list[Row] = []
        reached = proved = 0
        for known in _records(self.imopse / "values.csv"):
            result = self._solve(self._definition(known["instance"]), "hybrid", 10, "makespan")
            reached += result.makespan is not None and result.makespan <= int(known["upper"])
            proved += result.status == "optimal"
            found = result.makespan, result.lower_bound, result.status, f"{result.seconds:.1f}"
            rows.append([known["instance"], known["lower"], known["upper"], *found])
        header = ["instance", "lower", "upper", "makespan", "bound", "status", "seconds"]
        _table(header, rows, f"Of {len(rows)}, {reached} reach `upper` and {proved} are proved.")

    def imopse_fronts(self) -> None:
        """iMOPSE: hybrid's front in 60 s, against the merged fronts"""
        rows: list[Row] = []
        for name, given in self._imopse_fronts("merged"):
            found = _points(self._solve(self._definition(name), "hybrid", 60, "both"))
            ends = [f"{front[0][0]} / {money(front[-1][1])}" for front in (given, found) if front]
            shares = _share(found, given), _share_at_worst(found, given)
            rows.append([name, len(given), len(found), *shares, *ends])
        header = ["instance", "given points", "points", "share", "share at the union's nadir"]
        note = (
            f"{OWN_NADIR} The second share has its reference point at the greatest makespan and "
            "the greatest cost in either front. An ideal is the least makespan / the least cost."
        )
        _table([*header, "given ideal", "ideal"], rows, note)

    def imopse_exact(self) -> None:
        """iMOPSE: cp-sat's front in 5 minutes, against the exact one"""
        rows: list[Row] = []
        for name, given in self._imopse_fronts("exact"):
            result = self._solve(self._definition(name), "cp-sat", 300, "both")
            rows.append([name, *_against_exact(result, given)])
        _table(["instance", *_EXACT_COLUMNS], rows, OWN_NADIR)

    def _solve(
        self, file: Path, solver: str, seconds: float, objective: str, deadline: int | None = None
    ) -> Result:
        day = with_objective(read_instance(file), objective, deadline)
        limit = seconds * self.time_factor
        result = solve(day, solver, time_limit=limit, threads=self.threads, seed=self.seed)
        if result.interrupted or result.status == "error":
            raise SystemExit(f"stopped at {result}")
        best = [(result.schedule, result.cost)] if result.schedule else []
        for schedule, stated in [*best, *zip(result.front, result.front_costs, strict=True)]:
            if (faults := check(day, schedule)) or cost(day, schedule) != stated:
                raise SystemExit(f"{result} has a wrong schedule: {faults or 'its cost differs'}")
        return result

    def _wage_values(self, proved: bool) -> Iterator[tuple[str, list[dict[str, str]]]]:
        by_day = defaultdict(list)
        for row in _records(self.wages / "values.csv"):
            by_day[row["name"]].append(row)
        for name, rows in by_day.items():
            if all(row["status"] == "optimal" for row in rows) == proved:
                yield name, rows

    def _imopse_fronts(self, kind: str) -> Iterator[tuple[str, list[Point]]]:
        for file in sorted(self.imopse.glob(f"fronts/*_{kind}.csv")):
            name = file.stem.removesuffix(f"_{kind}")
            yield name, nondominated(read_known_fronts(file, None)[name])

    def _definition(self, name: str) -> Path:
        return self.imopse / "instances" / f"{name}.def"


_EXACT_COLUMNS = "status", "seconds", "exact points", "points", "of them exact", "share"


def _against_exact(result: Result, given: Sequence[Point]) -> Row:
    found = _points(result)
    to_the_cent = [{(minutes, money(paid)) for minutes, paid in front} for front in (found, given)]
    counts = len(given), len(found), len(set.intersection(*to_the_cent))
    return result.status, f"{result.seconds:.1f}", *counts, _share(found, given)


def _points(result: Result) -> list[Point]:
    """With costs to the cent, as the given fronts have them."""
    costs = (float(money(each)) for each in result.front_costs)
    return list(zip((schedule.makespan for schedule in result.front), costs, strict=True))


def _share(found: Sequence[Point], given: Sequence[Point]) -> str | None:
    volume = ReferenceFront(given).hypervolume
    return f"{volume(found) / volume(given):.3%}" if found else None


def _share_at_worst(found: Sequence[Point], given: Sequence[Point]) -> str | None:
    """A ratio of two areas needs no normalisation."""
    if not found:
        return None
    worst = [max(values) for values in zip(*found, *given, strict=True)]
    return f"{moocore.hypervolume(found, ref=worst) / moocore.hypervolume(given, ref=worst):.3%}"


def _above(amount: str | None, other: str | None) -> str | None:
    return f"{float(amount) / float(other) - 1:+.2%}" if amount and other else None


def _records(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))


def _table(header: Row, rows: Sequence[Row], note: str) -> None:
    for row in header, ["---"] * len(header), *rows:
        print("|", " | ".join("–" if cell is None else str(cell) for cell in row), "|")
    print(f"\n{note}\n", flush=True)


PARTS = {
    "wage-fronts": Benchmark.wage_fronts,
    "wage-deadlines": Benchmark.wage_deadlines,
    "imopse-makespans": Benchmark.imopse_makespans,
    "imopse-fronts": Benchmark.imopse_fronts,
    "imopse-exact": Benchmark.imopse_exact,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("wages", type=Path)
    parser.add_argument("imopse", type=Path)
    parser.add_argument("--only", action="append", choices=PARTS, help="Repeat for more.")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-factor", type=float, default=1, help="Scales every time limit.")
    arguments = vars(parser.parse_args())
    parts, benchmark = arguments.pop("only") or PARTS, Benchmark(**arguments)
    logging.disable(logging.WARNING)
    print("{threads} threads, seed {seed}, time limits × {time_factor:g}\n".format(**arguments))
    for part in map(PARTS.__getitem__, parts):
        print(f"## {part.__doc__}\n", flush=True)
        part(benchmark)
