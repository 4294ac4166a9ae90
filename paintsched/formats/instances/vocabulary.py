"""What people call the tables, columns and parameters of an instance, in English and Chinese.

The first name of each is the one that is written. Letter case, spacing, plurals and traditional
characters need no names of their own.
"""

from ...instance import PRE_SPRAY, PUMP, TOUCH_UP
from ..tables.headers import ColumnSpec, names
from ..tables.numerals import AREA, DURATION, FACTOR, RATE, TIME

ADD_PUMPS, DAY_START, DEADLINE, OBJECTIVE = "add_pumps", "day_start", "deadline", "objective"

TABLES = {
    "tasks": names("tasks, task list, jobs, 任务, 任务表, 任务清单, 任务列表, 作业, 作业表"),
    "workers": names(
        "workers, worker list, crew, staff, painters, employees, skills, skill matrix, "
        "工人, 工人表, 人员, 人员表, 员工, 员工表, 人员技能, 技能表"
    ),
    "parameters": names("parameters, params, 参数, 参数表"),
    "about": names("about, 关于"),
}

_TASK_ID = names(
    "id, task id, task, task no, task number, task code, task #, job id, job no, job, activity id, "
    "activity, 任务编号, 任务号, 任务id, 任务代码, 作业编号, 工序号, 任务, 编号, "
    "task name, name, 任务名称, 作业名称, 名称, code, no, #, 序号"
)
_BLOCK = names(
    "block, block id, block no, block number, block name, block code, ship block, hull block, "
    "分段, 分段号, 分段编号, 分段名称, 所属分段, 船体分段, 总段"
)
_TYPE = names(
    "type, task type, work type, job type, type of work, skill, required skill, skill required, "
    "kind, category, 类型, 任务类型, 作业类型, 工作类型, 类别, 任务类别, 种类, 工种, 所需技能"
)
_AREA = names(
    "area, surface area, surface, paint area, painted area, painting area, coating area, size, "
    "m2, sqm, square metres, square meters, 面积, 涂装面积, 喷涂面积, 作业面积, 施工面积, 表面积"
)
_DIFFICULTY = names(
    "difficulty, difficulty factor, difficulty coefficient, degree of difficulty, complexity, "
    "complexity factor, 难度, 难度系数, 作业难度, 施工难度, 困难度, 复杂度"
)
_PAINT = names(
    "paint, paint code, paint id, paint no, paint number, paint name, paint type, paint product, "
    "paint colour, paint color, coating, coating code, coating type, colour, color, "
    "油漆, 油漆编号, 油漆代码, 油漆代号, 油漆型号, 油漆名称, 油漆种类, 油漆类型, 油漆牌号, "
    "涂料, 涂料编号, 涂料代码, 涂料型号, 涂料名称, 涂料种类, 涂料类型, 漆种, 漆, 颜色"
)
_PUMP = names(
    "pump, pump id, pump no, pump number, pump task, pump name, spray pump, "
    "泵, 泵号, 泵编号, 泵任务, 喷漆泵, 喷涂泵, 看泵, 泵浦, 帮浦"
)
_AFTER = names(
    "after, predecessor, predecessor id, predecessor task, immediate predecessor, pred, "
    "preceding task, preceded by, previous task, prerequisite, depends on, dependency, "
    "dependencies, follows, must follow, comes after, start after, after task, wait for, "
    "紧前任务, 紧前工序, 紧前工作, 紧前作业, 紧前, 前置任务, 前置工序, 前置作业, 前置, "
    "前序任务, 前道工序, 先行任务, 先行作业, 依赖任务, 依赖"
)
_BEFORE = names(
    "successor, successor id, successor task, immediate successor, followed by, precedes, "
    "紧后任务, 紧后工序, 紧后工作, 紧后作业, 紧后, 后续任务, 后续作业, 后置任务"
)
_NEIGHBORS = names(
    "neighbors, neighbor id, neighbor task, neighboring task, adjacent, adjacent to, "
    "adjacent task, adjacency, next to, conflicts, conflicts with, not with, no overlap, "
    "相邻任务, 相邻, 相邻作业, 相邻区域, 邻近任务, 邻接任务, 冲突任务, 互斥任务"
)
_NOT_BEFORE = names(
    "not_before, earliest start, earliest start time, earliest, release time, ready at, "
    "ready time, ready from, available from, 最早开始, 最早开始时间, 最早开工时间, 就绪时间"
)
_PINNED_TO = names(
    "pinned_to, pinned, pin, pinned worker, fixed worker, required worker, must be done by, "
    "assigned to, assigned worker, 指定工人, 指定人员, 指定"
)

# A header with one of these may be a rule between tasks, if its cells name tasks.
_AFTER_HINTS = r"\bpred(ec|\b)|preced|prereq|depend|\bafter\b|\bprior\b|紧前|前[置序道驱]|先行|依赖"
_NEIGHBOR_HINTS = r"neighb|adjac|adjoin|conflict|overlap|simultan|same time|邻|冲突|互斥|同时"
RELATION_HINTS = rf"{_AFTER_HINTS}|{_NEIGHBOR_HINTS}|succ|before|follow|prev|next|wait|前|后"
# Rules of real yards that the model does not have, or not in this table.
OTHER_RULE_HINTS = (
    r"\bdue\b|deadline|earliest|latest|not before|release|priority|assigned|duration|absen|availab"
    r"|\bready\b|\bbreaks?\b|lunch|shift|交期|截止|最早|最迟|优先|指定|工时|请假|休假|出勤"
)

