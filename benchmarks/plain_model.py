"""The baseline: the CP-SAT model that a user would write, with default parameters."""

from __future__ import annotations

from ortools.sat.python import cp_model

from sumcolor.model.problem import Problem


def solve_plainly(problem: Problem, seconds: float, workers: int) -> tuple[int | None, int]:
    """The cost, or None if no coloring was found, and the bound. The limit leaves out building."""
    model = cp_model.CpModel()
    by_slots = problem.preemptive or problem.unit_demands
    values = (_slots if by_slots else _intervals)(model, problem, _horizon(problem))
    costs = []
    for jobs in problem.terms:
        costs.append(values[jobs[0]] if len(jobs) == 1 else model.new_int_var(0, 2**31, ""))
        if len(jobs) > 1:
            model.add_max_equality(costs[-1], [values[job] for job in jobs])
    model.minimize(cp_model.LinearExpr.weighted_sum(costs, problem.term_weights.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else None, round(solver.best_objective_bound)


def _horizon(problem: Problem) -> int:
    """A job's demand and those of its neighbours; without preemption, all demands."""
    if not (problem.preemptive or problem.unit_demands):
        return int(problem.demands.sum())
    loads = problem.job_resources.sums(problem.resources.sums(problem.demands))
    return int((loads - (problem.job_resources.sizes - 1) * problem.demands).max())


def _limits(problem: Problem) -> list[tuple[list[int], int]]:
    limits = zip(problem.resources, problem.capacities.tolist(), strict=True)
    return [(jobs, capacity) for jobs, capacity in limits if len(jobs) > capacity]


def _slots(model: cp_model.CpModel, problem: Problem, horizon: int) -> list[cp_model.LinearExpr]:
    colors = range(1, horizon + 1)
    has = [[model.new_bool_var("") for _ in colors] for _ in range(problem.job_count)]
    for jobs, capacity in _limits(problem):
        for color in range(horizon):
            if capacity == 1:
                model.add_at_most_one(has[job][color] for job in jobs)
            else:
                model.add(sum(has[job][color] for job in jobs) <= capacity)
    values = []
    for row, demand in zip(has, problem.demands.tolist(), strict=True):
        model.add(sum(row) == demand)
        if problem.objective == "color-sum" or demand == 1:
            values.append(cp_model.LinearExpr.weighted_sum(row, colors))
            continue
        values.append(model.new_int_var(demand, horizon, ""))
        for color, used in zip(colors, row, strict=True):
            model.add(values[-1] >= color).only_enforce_if(used)
    return values


def _intervals(
    model: cp_model.CpModel, problem: Problem, horizon: int
) -> list[cp_model.LinearExpr]:
    demands = problem.demands.tolist()
    jobs = [(model.new_int_var(0, horizon - demand, ""), demand) for demand in demands]
    intervals = [model.new_fixed_size_interval_var(delay, demand, "") for delay, demand in jobs]
    for members, capacity in _limits(problem):
        if capacity == 1:
            model.add_no_overlap(intervals[job] for job in members)
        else:
            model.add_cumulative([intervals[job] for job in members], [1] * len(members), capacity)
    if problem.objective == "color-sum":
        return [demand * delay + demand * (demand + 1) // 2 for delay, demand in jobs]
    return [delay + demand for delay, demand in jobs]
