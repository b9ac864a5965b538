"""A source for others: as a user's function gets it, as JSON, and as a DIMACS file."""

from __future__ import annotations

from typing import Any

from sumcolor.reductions.sources import IndependentSet, ListColorability, Question, Satisfiability


def as_arguments(source: Question[Any]) -> tuple[Any, ...]:
    if isinstance(source, Satisfiability):
        return ([list(clause) for clause in source.clauses],)
    import networkx as nx

    assert isinstance(source, IndependentSet | ListColorability)
    graph: Any = nx.Graph()
    graph.add_nodes_from(source.names)
    graph.add_edges_from((source.names[u], source.names[v]) for u, v in source.edges)
    if isinstance(source, IndependentSet):
        return graph, source.size
    return graph, dict(zip(source.names, map(set, source.lists), strict=True))


def as_document(source: Question[Any]) -> dict[str, Any]:
    if isinstance(source, Satisfiability):
        return {"clauses": [list(clause) for clause in source.clauses]}
    assert isinstance(source, IndependentSet | ListColorability)
    names = list(source.names)
    graph = {"vertices": names, "edges": [[names[u], names[v]] for u, v in source.edges]}
    if isinstance(source, IndependentSet):
        return graph | {"size": source.size}
    return graph | {
        "lists": {str(n): sorted(own) for n, own in zip(names, source.lists, strict=True)}
    }


def as_dimacs(source: Question[Any]) -> tuple[str, str]:
    """The file's suffix and its text. Vertices are numbered from 1."""
    if isinstance(source, Satisfiability):
        lines = [f"p cnf {max(source.variables, default=0)} {len(source.clauses)}"]
        lines += (" ".join(map(str, [*clause, 0])) for clause in source.clauses)
        return ".cnf", "\n".join(lines) + "\n"
    assert isinstance(source, IndependentSet | ListColorability)
    lines = [f"p edge {len(source.names)} {len(source.edges)}"]
    lines += (f"e {u + 1} {v + 1}" for u, v in source.edges)
    if isinstance(source, IndependentSet):
        lines.insert(0, f"c with --size {source.size}")
    else:
        lines += (" ".join(map(str, ["f", v, *sorted(c)])) for v, c in enumerate(source.lists, 1))
    return ".col", "\n".join(lines) + "\n"
