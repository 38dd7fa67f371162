from hypothesis import given
from hypothesis import strategies as st

from beacon406.clock import Clock, Timer

ACTIONS = st.tuples(st.sampled_from(["start", "stop", "wait"]), st.integers(0, 4), st.integers(0, 2 * 86_400_000))


@given(st.integers(0, 2**30 - 1), st.sampled_from([2**29, 2**30, 2**32]), st.lists(ACTIONS, max_size=60))
def test_timers_fire_when_due_and_in_order_across_wraps(now, period, actions):
    clock, fired, due = Clock(now % period), [], {}
    timers = [Timer(clock, lambda index=index: fired.append(index)) for index in range(5)]
    for action, index, ms in actions:
        if action == "wait":
            now += ms
            fired.clear()
            clock.advance(now % period)
            assert fired == sorted((each for each in due if due[each] <= now), key=due.get)
            due = {each: at for each, at in due.items() if at > now}
            continue
        due.pop(index, None)
        timers[index].stop()
        if action == "start":
            due[index] = now + ms
            timers[index].start(ms)
        assert [timer.remaining_ms() for timer in timers] == [due.get(each, now) - now for each in range(5)]
        assert all(timer.due_ms < 2**30 for timer in timers)
