"""PACE tree decompositions (.td): `s td bags size vertices`, `b bag vertex…`, then tree edges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sumcolor.formats.fields import whole_number
from sumcolor.formats.files import FilePath, opened
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.decomposition import TreeDecomposition
from sumcolor.model.errors import InputError

_HEADER = "s td BAGS LARGEST_BAG VERTICES"


def read_decomposition(path: FilePath) -> TreeDecomposition:
    """The decomposition in a file. The file's vertex 1 is the graph's first vertex."""
    with opened(path) as source:
        return _parse(source.lines())


def _parse(numbered: Iterable[tuple[int, str]]) -> TreeDecomposition:
    split = ((number, line.lower().split()) for number, line in numbered)
    lines = [(f"line {number}", words) for number, words in split if words and words[0][0] != "c"]
    if not lines:
        raise InputError(f"there is no line `{_HEADER}`")
    header_place, header = lines[0]
    if header[:2] != ["s", "td"] or len(header) != 5:
        raise InputError(f"expected `{_HEADER}`", header_place)
    bag_count, largest, vertex_count = (_number(word, header_place) for word in header[2:])

    bags: dict[int, list[int]] = {}
    tree_edges = []
    for place, words in lines[1:]:
        if words[0] == "b" and len(words) > 1:
            bag = _index(words[1], "bag", bag_count, place)
            if bag in bags:
                raise InputError(f"bag {bag + 1} is given twice", place)
            bags[bag] = sorted({_index(word, "vertex", vertex_count, place) for word in words[2:]})
        elif len(words) == 2:
            tree_edges.append([_index(word, "bag", bag_count, place) for word in words])
        else:
            raise InputError("expected `b BAG VERTEX…`, or two bags to join", place)

    if len(bags) != bag_count:
        raise InputError(f"{bag_count} bags are declared, but {len(bags)} are given", header_place)
    if (found := max(map(len, bags.values()), default=0)) != largest:
        raise InputError(f"the largest bag has {found} vertices, not {largest}", header_place)
    parent_of = _rooted(bag_count, tree_edges)
    position = {bag: index for index, bag in enumerate(reversed(parent_of))}
    parents = ints([position.get(parent_of[bag], -1) for bag in position])
    return TreeDecomposition(vertex_count, Ragged.of(bags[bag] for bag in position), parents)


def _number(word: str, place: str) -> int:
    try:
        return whole_number(word, "each field")
    except InputError as error:
        raise InputError(error.cause, place) from None


def _index(word: str, kind: str, count: int, place: str) -> int:
    number = _number(word, place)
    if not 1 <= number <= count:
        raise InputError(f"{kind} {number} is not between 1 and {count}", place)
    return number - 1


def _rooted(bag_count: int, tree_edges: list[list[int]]) -> dict[int, int]:
    """Each bag's parent, from the first bag downwards."""
    joined = defaultdict(list)
    for one, other in tree_edges:
        joined[one].append(other)
        joined[other].append(one)
    queue = [0] if bag_count else []
    parent_of = dict.fromkeys(queue, -1)
    for bag in queue:
        for child in joined[bag]:
            if child not in parent_of:
                parent_of[child] = bag
                queue.append(child)
    for bag in range(bag_count):
        if bag not in parent_of:
            raise InputError(f"bag {bag + 1} is not joined to bag 1, so the bags are not a tree")
    if len(tree_edges) >= max(bag_count, 1):
        raise InputError("the edges between the bags have a cycle, so they are not a tree")
    return parent_of
