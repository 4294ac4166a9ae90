"""`check_bound` trusts nothing in a certificate."""

import gzip
import json
import random
from contextlib import suppress
from itertools import product

import pytest
from exhaustive import optimum
from hypothesis import given, settings
from hypothesis.strategies import integers
from strategies import tiny_day
from support import build, task

from paintsched import InputError, check_bound, lower_bound, write_certificate
from paintsched.bounds.certificate import Row
from paintsched.bounds.verification import BoundChecker

SIDES = "start", "end"


def leaf(horizon, **prices):
    return {"horizon": horizon, **prices}


def certificate(*tree, **keys):
    return {"bound": 1, "tree": tree, **keys}


def proved(instance, proof):
    with suppress(InputError):
        return check_bound(instance, proof)
    return 0


def random_proof(day, horizon, rng):
    """Any rows that the checker takes, a split, and prices on a few short stretches."""
    names = [task.id for task in day.tasks]
    events = [None, *product(names, SIDES)]
    rows = []
    for _ in range(25):
        row = {"after": rng.choice(events), "before": rng.choice(events)}
        row["tasks"] = rng.sample(names, min(len(names), rng.choice([0, 0, 1, 2, 2, 3])))
        with suppress(InputError):
            BoundChecker(day, [Row(**row)], {})
            rows.append(row)

    def prices(chance):
        first = rng.choice([0, rng.randint(0, horizon)])
        count = rng.choice([1, rng.randint(0, horizon - first), horizon - first])
        return [first, *[rng.choice([1, 2, 10])] * count] if rng.random() < chance else []

    def random_leaf():
        chance = rng.choice([0.1, 0.5])
        pots = {
            key: {name: prices(chance) for name in names[:4]} for key in ("early_pot", "late_pot")
        }
        workers = {worker.id: prices(0.5) for worker in day.workers}
        return leaf(horizon, workers=workers, rows=[prices(chance) for _ in rows], **pots)

    split = {"event": rng.choice(events[1:]), "minute": rng.randint(0, horizon)}
    trees = [[random_leaf()] for _ in range(4)] + [[split, random_leaf(), random_leaf()]]
    return [certificate(*tree, rows=rows) for tree in trees]


@settings(max_examples=60)
@given(integers(0, 2**32))
def test_random_rows_and_prices_never_refute_the_optimum(seed):
    day, rng = tiny_day(seed), random.Random(seed)
    if (best := optimum(day)) is not None:
        horizon = best - sum(max(0, min(best, b) - a) for a, b in day.parameters.breaks)
        assert [proved(day, proof) for proof in random_proof(day, horizon, rng)] == [0] * 5


def test_altered_and_borrowed_certificates_never_prove_a_false_bound():
    """The searched prices are the most nearly false ones: many prove the optimum itself."""
    rng = random.Random(0)
    days = [(day, best) for day in map(tiny_day, range(24)) if (best := optimum(day))]
    proofs = [lower_bound(day, max_iterations=80, threads=1).certificate for day, _ in days]
    for (day, best), proof in zip(days, filter(None, proofs), strict=False):
        assert all(proved(day, other) <= best for other in filter(None, proofs))
        for _ in range(5):
            altered = json.loads(json.dumps(proof))
            (node,) = altered["tree"]
            node["horizon"] += rng.choice([0, 1, 1, 2])
            for prices in [*node["workers"].values(), *node["rows"], *node["late_pot"].values()]:
                prices[1:] = [price * rng.choice([0, 1, 1, 1, 1, 2]) for price in prices[1:]]
            assert proved(day, altered) <= best


TWO_ON_ONE = build({"a": task(5, "A"), "b": task(5, "A")})
BLOCK = build(
    {
        "pump": {"type": "pump"},
        "first": task(1, "ABC"),
        "a": task(5, "AB", pump="pump", after=["first"], neighbors=["b"]),
        "b": task(5, "AB", pump="pump"),
        "c": task(5, "ABC", pump="pump"),
        "instant": task(0, "A", pump="pump", neighbors=["a"]),
    },
    pumpers="P",
)


