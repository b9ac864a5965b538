import math
import signal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import sumcolor
from sumcolor import InputError, Instance, Interrupted, NotApplicableError, solve, verify
from sumcolor.engine.registry import METHODS
from sumcolor.engine.search import greedy
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import SolverFaultError

EDGE = Instance.from_dict({"vertices": ["a", "b"], "edges": [["a", "b"]]})
PATH = sumcolor.from_networkx(nx.path_graph(5))
# No method proves an optimum here, so a run ends only when something stops it.
HARD = sumcolor.from_networkx(nx.gnp_random_graph(70, 0.5, seed=0))


def test_decimal_weights_are_exact():
    vertices = [{"id": "a", "weight": 0.1}, {"id": "b", "weight": 0.2}]
    instance = Instance.from_dict({"vertices": vertices, "edges": [["a", "b"]]})
    result = solve(instance)
    assert (result.status, result.cost) == ("optimal", Fraction(2, 5))
    assert result.to_dict()["cost"] == result.to_dict()["lower_bound"] == 0.4
    assert verify(instance, result.to_dict()).cost == Fraction(2, 5)


@pytest.mark.parametrize("method", [method.name for method in METHODS])
def test_no_jobs_cost_nothing(method):
    result = solve(Instance.from_dict({"vertices": []}), method)
    assert (result.status, result.cost, dict(result.coloring)) == ("optimal", 0, {})


@pytest.mark.parametrize("method", ["auto", "greedy", "cpsat", "sat", "brute-force"])
def test_the_result_is_never_worse_than_the_start(method):
    instance = sumcolor.from_networkx(nx.gnp_random_graph(9, 0.5, seed=0))
    best = solve(instance, "brute-force")
    assert best.cost < solve(instance, "greedy").cost
    assert solve(instance, method, time_limit=0, start=best).cost == best.cost


def test_an_improper_start_is_bad_input():
    with pytest.raises(InputError, match="start is not a valid solution: jobs 'a' and 'b'"):
        solve(EDGE, start={"a": [1], "b": [1]})


def test_the_callback_sees_each_improvement_and_can_stop_the_run():
    seen = []

    def until_a_coloring(progress):
        seen.append(progress)
        return progress.cost is not None

    result = solve(HARD, "sat", time_limit=None, callback=until_a_coloring)
    assert result.status == "feasible"
    assert tuple(seen) == result.history
    assert (seen[-1].cost, seen[-1].lower_bound) == (result.cost, result.lower_bound)


def test_an_error_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(PATH, "greedy", callback=lambda _: 1 / 0)


def test_ctrl_c_raises_with_the_best_result():
    def press_once(progress):
        if progress.source == "greedy":
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(Interrupted) as raised:
            solve(HARD, "sat", time_limit=None, callback=press_once)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert verify(HARD, raised.value.result)


def test_epsilon_ends_the_run_once_it_is_proved():
    result = solve(HARD, "sat", time_limit=None, epsilon=20)
    assert result.lower_bound < result.cost <= 21 * result.lower_bound
    assert result.details["epsilon_met"] is True
    assert solve(HARD, "greedy", epsilon=0.01).details["epsilon_met"] is False


def test_only_a_proof_lets_verify_say_optimal():
    assert not verify(PATH, solve(PATH)).optimal
    assert verify(PATH, solve(PATH, proof=True)).optimal


def improper(task):
    task.incumbent.offer(Coloring.from_starts([1, 1]), "faulty")


def miscounted(task):
    task.incumbent.offer(Coloring.from_starts([1, 2]), "faulty")
    task.incumbent.cost = 2


def overclaimed(task):
    task.incumbent.offer(Coloring.from_starts([1, 2]), "faulty")
    task.incumbent.offer_bound(4, "faulty")


@pytest.mark.parametrize(
    ("fault", "message"),
    [(improper, "share color 1"), (miscounted, "miscounted"), (overclaimed, "above the cost")],
)
def test_a_faulty_methods_answer_is_withheld(fault, message, monkeypatch):
    monkeypatch.setattr(greedy, "solve", fault)
    with pytest.raises(SolverFaultError, match=message):
        solve(EDGE, "greedy")


def test_a_named_method_is_not_replaced_by_another():
    with pytest.raises(NotApplicableError, match="tree-edge-sets does not apply"):
        solve(PATH, "tree-edge-sets")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "cp-sat"}, "the nearest is 'cpsat'"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"time_limit": "5"}, "time limit"),
        ({"epsilon": -0.1}, "epsilon"),
        ({"epsilon": math.inf}, "epsilon"),
        ({"seed": 1.5}, "seed"),
        ({"workers": 0}, "workers"),
        ({"method": "greedy", "options": {"order": "x"}}, "greedy has no option 'order'"),
    ],
)
def test_bad_settings_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(EDGE, **arguments)


def test_numpy_numbers_are_settings_too():
    result = solve(EDGE, "greedy", np.float32(5), seed=np.int64(3), epsilon=np.float64(0.5))
    assert (result.details["seed"], result.details["epsilon"]) == (3, 0.5)


def test_a_graph_in_place_of_an_instance_says_what_to_do():
    with pytest.raises(InputError, match=r"not a Graph.*from_networkx"):
        solve(nx.path_graph(2))
