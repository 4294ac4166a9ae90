from hypothesis import given, strategies

from paintsched.day.calendar import Calendar

MINUTES = strategies.integers(0, 30)


@given(strategies.lists(strategies.tuples(MINUTES, MINUTES), max_size=4), MINUTES, MINUTES)
def test_the_calendar_agrees_with_counting_minutes_one_by_one(breaks, clock, length):
    calendar = Calendar(breaks)
    worked = [m for m in range(-1, 100) if not any(since <= m < until for since, until in breaks)]
    ahead = [minute for minute in worked if minute >= clock]
    assert calendar.working(clock) == sum(0 <= minute < clock for minute in worked)
    assert calendar.next_start(clock) == ahead[0]
    assert calendar.last_start(clock) == max(minute for minute in worked if minute <= clock)
    assert calendar.end(clock, length) == (ahead[length - 1] + 1 if length else clock)
