from exhaustive import optimum
from hypothesis import given, settings
from strategies import tiny_instances
from support import build, serial_schedule

from paintsched import check
from paintsched.indexed import IndexedInstance
from paintsched.validation.feasibility import pump_conflicts, serial_order


@settings(max_examples=150)
@given(tiny_instances(instant_tasks=False))
def test_a_serial_schedule_exists_exactly_when_any_does(instance):
    schedule = serial_schedule(IndexedInstance(instance))
    if optimum(instance) is None:
        assert schedule is None
    else:
        assert check(instance, schedule) == []
        assert pump_conflicts(IndexedInstance(instance)) == []


def test_the_only_sprayer_cannot_also_be_the_only_pump_worker():
    day = build({"p": {"type": "pump"}, "s": {"minutes": {"A": 5}, "pump": "p"}}, pumpers=["A"])
    assert pump_conflicts(IndexedInstance(day)) == [
        "A is the only worker for s, and nobody else can run the pump p"
    ]


def test_a_hopeless_search_can_be_stopped():
    """Twelve pumps must all be open at once, with eleven workers: 12! ways to try."""
    pumps = {f"p{n}": {"type": "pump"} for n in range(12)}
    first = {f"a{pump}": {"minutes": {"S": 1}, "pump": pump} for pump in pumps}
    last = {f"b{name}": task | {"after": list(first)} for name, task in first.items()}
    day = build(pumps | first | last, pumpers=[f"P{n}" for n in range(11)])
    assert serial_order(IndexedInstance(day), should_stop=lambda: True) is None
