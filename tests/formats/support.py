"""Instance files of every kind, and what an instance says in plain terms."""

import io
from decimal import Decimal

import openpyxl
from hypothesis import strategies as st

from tests.strategies import problems

AWKWARD_NAMES = [
    *("007", "Zürich", "", " a ", "job", "a,b", 'say "hi"', "a\nb", "a\tb", "\\u0041", "x:{}["),
    *("=1+1", "+1", "-2", "@sum", "'quoted", "a;=1", "\x1b[2J", "\x9b2J", "\u202eevil", "<b>&"),
]
IDS = st.sampled_from(AWKWARD_NAMES) | st.integers(-3, 10**20) | st.text(max_size=4)
WEIGHTS = st.sampled_from([0, 1, 3, 0.1, 2.5, Decimal("1234567.00000000001")])


@st.composite
def documents(draw):
    problem = draw(problems())

    def ids(count):
        return draw(st.lists(IDS, min_size=count, max_size=count, unique_by=str))

    vertices = ids(problem.vertex_count)
    ends = [[vertices[u], vertices[v]] for u, v in problem.edges.tolist()]
    names = ids(len(ends)) if problem.color == "edges" else vertices
    jobs = [
        {"id": name, "demand": demand, "weight": draw(WEIGHTS)}
        for name, demand in zip(names, problem.demands.tolist(), strict=True)
    ]
    document = {key: getattr(problem, key) for key in ("color", "objective", "preemptive")}
    if problem.color == "edges":
        edges = [job | {"ends": pair} for job, pair in zip(jobs, ends, strict=True)]
        document |= {"vertices": vertices, "edges": edges}
    else:
        cliques = [[names[job] for job in clique] for clique in problem.cliques]
        document |= {"vertices": jobs, "edges": ends, "cliques": cliques}
    bundles = zip(ids(len(problem.bundles)), problem.bundles, problem.concurrency, strict=True)
    document["bundles"] = [
        {"id": name, "members": [names[job] for job in members], "weight": draw(WEIGHTS)}
        | ({"concurrency": int(most)} if most else {})
        for name, members, most in bundles
    ]
    return document


def workbook(sheets, edit=lambda book: None):
    """The bytes of a workbook with these rows on each sheet."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(stream)
    return stream.getvalue()


def pairs(text):
    """Conflicts between jobs of one letter, from "ab bc"."""
    return set(map(frozenset, text.split()))


def conflicts(instance):
    pairs = ((job, other) for job in instance.jobs for other in instance.neighbors(job))
    return {frozenset(map(str, pair)) for pair in pairs}


def transfers(instance):
    """Each edge's ends and demand, by id."""
    edges = instance.to_dict()["edges"]
    return {edge["id"]: (*edge["ends"], edge.get("demand", 1)) for edge in edges}
