from exhaustive import optimum
from hypothesis import given, settings
from strategies import tiny_instances
from support import build, serial_schedule

from paintsched import check
from paintsched.indexed import IndexedInstance
from paintsched.validation.feasibility import pump_conflicts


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
