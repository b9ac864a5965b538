import asyncio
import signal
import time

import pytest

from sumcolor.system.signals import deferred_stop, termination_as_ctrl_c

pytestmark = pytest.mark.usefixtures("usual_signals")


def test_every_block_hears_the_first_signal_and_a_later_one_raises():
    calls = []
    with deferred_stop(lambda: calls.append("outer")) as outer:
        with deferred_stop(lambda: calls.append("inner")) as inner:
            assert not inner
            signal.raise_signal(signal.SIGINT)
        with deferred_stop(lambda: calls.append("late")) as late:
            assert all([outer, inner, late])
        time.sleep(0.25)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert calls == ["outer", "inner", "late"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_echo_of_sigterm_does_not_break_off_the_saving():
    with termination_as_ctrl_c():
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    with termination_as_ctrl_c(), deferred_stop() as stop:
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    assert stop
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_an_ignored_signal_and_a_programs_own_handler_are_respected():
    heard = []
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    with termination_as_ctrl_c(), deferred_stop() as stop:
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGINT)
    assert not stop
    assert heard == [signal.SIGINT]


def test_ctrl_c_is_heard_inside_asyncio_run():
    async def blocking():
        with deferred_stop() as stop:
            signal.raise_signal(signal.SIGINT)
        await asyncio.sleep(0)
        return bool(stop)

    assert asyncio.run(blocking())
