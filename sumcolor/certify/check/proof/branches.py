"""Branching: every coloring belongs to one leaf of a tree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sumcolor.certify.check.proof.facts import Facts, natural, within_room
from sumcolor.model.proof import Branch, Certificate, FinishTree, TermBranch, UseBranch
from sumcolor.model.proof_rule import ProofError
from sumcolor.model.windows import NEVER


def leaves(facts: Facts, tree: FinishTree) -> Iterator[tuple[Facts, Certificate]]:
    """Each leaf with the facts that hold in it. The shape is checked before the first."""
    open_sides = 1
    for node in tree.nodes:
        if not open_sides:
            raise ProofError("the tree has nodes after its last leaf")
        open_sides += 1 if isinstance(node, Branch | TermBranch | UseBranch) else -1
        within_room(open_sides * len(facts.demands))
    if open_sides:
        raise ProofError("a branch is missing: the tree ends before its last leaf")
    pending = [facts]
    for node in tree.nodes:
        if isinstance(node, Branch | TermBranch | UseBranch):
            pending += reversed(_sides(pending.pop(), node))
        else:
            yield pending.pop(), node


def _sides(facts: Facts, branch: Branch | TermBranch | UseBranch) -> list[Facts]:
    first, second, color = facts.copy(), facts.copy(), natural(branch.color, "a color")
    if isinstance(branch, TermBranch):
        term = natural(branch.term, "a term's number", len(facts.terms))
        _forbid(first, facts.terms[term], color + 1, NEVER)
        second.term_floors[term] = max(color + 1, facts.term_floors.get(term, 0))
        return [first, second]
    job = natural(branch.job, "a job's number", len(facts.demands))
    if isinstance(branch, UseBranch):
        _forbid(first, [job], color, color)
        second.used[job] = facts.used.get(job, frozenset()) | {color}
    else:
        _forbid(first, [job], color + 1, NEVER)
        color += 1
    second.finishes[job] = facts.first_finish(job, max(color, facts.finishes[job]))
    return [first, second]


def _forbid(facts: Facts, jobs: Iterable[int], first: int, last: int) -> None:
    for job in jobs:
        facts.spend(10 + len(facts.allowed[job]))
        facts.allowed[job] = [
            (start, end)
            for low, high in facts.allowed[job]
            for start, end in ((low, min(high, first - 1)), (max(low, first, last + 1), high))
            if start <= end
        ]
        facts.finishes[job] = facts.first_finish(job, facts.finishes[job])
