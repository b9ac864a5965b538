"""Reading a million edges in each format, refusing oversized files, and writing solutions.

A baseline only parses; it makes no checks and no instance.
"""

from __future__ import annotations

import argparse
import csv
import gzip
import io
import json
import tempfile
import time
from collections.abc import Callable, Iterable
from math import isqrt
from pathlib import Path
from typing import Any

import numpy as np
from harness import isolated, print_header, print_row

from sumcolor.formats.reading import read
from sumcolor.formats.solution import read_solution, write_solution
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.problem import Problem
from sumcolor.model.result import NamedColoring, Result


def random_edges(count: int, vertices: int) -> list[tuple[int, int]]:
    """Distinct pairs u < v from 0, ordered by v."""
    rng = np.random.default_rng(0)
    positions = np.sort(rng.choice(vertices * (vertices - 1) // 2, count, replace=False))
    starts = np.arange(vertices) * (np.arange(vertices) - 1) // 2
    highs = np.searchsorted(starts, positions, side="right") - 1
    return list(zip((positions - starts[highs]).tolist(), highs.tolist(), strict=True))


def lines(*parts: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for part in parts for line in part).encode()


def sparse_text(count: int, head: str, vertex: str, edge: str, tail: str = "") -> bytes:
    """Five edges for each vertex, each through a template."""
    size = count // 5
    vertices = (vertex.format(v=v) for v in range(1, size + 1) if vertex)
    numbered = enumerate(random_edges(count, size))
    edges = (edge.format(u=u + 1, v=v + 1, job=job, time=job % 97 + 1) for job, (u, v) in numbered)
    return lines([head.format(size=size, count=count)], vertices, edges, [tail])


def sparse_json(count: int, head: str, edge: str) -> bytes:
    return sparse_text(count, head, "", edge).rstrip(b",\n") + b"]}"


def six_bit(size: int, bits: np.ndarray) -> bytes:
    padded = np.append(bits, np.ones(-len(bits) % 6, dtype=int)).reshape(-1, 6)
    codes = [63, 63, *(size >> shift & 63 for shift in range(30, -1, -6))]
    return bytes(code + 63 for code in codes + (padded @ 2 ** np.arange(5, -1, -1)).tolist())


def half_full(count: int) -> np.ndarray:
    """The lower triangle of a graph that has about half of the possible edges."""
    size = 2 * isqrt(count)
    matrix = np.zeros((size, size), dtype=np.uint8)
    lows, highs = np.array(random_edges(count, size)).T
    matrix[highs, lows] = 1
    return matrix


def graph6(count: int) -> bytes:
    matrix = half_full(count)
    return six_bit(len(matrix), matrix[np.tril_indices(len(matrix), -1)])


def sparse6(count: int) -> bytes:
    size = count // 5 | 1
    named, current = [], 0
    for low, high in random_edges(count, size):
        named += [high, low] if high > current else [low]
        current = high
    shifts = np.arange((size - 1).bit_length(), -1, -1)
    return b":" + six_bit(size, (np.array(named)[:, None] >> shifts & 1).ravel())


def binary_dimacs(count: int) -> bytes:
    matrix = half_full(count)
    preamble = f"p edge {len(matrix)} {count}\n"
    rows = (np.packbits(row[: at + 1]).tobytes() for at, row in enumerate(matrix))
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(rows)


def coflow(count: int) -> bytes:
    mappers, loads = " ".join(map(str, range(50))), " ".join(f"{r}:100.0" for r in range(20))
    coflows = (f"{name} 0 50 {mappers} 20 {loads}" for name in range(count // 1000))
    return lines([f"150 {count // 1000}"], coflows)


def open_shop(count: int) -> bytes:
    times = np.random.default_rng(0).integers(1, 100, (count // 100, 100)).tolist()
    return lines([f"{len(times)} 100"], (" ".join(map(str, row)) for row in times))


def dimacs(count: int) -> bytes:
    return sparse_text(count, "p edge {size} {count}", "", "e {u} {v}")


def neighbor_lines(count: int, head: str, line: str) -> bytes:
    """Each vertex with all its neighbors."""
    size = count // 5
    lists: list[list[str]] = [[] for _ in range(size)]
    for low, high in random_edges(count, size):
        lists[low].append(str(high + 1))
        lists[high].append(str(low + 1))
    rows = (line.format(v=v, others=" ".join(others)) for v, others in enumerate(lists, 1))
    return lines([head.format(size=size, count=count)], rows)


def node_link(count: int) -> bytes:
    nodes = [{"id": v} for v in range(count // 5)]
    edges = [{"source": u, "target": v} for u, v in random_edges(count, len(nodes))]
    return json.dumps({"nodes": nodes, "edges": edges}).encode()


def workbook(count: int) -> bytes:
    """A tenth of the rows, as a sheet holds only a million."""
    import openpyxl

    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    sheet.append(["job", "source", "target", "duration"])
    for job, (u, v) in enumerate(random_edges(count // 10, count // 5)):
        sheet.append([f"t{job}", f"h{u}", f"h{v}", job % 97 + 1])
    book.save(stream)
    return stream.getvalue()


MATRIX_MARKET = "%%MatrixMarket matrix coordinate pattern symmetric\n{size} {size} {count}"
TRANSFER = '{{"id": "t{job}", "ends": ["h{u}", "h{v}"], "demand": {time}}},'
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">'
# For each file name: how to make its content, and the baseline.
READINGS: dict[str, tuple[Callable[[int], bytes], str]] = {
    "conflicts.json": (lambda n: sparse_json(n, '{{"edges": [', "[{u}, {v}],"), "json.loads"),
    "transfers.json": (
        lambda n: sparse_json(n, '{{"color": "edges", "edges": [', TRANSFER),
        "json.loads",
    ),
    "transfers.csv": (
        lambda n: sparse_text(n, "job,source,target,duration", "", "t{job},h{u},h{v},{time}"),
        "csv.DictReader",
    ),
    "resources.csv": (
        lambda n: sparse_text(n, "job,duration,resources", "", "t{job},{time},r{u};r{v}"),
        "csv.DictReader",
    ),
    "graph.col": (dimacs, "str.split"),
    "graph.col.gz": (lambda n: gzip.compress(dimacs(n), 1), ""),
    "graph.col.b": (binary_dimacs, ""),
    "graph.gr": (lambda n: sparse_text(n, "p tw {size} {count}", "", "{u} {v}"), "str.split"),
    "graph.g6": (graph6, "networkx.read_graph6"),
    "graph.s6": (sparse6, "networkx.read_sparse6"),
    "graph.graphml": (
        lambda n: sparse_text(
            n,
            GRAPHML,
            '<node id="{v}"/>',
            '<edge source="{u}" target="{v}"/>',
            "</graph></graphml>",
        ),
        "networkx.read_graphml",
    ),
    "graph.gml": (
        lambda n: sparse_text(
            n, "graph [", 'node [ id {v} label "{v}" ]', "edge [\n source {u}\n target {v}\n]", "]"
        ),
        "networkx.read_gml",
    ),
    "graph.edges": (lambda n: sparse_text(n, "", "", "{u} {v}"), "networkx.read_edgelist"),
    "graph.mtx": (lambda n: sparse_text(n, MATRIX_MARKET, "", "{v} {u}"), "str.split"),
    "graph.metis": (lambda n: neighbor_lines(n, "{size} {count}", "{others}"), "str.split"),
    "graph.adjlist": (
        lambda n: neighbor_lines(n, "# lists", "{v} {others}"),
        "networkx.read_adjlist",
    ),
    "graph.net": (
        lambda n: sparse_text(n, "*Vertices {size}\n*Edges", "", "{u} {v}"),
        "str.split",
    ),
    "node-link.json": (node_link, "json.loads"),
    "tenth.xlsx": (workbook, "openpyxl"),
    "coflow.txt": (coflow, "str.split"),
    "open-shop.txt": (open_shop, "str.split"),
}
REFUSALS: dict[str, Callable[[], bytes]] = {
    "two-billion-vertices.col": lambda: b"p edge 2000000000 1\ne 1 2\n",
    "sixty-billion-vertices.s6": lambda: b":~~~~~~~~",
    "ten-gigabytes.col.gz": lambda: gzip.compress(b"\n" * 10**7) * 1000,
    "deep.json": lambda: b"[" * 10**7,
    "deep.gml": lambda: b"graph [ " * 10**6,
    "deep.graphml": lambda: b"<graphml>" + b"<a>" * 10**6,
}


def write_file(name: str, path: Path, count: int) -> None:
    path.write_bytes(READINGS[name][0](count) if name in READINGS else REFUSALS[name]())


def edges_read(path: Path) -> int:
    instance = read(path)
    return instance.problem.job_count if path.stem == "resources" else len(instance.problem.edges)


def parsed_by(baseline: str, path: Path) -> None:
    if baseline.startswith("networkx."):
        import networkx

        getattr(networkx, baseline.removeprefix("networkx."))(path)
        return
    if baseline == "openpyxl":
        import openpyxl

        list(openpyxl.load_workbook(path, read_only=True).active.values)
        return
    parsers: dict[str, Callable[[str], Any]] = {
        "json.loads": json.loads,
        "csv.DictReader": lambda text: list(csv.DictReader(text.splitlines())),
        "str.split": lambda text: [line.split() for line in text.splitlines()],
    }
    parsers[baseline](path.read_text())


def refusal(path: Path) -> str:
    try:
        read(path)
    except InputError as error:
        return error.cause
    return "NOT REFUSED"


def solution_seconds(path: Path, count: int) -> tuple[float, float]:
    instance = Instance.numbered(Problem.of(count))
    coloring = NamedColoring(instance, Coloring.from_starts(np.arange(count) % 1000 + 1))
    began = time.perf_counter()
    write_solution(path, instance, Result(1, 1, "greedy", 0, coloring))
    written = time.perf_counter()
    assert (read_solution(path, instance).coloring.lows == coloring.numbered.lows).all()
    return written - began, time.perf_counter() - written


def measure_reading(path: Path, count: int, baseline_seconds: float) -> list[object]:
    ours, baseline = isolated(edges_read, path), READINGS[path.name][1] * (baseline_seconds > 0)
    if ours.value != (count // 10 if path.stem == "tenth" else count):
        return [ours.error or f"read {ours.value} edges"]
    cells: list[object] = [f"{path.stat().st_size / 1e6:.1f}", f"{ours.seconds:.2f}"]
    cells += [f"{ours.megabytes:.0f}", baseline or "none"]
    if not baseline:
        return [*cells, "", ""]
    theirs = isolated(parsed_by, baseline, path, timeout=baseline_seconds)
    if theirs.error:
        return [*cells, f"{theirs.error} at {theirs.seconds:.0f}", ""]
    return [*cells, f"{theirs.seconds:.2f}", f"{theirs.megabytes:.0f}"]


def main() -> None:
    solutions = ["solution.json", "schedule.csv"]
    names = [*READINGS, *REFUSALS, *solutions]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="any of " + ", ".join(names))
    parser.add_argument("--edges", type=int, default=10**6, help="a multiple of 1,000")
    parser.add_argument("--baseline-seconds", type=float, default=30, help="0 for no baselines")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(names):
        parser.error(f"unknown rows: {', '.join(sorted(unknown))}")
    rows, count = options.rows or names, options.edges
    with tempfile.TemporaryDirectory() as folder:

        def made(name: str) -> Path:
            # In its own process, since a child's peak memory starts from its parent's.
            isolated(write_file, name, Path(folder, name), count)
            return Path(folder, name)

        print_header("File", "File MB", "Seconds", "Peak MB", "Baseline", "Seconds", "Peak MB")
        for name in filter(rows.__contains__, READINGS):
            print_row([name, *measure_reading(made(name), count, options.baseline_seconds)])
        print()
        print_header("Refused file", "Seconds", "Peak MB", "Message")
        for name in filter(rows.__contains__, REFUSALS):
            run = isolated(refusal, made(name))
            print_row([name, f"{run.seconds:.2f}", f"{run.megabytes:.0f}", run.value or run.error])
        print()
        print_header(f"Solution of {count:,} jobs", "Seconds to write", "Seconds to read")
        for name in filter(rows.__contains__, solutions):
            run = isolated(solution_seconds, Path(folder, name), count)
            print_row([name, *([run.error] if run.error else (f"{s:.2f}" for s in run.value))])


if __name__ == "__main__":
    main()
