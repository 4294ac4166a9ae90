import copy
import json
import pickle

import pytest

from paintsched import InputError, Instance, Task, read_profile

DAY = Instance(
    meta={"crew": ["A", {"shift": 1}]},
    workers=[{"id": "A", "skills": {"cabin": 3}}, {"id": "B"}],
    tasks=[{"id": "a", "minutes": {"A": 5}}, {"id": "b", "type": "cabin", "area": 9}],
)


@pytest.mark.parametrize("instance", [DAY, pickle.loads(pickle.dumps(DAY)), copy.deepcopy(DAY)])
def test_no_part_of_an_instance_or_of_its_copies_can_be_changed(instance):
    assert (instance, hash(instance)) == (DAY, hash(DAY))
    mappings = [worker.skills for worker in instance.workers] + [instance.tasks[0].minutes]
    for mapping in (*mappings, instance.meta, instance.meta["crew"][1], read_profile().types):
        with pytest.raises(TypeError, match="read-only"):
            mapping["A"] = 99
        with pytest.raises(TypeError, match="read-only"):
            mapping.update(A=99)
    with pytest.raises(TypeError, match="read-only"):
        instance.meta["crew"].append("C")


def test_read_only_parts_still_act_as_dictionaries_and_lists():
    assert DAY.meta == {"crew": ["A", {"shift": 1}]}
    assert json.dumps(DAY.workers[0].skills | {"pump": 1}) == '{"cabin": 3, "pump": 1}'
    dumped = DAY.model_dump()
    assert type(dumped["workers"][0]["skills"]) is type(dumped["meta"]["crew"][1]) is dict


def test_a_changed_copy_is_validated():
    with pytest.raises(InputError, match="task 'a', minutes: unknown worker id 'A'"):
        DAY.model_copy(update={"workers": [{"id": "C", "skills": {"cabin": 1}}]})
    with pytest.raises(InputError, match="area: should be greater"):
        DAY.tasks[1].model_copy(update={"area": -1})
    with pytest.raises(InputError, match="did you mean 'mixing_minutes'"):
        DAY.parameters.copy(update={"mixing_minute": 5})
    assert (
        DAY.model_copy(update={"parameters": {"mixing_minutes": 5}}).parameters.mixing_minutes == 5
    )


@pytest.mark.parametrize(
    ("tasks", "message"),
    [
        ([], "tasks: is empty"),
        ([{"id": "a", "type": "cabin", "area": -1}], "task 'a', area: should be greater"),
        ([Task(id="a", type="cabin")], "task 'a', area: is missing"),
    ],
)
def test_one_built_in_code_is_refused_in_the_words_of_a_file(tasks, message):
    with pytest.raises(ValueError, match=message):
        Instance(workers=DAY.workers, tasks=tasks)