TASK_COLUMNS = {
    "id": ColumnSpec(_TASK_ID),
    "block": ColumnSpec(_BLOCK),
    "type": ColumnSpec(_TYPE),
    "area": ColumnSpec(_AREA, AREA),
    "difficulty": ColumnSpec(_DIFFICULTY, FACTOR, r"diffic|\bdiff\b|complex|难|复杂"),
    "minutes": ColumnSpec(names("minutes, minutes per worker, worker minutes"), DURATION),
    "paint": ColumnSpec(_PAINT, hints=r"\bpaints?\b|\bcoating|colou?r|\bral\b|漆(?!工)|涂料"),
    "pump": ColumnSpec(_PUMP, hints=r"\bpump|泵|帮浦"),
    "after": ColumnSpec(_AFTER, hints=_AFTER_HINTS, is_list=True),
    "successors": ColumnSpec(_BEFORE, is_list=True),
    "neighbors": ColumnSpec(_NEIGHBORS, hints=_NEIGHBOR_HINTS, is_list=True),
    "not_before": ColumnSpec(_NOT_BEFORE, TIME, r"not before|earliest|最早"),
    "pinned_to": ColumnSpec(_PINNED_TO, hints=r"\bpin(ned)?\b|指定"),
}

WORKER_ID = ColumnSpec(
    names(
        "id, worker id, worker, worker no, worker number, employee id, employee no, staff id, "
        "employee number, staff no, badge, badge no, badge id, badge number, 工号, 员工编号, "
        "工人编号, 人员编号, worker name, employee name, name, full name, employee, painter, "
        "person, staff, operator, 姓名, 工人姓名, 员工姓名, 工人, 员工, 人员, "
        "名字, 编号, no, #, 序号"
    )
)
ABSENCE_COLUMNS = {
    "absent": ColumnSpec(
        names(
            "absent, absence, away, unavailable, not available, time off, off, on leave, "
            "缺勤, 缺勤时间, 缺席, 请假, 请假时间, 休假, 不在岗"
        ),
        TIME,
        r"absen|unavail|缺勤|请假",
        is_list=True,
    ),
    "absent from": ColumnSpec(
        names(
            "absent from, away from, leaves at, leaving at, leaving time, departure, "
            "departure time, available until, shift end, 离岗时间, 下班时间"
        ),
        TIME,
    ),
    "absent until": ColumnSpec(
        names("absent until, absent to, away until, back at, returns at, 返岗时间"), TIME
    ),
    "arrives at": ColumnSpec(
        names(
            "arrives at, arrives, arrival, arrival time, available from, shift start, "
            "到岗时间, 上班时间"
        ),
        TIME,
    ),
}
TYPE_NAMES = {
    PRE_SPRAY: names("pre-spraying, stripe coat, 预涂, 预喷, 预喷涂, 预涂装"),
    "deck_hull": names("deck and hull, 甲板船体, 甲板与船体, 甲板外板, 甲板及外板"),
    "cabin": names("舱室, 船舱"),
    "bow_stern": names("bow and stern, 艏艉, 首尾, 船首船尾"),
    "piping": names("pipes, 管路, 管道, 管系, 管线"),
    "superstructure": names("上层建筑, 上建"),
    "other": names("其他, 其它"),
    TOUCH_UP: names("touching up, 补涂, 修补, 补漆"),
    PUMP: names("pump duty, pump operator, pumping, 泵, 看泵, 泵工, 开泵, 泵浦, 帮浦"),
}

PARAMETERS = {
    "minutes_per_m2": ColumnSpec(
        names("minutes_per_m2, min per m2, min/m2, minutes/m2, 单位面积工时, 每平方米分钟"), RATE
    ),
    "mixing_minutes": ColumnSpec(
        names("mixing_minutes, mixing, mixing time, mix time, 调漆时间, 配漆时间, 混合时间"),
        DURATION,
    ),
    "pot_life_minutes": ColumnSpec(names("pot_life_minutes, pot life, 适用期, 活化期"), DURATION),
    "share_delay_minutes": ColumnSpec(
        names("share_delay_minutes, share delay, 共用延迟"), DURATION
    ),
    "efficiency": ColumnSpec(names("efficiency, efficiencies, 效率, 效率系数"), FACTOR),
    DAY_START: ColumnSpec(
        names("day_start, start of day, day starts, shift start, start time, 开工时间, 上班时间")
    ),
    "breaks": ColumnSpec(
        names(
            "breaks, break times, lunch, lunch break, lunch time, dinner, dinner break, "
            "meal break, coffee, coffee break, tea, tea break, morning break, afternoon break, "
            "休息, 休息时间, 午休, 午休时间, 午饭, 午餐, 晚饭, 晚餐"
        ),
        TIME,
        is_list=True,
    ),
    DEADLINE: ColumnSpec(
        names(
            "deadline, shift end, end of shift, day end, end of day, end time, finish by, "
            "截止时间, 完工期限, 下班时间, 收工时间"
        ),
        TIME,
    ),
    OBJECTIVE: ColumnSpec(names("objective, goal, minimise, minimize, 目标, 优化目标")),
    ADD_PUMPS: ColumnSpec([ADD_PUMPS]),
}
OBJECTIVES = {
    "makespan": names("makespan, time, 工期, 完工时间"),
    "cost": names("cost, 成本"),
    "both": names("both, pareto, pareto front, cost and makespan, makespan and cost, 两者"),
}
ABOUT = {
    "instance": ColumnSpec(names("instance, instance name, day, title, 算例, 标题")),
    "meta": ColumnSpec(["meta"]),
}