def test_prices_must_pass_the_budget_and_not_only_reach_it():
    """Two tasks of 5 pay 10 at a price of 1, which 9 minutes cannot cover and 10 can."""
    assert check_bound(TWO_ON_ONE, certificate(leaf(9, workers={"A": [0] + [1] * 9}))) == 10
    assert check_bound(TWO_ON_ONE, certificate(leaf(10, workers={"A": [0] + [1] * 10}))) == 0


def test_a_tree_proves_its_weakest_leaf_and_needs_both_sides():
    """By minute 9, `a` cannot start after 4; if it starts earlier, windows alone show nothing."""
    split, priced = {"event": ["a", "start"], "minute": 4}, leaf(8, workers={"A": [0] + [1] * 8})
    assert check_bound(TWO_ON_ONE, certificate(split, priced, leaf(9))) == 9
    assert check_bound(TWO_ON_ONE, certificate(split, priced, leaf(10))) == 0
    assert check_bound(TWO_ON_ONE, certificate(split, leaf(9), priced)) == 0


def test_a_pumps_least_length_comes_from_its_tree():
    tree = {"pump": [["a", "b"], None, None]}
    assert check_bound(BLOCK, certificate(leaf(9), pumps=tree)) == 10
    assert check_bound(BLOCK, certificate(leaf(10), pumps=tree)) == 0
    assert check_bound(BLOCK, certificate(leaf(9))) == 0


@pytest.mark.parametrize(
    "row",
    [
        {"tasks": ["a", "c"]},
        {"tasks": ["a", "a"]},
        {"tasks": ["pump", "a"]},
        {"after": ["a", "end"], "before": ["first", "start"]},
        {"after": ["a", "end"], "before": ["a", "start"]},
        {"after": ["a", "end"], "before": ["b", "start"]},
        {"after": ["first", "end"], "before": ["pump", "start"]},
        {"after": ["pump", "end"], "before": ["a", "end"]},
        {"after": ["first", "end"], "tasks": ["a", "b"]},
        {"after": ["pump", "start"], "tasks": ["first"]},
        {"tasks": ["a", "b"], "before": ["a", "end"]},
    ],
)
def test_a_row_that_a_schedule_could_break_is_refused(row):
    with pytest.raises(InputError, match="row 1"):
        check_bound(BLOCK, certificate(leaf(3), rows=[row]))


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        (certificate(leaf(3), pumps={"pump": [["a", "c"], None, None]}), "a and c"),
        (certificate(leaf(3), pumps={"pump": [["a", "instant"], None, None]}), "a and instant"),
        (certificate(leaf(3), pumps={"pump": [["a", "b"], None]}), "lacks a leaf"),
        (certificate({"event": ["a", "end"], "minute": 3}, leaf(3)), "lacks a leaf"),
        (certificate(leaf(3), leaf(3)), "after the last leaf"),
        (certificate(leaf(3, workers={"A": [0, -1]})), "greater than or equal to 0"),
        (certificate(leaf(3, workers={"A": [0, 0.5]})), "integer"),
        (certificate(leaf(3, workers={"A": [0, 2**63]})), "less than or equal"),
        (certificate(leaf(3, workers={"A": [3, 1, 1]})), "past the horizon"),
        (certificate(leaf(3, workers={"Z": [0, 1]})), "'Z'"),
        (certificate(leaf(3, rows=[[0, 1]])), "more price lists"),
        (certificate(leaf(10**9)), "size limit"),
        (certificate(), "tree"),
        (certificate(leaf(3), version=2), "version 2"),
        (None, "dictionary or a path"),
    ],
)
def test_a_faulty_certificate_gets_an_error_that_names_the_cause(proof, cause):
    with pytest.raises(InputError, match=cause):
        check_bound(BLOCK, proof)


@pytest.mark.parametrize("name", ["proof.json", "proof.json.gz"])
def test_a_file_that_is_cut_short_anywhere_is_refused(tmp_path, name):
    write_certificate(certificate(leaf(9, workers={"A": [0] + [1] * 9})), path := tmp_path / name)
    assert check_bound(TWO_ON_ONE, path) == 10
    content = path.read_bytes()
    assert json.loads(gzip.decompress(content) if name.endswith("gz") else content)["tree"]
    for length in range(0, len(content), 3):
        path.write_bytes(content[:length])
        with pytest.raises(InputError, match=name):
            check_bound(TWO_ON_ONE, path)
