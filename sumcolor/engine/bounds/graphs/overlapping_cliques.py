"""For sparse graphs whose cliques overlap too much for a partition to tell."""

from __future__ import annotations

from itertools import islice

import networkx as nx
import numpy as np

from sumcolor.engine import gate
from sumcolor.engine.bounds.clique_lp import clique_lp, relaxations
from sumcolor.engine.bounds.graphs.outlook import why_not as why_not
from sumcolor.engine.core.budget import PYTHON_STEP
from sumcolor.engine.core.task import Task
from sumcolor.engine.structure.cliques import adjacency_matrix, covering_cliques
from sumcolor.model.arrays import Ragged

MOST_CLIQUES = 30_000


def split_over_maximal_cliques(task: Task) -> None:
    graph = nx.from_edgelist(np.argwhere(np.triu(adjacency_matrix(task.problem))).tolist())
    cliques = Ragged.of(islice(nx.find_cliques(graph), MOST_CLIQUES))
    task.budget.check(10 * PYTHON_STEP * (len(cliques.members) + graph.number_of_edges()))
    if len(cliques) == MOST_CLIQUES:
        cliques += covering_cliques(task.problem, task.budget)
    gate.attempt("weight-split", task, cliques=cliques, color=False)


def solve_clique_lp(task: Task) -> None:
    problem, colors = task.problem, len(np.unique(task.incumbent.known_coloring.lows))
    lp = clique_lp(problem, covering_cliques(problem, task.budget), colors)
    for _ in relaxations(task, lp, adjacency_matrix(problem), task.budget):
        pass
