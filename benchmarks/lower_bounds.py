"""Measure the Lagrangian bound against the best-known schedules, and check its certificates.

python benchmarks/lower_bounds.py --time-limit 60 --threads 2 [--update]
"""

import argparse
import json
import time
from pathlib import Path
from statistics import fmean
from typing import Any

from paintsched import bundled_names, check_bound, lower_bound, write_certificate
from paintsched.formats.disk import write_atomically
from paintsched.formats.syntax import json_text

BEST_FOLDER = Path(__file__).resolve().parent.parent / "data" / "best"


def best_known(name: str) -> dict[str, Any]:
    document: dict[str, Any] = json.loads((BEST_FOLDER / f"{name}.json").read_bytes())
    return document


def measure(name: str, update: bool, **settings: Any) -> float:
    """Print a row, and return the gap in per cent."""
    best, found = best_known(name), lower_bound(name, **settings)
    began = time.perf_counter()
    proved = check_bound(name, found.certificate) if found.certificate else 0
    checking, makespan = time.perf_counter() - began, best["makespan"]
    gap = 100 * (makespan - found.value) / makespan
    print(
        f"{name}: best known {makespan}, bound {found.value} in {found.seconds:.1f} s, "
        f"gap {gap:.2f}%; {proved} checked in {checking:.1f} s",
        flush=True,
    )
    if update and found.certificate and best["lower_bound"] < proved <= makespan:
        write_certificate(found.certificate, BEST_FOLDER / "certificates" / f"{name}.json.gz")
        best |= {"lower_bound": proved, "status": "optimal" if proved == makespan else "feasible"}
        best["meta"]["bound_solver"] = "lagrangian"
        write_atomically(BEST_FOLDER / f"{name}.json", json_text(best))
    return float(gap)


if __name__ == "__main__":
    unproved = [name for name in bundled_names() if best_known(name)["status"] != "optimal"]
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", default=unproved, help="default: all with no proof")
    parser.add_argument("--time-limit", type=float, help="for each instance")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--max-leaves", type=int, default=argparse.SUPPRESS)
    parser.add_argument("--update", action="store_true", help="keep better bounds in data/best")
    options = vars(parser.parse_args())
    gaps = [measure(name, **options) for name in options.pop("names")]
    print(f"mean gap {fmean(gaps):.2f}%")
