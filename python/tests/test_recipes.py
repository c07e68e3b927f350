"""The recipes in the docs do work."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ringfence

DOCS = Path(__file__).resolve().parents[2] / "docs"
# The command of the environment under test comes first.
PATH = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}


def blocks(page, language):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\b[^\n]*\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def succeed(*words, **environment):
    environment = os.environ | PATH | environment
    finished = subprocess.run(words, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.fixture(autouse=True)
def scenario(own_folder, command):
    assert command("init").returncode == 0
    # The recipes' sizes are for real studies. A small town keeps them quick.
    text = Path("scenario.toml").read_text().replace("20_000", "300").replace("= 365", "= 20")
    Path("scenario.toml").write_text(text)


def test_the_notebook_recipes():
    Path("notebook.py").write_text("\n".join(blocks("python.md", "python")), encoding="utf-8")
    succeed(sys.executable, "notebook.py", MPLBACKEND="agg")
    assert len(ringfence.load("results").runs) > 0


def test_the_examples_of_ones_own_measure():
    Path("own.py").write_text("\n".join(blocks("own-measures.md", "python")), encoding="utf-8")
    assert "own.days" in succeed(sys.executable, "own.py")


def test_the_wastewater_recipe_cuts_infections():
    names = {}
    exec(blocks("recipes.md", "python")[0], names)
    results = names["results"]
    infected = results.runs.groupby("policy").infected.mean()
    assert infected["wastewater"] < infected["isolate"] / 2 and results.warnings == []
    assert results.daily.query("series == 'own.alarms'")["mean"].sum() > 24 * 40 * 0.02


def test_the_executor_recipes():
    local = [block for block in blocks("clusters.md", "python") if "SLURMCluster" not in block]
    assert len(local) == 2
    for block in local:
        Path("study.py").write_text(block, encoding="utf-8")
        assert "trace-and-test" in succeed(sys.executable, "study.py")


@pytest.mark.skipif(os.name == "nt", reason="Slurm's scripts need a Unix shell")
def test_the_dask_jobqueue_recipe_with_jobs_that_start_at_once_on_this_machine():
    (recipe,) = (block for block in blocks("clusters.md", "python") if "SLURMCluster" in block)
    Path("bin").mkdir()
    # Stand-ins for Slurm: a job's id is that of its process group.
    for name, script in {
        "sbatch": 'set -m; cp "$1" job.$$; bash job.$$ >/dev/null 2>&1 </dev/null & echo $!',
        "scancel": 'kill -- "-$1"',
    }.items():
        Path("bin", name).write_text(f"#!/usr/bin/env bash\n{script}\n")
        Path("bin", name).chmod(0o755)
    on_loopback = (
        'cores=1, scheduler_options={"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}'
    )
    small = recipe.replace("cores=32", on_loopback).replace("jobs=10", "jobs=1")
    Path("study.py").write_text(small.replace("runs=1000", "runs=3"), encoding="utf-8")
    succeed(sys.executable, "study.py", PATH=f"{Path('bin').resolve()}:{PATH['PATH']}")
    assert len(ringfence.load("results").runs) == 9 * 5 * 3


@pytest.mark.skipif(os.name == "nt", reason="Slurm's scripts need a Unix shell")
def test_the_job_array_recipe_with_slurms_variables_set_by_hand():
    script, submission = blocks("clusters.md", "bash")
    Path("shard.sh").write_text(script.replace("--runs 1000", "--runs 3"))
    for index in (1, 2, 2):  # Slurm may run a task again.
        succeed(
            "bash", "shard.sh", SLURM_ARRAY_TASK_ID=str(index), SLURM_CPUS_PER_TASK="1", SHARDS="2"
        )
    succeed("bash", "-c", re.search(r"--wrap '(.*)'", submission)[1])
    assert len(ringfence.load("results").runs) == 9 * 5 * 3


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_r_recipe():
    results = ringfence.run("scenario.toml", runs=5, out="results")
    Path("read.R").write_text(blocks("results.md", "r")[0])
    printed = succeed("Rscript", "read.R")
    means = results.runs.groupby("policy").infected.mean()
    for policy, mean in means.items():
        assert float(re.search(rf" {policy} +([0-9.]+)", printed)[1]) == pytest.approx(mean)
