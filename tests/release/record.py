"""Wrote `golden/` with the code of release 0.1.0, commit 702a0f3. It is not run again.

PYTHONPATH=RELEASE python tests/release/record.py RELEASE
"""

import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import interface

import sumcolor
import sumcolor.testing
from sumcolor.families.table import FAMILIES
from sumcolor.formats.proof import write_proof
from sumcolor.formats.reading import FORMATS
from sumcolor.model.proof import Proof

GOLDEN = Path(__file__).parent.resolve() / "golden"
FILES = GOLDEN / "files"
ONE = "--workers 1"
WRITING = [
    f"solve lab.csv --method brute-force {ONE} -o lab.schedule.csv",
    f"solve lab.csv --method brute-force {ONE} -o lab.solution.json",
    f"solve transfers.csv --method greedy {ONE} -o transfers.schedule.tsv",
    f"solve trace.txt --format coflow --method greedy {ONE} -o trace.solution.json",
    f"batch lab.csv cycle.json --method greedy {ONE} --journal batch.journal",
    f"certify shortest-first --trials 6 --size 4 {ONE} --journal hunt.journal",
    f"certify shortest-first tree-edges.json {ONE} --journal files.journal",
    f"solve cycle.json {ONE} -o cycle.solution.json",
    f"solve bundles.json {ONE} -o bundles.solution.json",
    f"solve uniform.json {ONE} -o uniform.solution.json",
]
METHODS = {
    "cycle.json": [
        *("auto", "cpsat", "sat", "brute-force", "greedy", "search --time-limit 0.3"),
        "independent-sets",
    ],
    "tree.json": ["tree-vertex-sets", "tree-vertex-intervals --non-preemptive"],
    "tree-edges.json": [
        *("tree-edge-sets", "tree-edge-intervals --non-preemptive", "shortest-first"),
        *("tree-edge-makespan --objective makespan", "tree-edge-lp --objective color-sum"),
        *("shortest-first --non-preemptive", "ptas-tree --epsilon 0.5"),
        *("ptas-treewidth --epsilon 0.5", "ptas-planar --epsilon 0.5"),
    ],
    "uniform.json": ["tree-edge-uniform"],
    "path.json": [
        *("few-bundles", "mostly-singletons", "connected-bundles", "path-bundles"),
        *("bipartite-bundles", "lp-rounding", "lp-rounding-concurrency"),
    ],
}
RUNS = [
    *(
        f"solve {file} --method {method} {ONE} --json"
        for file, methods in METHODS.items()
        for method in methods
    ),
    f"solve cycle.json --proof new.json {ONE} --json",
    f"solve transfers.csv --method greedy --epsilon 0.0001 {ONE} --json",
    f"solve cycle.json --method tree-vertex-sets {ONE} --json",
    "solve missing.json",
    "solve cycle.json --no-such-flag",
    "solve cycle.json -o cycle.json",
    "verify cycle.json cycle.solution.json --json",
    "verify cycle.json cycle.solution.json --proof cycle.job-prices.json --json",
    "verify cycle.json cycle.solution.json --proof bundles.state-tree.json --json",
    "verify cycle.json clash.json --json",
    "methods --json",
    "methods cycle.json --json",
    "export cycle.json -o new.lp --json",
    "export cycle.json -o new.wcnf --json",
    "export cycle.json -o new.cnf --bound 9 --json",
    "generate --json",
    "generate trees --size 4 -o new.json --json",
    f"batch cycle.json lab.csv --method greedy --solutions new {ONE} --json",
    f"batch cycle.json missing.json --method greedy {ONE} --json",
    f"batch transfers.csv --method greedy --epsilon 0.0001 {ONE} --json",
    f"certify shortest-first --trials 3 --size 3 {ONE} --json",
    f"certify shortest-first tree-edges.json --certificates new {ONE} --json",
    f"certify shortest-first unfair.json --ratio 1 {ONE} --json",
    "reduce 3sat-path formula.cnf --json",
    f"reduce 3sat-path formula.cnf --check {ONE} --json",
    f"reduce independent-set-matching paw.col --size 2 --check {ONE} --json",
    "--version",
]


def write_proofs(release):
    from sumcolor.engine.bounds.clique_lp import clique_lp, relaxations  # isort: skip
    from sumcolor.engine.run import Run

    for proof in (release / "tests/formats/golden/proofs").glob("*.*.json"):
        shutil.copy(proof, FILES)
    run = Run(sumcolor.read("uniform.json").problem)
    list(relaxations(run, clique_lp(run.problem, run.problem.groups, 4), None, run.budget))
    proof = Proof.of(run.problem, run.certified_bound, run.certificate)
    write_proof("uniform.color-prices.json", proof)


def main(release):
    assert Path(sumcolor.__file__).is_relative_to(release)
    os.chdir(FILES)
    for line in WRITING:
        assert interface.outcome(line)[0] == 0, line
    write_proofs(release)
    manual = (release / "docs/architecture.md").read_text()
    method, trial = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    (GOLDEN / "one_machine.txt").write_text(method)
    (GOLDEN / "one_machine_trial.txt").write_text(trial)
    runs = {}
    for line in RUNS:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(shutil.copytree(FILES, folder, dirs_exist_ok=True))
            code, document = interface.outcome(line)
            runs[line] = {"exit": code, "keys": sorted(interface.keys(document) - {""})}
            print(code, len(runs[line]["keys"]), line, flush=True)
    os.chdir(FILES)
    methods = interface.outcome("methods --json")[1]["methods"]
    reductions = interface.build_app().registered_commands
    [reduce_help] = [command.help for command in reductions if command.name == "reduce"]
    facts = {
        "names": {module.__name__: module.__all__ for module in (sumcolor, sumcolor.testing)},
        "functions": {name: interface.parameters(name) for name in interface.FUNCTIONS},
        "flags": interface.flags(),
        "methods": {method["name"]: list(method["options"]) for method in methods},
        "formats": list(FORMATS),
        "families": list(FAMILIES),
        "reductions": sorted({*re.findall(r"(?:3sat|independent|list)-[\w-]+", reduce_help)}),
        "runs": runs,
        "instances": {
            "lab.csv": sumcolor.read("lab.csv").to_dict(),
            "transfers.csv": sumcolor.read("transfers.csv").to_dict(),
            "trace.txt": sumcolor.read("trace.txt").to_dict(),
        },
    }
    (GOLDEN / "interface.json").write_text(json.dumps(facts, indent=1, ensure_ascii=False) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
