import math

import pytest

from sumcolor.engine.core.budget import Budget
from sumcolor.engine.core.errors import OutOfTimeError


def test_a_part_ends_with_its_work_and_charges_the_whole():
    whole = Budget(work=10)
    part = whole.share(0.25)
    part.check(2)
    with pytest.raises(OutOfTimeError):
        part.check(1)
    assert (whole.expired, whole.work_left, whole.part(100).work_left) == (False, 7, 7)


def test_the_plan_follows_the_time_limit_and_not_the_clock():
    assert Budget(60, elapsed=13).share(0.5).work_left == 30
    assert Budget(60, work=8).share(0.5).work_left == 4
    assert Budget(60, elapsed=60).expired


def test_a_fast_machine_works_on_until_the_deadline():
    whole = Budget(60)
    whole.spend(100)
    assert not whole.expired
    assert whole.share(0.5).work_left > 0
    assert whole.share(1).work_allowed == math.inf


def test_cancelling_reaches_down_but_not_up():
    whole, done = Budget(), []
    first, second, third = whole.part(), whole.part(), whole.until(lambda: bool(done))
    first.cancel()
    done.append(True)
    assert [b.expired for b in (first.part(), second, third.part())] == [True, False, True]
    whole.cancel()
    assert second.expired


def test_workers_count_apart_and_the_busiest_sets_the_pace():
    whole = Budget(work=10)
    whole.spend(1)
    workers = whole.for_workers(2)
    workers[0].spend(2)
    workers[1].spend(5)
    assert [worker.work_left for worker in workers] == [7, 4]
    whole.gather(workers)
    assert (whole.work_left, whole.work_done) == (4, 8)
