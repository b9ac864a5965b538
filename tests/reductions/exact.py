"""Two exact solvers that list what all optimal colorings do. They use nothing of the engine."""

from itertools import combinations
from math import inf

from ortools.sat.python import cp_model


def optimal_root_colors(tree):
    """The optimum of a `GadgetTree`, and the color sets of job 0 over all optimal colorings."""
    children = [[] for _ in tree.parents]
    for job, parent in enumerate(tree.parents[1:], 1):
        children[parent].append(job)
    tables = {}
    for job in reversed(range(len(children))):
        rivals = children[job] + [tree.parents[job]] * (job > 0)
        if tree.color == "edges" and job > 0:
            rivals += [sibling for sibling in children[tree.parents[job]] if sibling != job]
        below = [tables.pop(child) for child in children[job]]
        if tree.color == "edges":  # edges below one edge also exclude each other
            below = [_side_by_side(below)]
        price = sum if tree.objective == "color-sum" else max
        tables[job] = {
            colors: price(colors) + sum(_cheapest_without(table, colors) for table in below)
            for colors in _color_sets(tree, job, rivals)
        }
    optimum = min(tables[0].values())
    return optimum, {tuple(sorted(c)) for c, cost in tables[0].items() if cost == optimum}


def _color_sets(tree, job, rivals):
    """Beyond the last of these the job could move down, which would cost strictly less."""
    demand = tree.demands[job]
    last = demand + sum(tree.demands[rival] for rival in rivals)
    if tree.preemptive:
        return map(frozenset, combinations(range(1, last + 1), demand))
    last += (demand - 1) * len(rivals)
    return (frozenset(range(low, low + demand)) for low in range(1, last - demand + 2))


def _cheapest_without(table, colors):
    return min((cost for used, cost in table.items() if colors.isdisjoint(used)), default=inf)


def _side_by_side(tables):
    best = {frozenset(): 0}
    for table in tables:
        earlier, best = best, {}
        for used, cost in earlier.items():
            for colors in filter(used.isdisjoint, table):
                best[used | colors] = min(best.get(used | colors, inf), cost + table[colors])
    return best


def optimal_outcomes(problem, jobs=(), bundles=()):
    """The optimum under unit demands, and what these jobs' colors and bundles' finishes can be."""
    model = cp_model.CpModel()
    color = [model.new_int_var(1, problem.job_count, "") for _ in range(problem.job_count)]
    finish = [model.new_int_var(1, problem.job_count, "") for _ in problem.bundles]
    for group in [*problem.edges.tolist(), *problem.cliques]:
        model.add_all_different(color[job] for job in group)
    for last, members in zip(finish, problem.bundles, strict=True):
        model.add_max_equality(last, [color[job] for job in members])
    cost = cp_model.LinearExpr.weighted_sum(finish, problem.bundle_weights.tolist())
    model.minimize(cost)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    assert solver.solve(model) == cp_model.OPTIMAL
    optimum, outcomes = solver.value(cost), set()
    model.add(cost == optimum)
    watched = [color[job] for job in jobs] + [finish[bundle] for bundle in bundles]
    while (status := solver.solve(model)) == cp_model.OPTIMAL:
        outcomes.add(outcome := tuple(map(solver.value, watched)))
        model.add_forbidden_assignments(watched, [outcome])
    assert status == cp_model.INFEASIBLE
    return optimum, outcomes
