"""Whatever ends a batch early, the rows so far are kept, with one line that says why."""

import csv
import errno
import json
import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from sumcolor import SumcolorError, api
from sumcolor.batch import cluster, pool
from sumcolor.cli.app import run

BATCH = ["batch", "in", "--workers", "1", "--method", "greedy", "-o", "table.csv"]


@pytest.fixture(autouse=True)
def _three_instances(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    for size in (1, 2, 3):
        Path(f"in/{size}.json").write_text(json.dumps({"vertices": list(range(size))}))


def column(name, path="table.csv"):
    return [row[name] for row in csv.DictReader(Path(path).read_text().splitlines())]


def fail_to_replace(monkeypatch, wanted):
    real = os.replace

    def full(scratch, target):
        if wanted(Path(target)):
            raise OSError(errno.ENOSPC, "No space left on device")
        real(scratch, target)

    monkeypatch.setattr(os, "replace", full)


def test_a_table_that_cannot_be_written_is_saved_elsewhere(monkeypatch, capsys):
    fail_to_replace(monkeypatch, lambda path: path.name == "table.csv")
    assert run(BATCH) == 2
    [spare] = Path.cwd().glob("sumcolor-*-table.csv")
    assert column("cost", spare) == ["1", "2", "3"]
    assert f"no space left on device; saved as {spare} instead" in capsys.readouterr().err
    assert Path("table.csv.journal").exists()


def test_a_solution_that_cannot_be_written_keeps_the_rows(monkeypatch, capsys):
    fail_to_replace(monkeypatch, lambda path: path.name.startswith("2-"))
    assert run([*BATCH, "--solutions", "out"]) == 2
    assert column("cost") == ["1", "2"]
    [spare] = Path("out").glob("sumcolor-*")
    assert str(spare) in capsys.readouterr().err
    assert run(["verify", "in/2.json", str(spare)]) == 0


def test_a_full_journal_is_given_up(monkeypatch, capsys):
    real = Path.open

    def full(path, mode="r", *arguments, **keywords):
        if mode == "ab":
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, mode, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", full)
    assert run(BATCH) == 0
    assert column("cost") == ["1", "2", "3"]
    assert capsys.readouterr().err.count("going on without it") == 1


def test_no_coloring_is_a_status_and_only_an_answer_is_not_asked_again(monkeypatch):
    solve, sizes = api.solve, []

    def planted(instance, **settings):
        sizes.append(size := len(instance.jobs))
        result = solve(instance, **settings)
        if size == 1:
            return replace(result, cost=None, coloring=None, conflict=(0,), explanation="too late")
        return replace(result, cost=None, coloring=None) if sizes == [0, 1, 2] else result

    monkeypatch.setattr(api, "solve", planted)
    assert run([*BATCH, "--journal", "log"]) == 3
    assert column("status") == ["infeasible", "unknown", "optimal"]
    assert (column("cost"), column("message")[0]) == (["", "", "3"], "too late")
    assert run([*BATCH, "--journal", "log"]) == 4
    assert sizes == [0, 1, 2, 3, 0, 2]


def test_the_pool_stays_within_what_windows_allows(monkeypatch):
    monkeypatch.setattr(pool._Processes, "_start", lambda _: None)
    monkeypatch.setattr(sys, "platform", "win32")
    assert pool.open_pool(128).thing.workers == 61


@pytest.mark.filterwarnings("ignore:the Dask cluster has no worker")
@pytest.mark.parametrize(
    ("victim", "message"), [("worker", "has no worker"), ("scheduler", "lost the Dask scheduler")]
)
def test_a_cluster_that_goes_away_is_one_error(victim, message, monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.2)
    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.2)
    monkeypatch.setattr(pool, "CONNECT_SECONDS", 2)
    local = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=tmp_path,
    )
    with local, pool.open_pool(1, local.scheduler_address) as workers:
        results = workers.results(abs, range(100))
        task, result = next(results)
        assert task == result
        if victim == "worker":
            local.sync(local.workers[0].close)
        else:
            local.close()
        with pytest.raises(SumcolorError, match=message):
            list(results)


def test_a_task_that_never_returns_from_native_code_is_given_up():
    tasks = ["1 + 1", "sum(range(10**15))"]
    with pool.open_pool(2) as workers:
        assert dict(workers.results(eval, tasks, seconds=0.3)) == {tasks[0]: 2, tasks[1]: None}
