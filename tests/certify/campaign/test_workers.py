"""Real worker processes, some of which die."""

import copy
import json
import os
import socket
from pathlib import Path

import pytest

from sumcolor import InputError
from sumcolor.batch import pool
from sumcolor.certify.campaign.hunt import run_campaign
from sumcolor.certify.campaign.space import Space
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.campaign.trial import TrialResult
from sumcolor.cli.app import run


class DeathError(Exception):
    pass


DIES_ONCE = """
import os

calls = 0

def dies_once(instance):
    global calls
    calls += 1
    if calls == 5 and os.getpid() != {parent} and not os.path.exists({mark!r}):
        open({mark!r}, "w").close()
        os.kill(os.getpid(), 9)
    return first_fit(instance)
"""


def check_that_a_killed_worker_loses_nothing(folder, capsys, where):
    with Path("mine.py").open("a") as file:
        file.write(DIES_ONCE.format(parent=os.getpid(), mark=str(folder / "died")))
    reports = []
    for place in (f"{where} --journal journal", "--workers 1"):
        line = f"certify mine:dies_once --family trees --size 5 --trials 35 --json {place}"
        assert run(line.split()) == 0
        reports.append(json.loads(capsys.readouterr().out))
    assert Path("died").exists()
    assert reports[0] == reports[1]
    assert len(Path("journal").read_text().splitlines()) == 1 + 35


def test_local_processes(folder, capsys):
    check_that_a_killed_worker_loses_nothing(folder, capsys, "--workers 2")


def test_a_function_that_always_kills_its_worker_is_reported_with_its_input(folder, monkeypatch):
    class Mortal(pool.Pool):
        """Loses a task at a trial of five jobs, without the cost of real processes."""

        def results(self, work, tasks, seconds=None):
            for task in tasks:
                try:
                    yield task, work(copy.deepcopy(task))
                except DeathError:
                    yield task, None

    def tried(self, instance, seconds):
        if len(instance.jobs) >= 5:
            raise DeathError
        return TrialResult()

    monkeypatch.setattr(Subject, "tried", tried)
    found = run_campaign(Space(Subject.of("greedy"), "paths"), 50, pool=Mortal()).counterexample
    assert (found.outcome.fault, len(found.instance.jobs)) == ("crash", 5)


def test_a_dask_cluster(folder, capsys, monkeypatch):
    distributed = pytest.importorskip("distributed")
    # Started elsewhere, so that its workers have the module only if it is sent to them.
    (folder / "cluster").mkdir()
    monkeypatch.chdir(folder / "cluster")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=folder / "cluster",
    ) as cluster:
        monkeypatch.chdir(folder)
        where = f"--scheduler {cluster.scheduler_address}"
        check_that_a_killed_worker_loses_nothing(folder, capsys, where)


def test_a_cluster_that_does_not_answer_is_an_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pool, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask cluster"):
            pool.open_pool(1, f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_only_the_task_that_kills_its_worker_is_given_up():
    deadly = "import os; os._exit(1)"
    tasks = ["1 + 1", f"exec({deadly!r})", "2 + 2"]
    with pool.open_pool(2) as workers:
        assert dict(workers.results(eval, tasks)) == dict(zip(tasks, [2, None, 4], strict=True))
