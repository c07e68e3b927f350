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


def stand_in_for_slurm(**scripts):
    """Gives the PATH on which they come first."""
    Path("bin").mkdir()
    for name, script in scripts.items():
        Path("bin", name).write_text(f"#!/usr/bin/env bash\n{script}\n")
        Path("bin", name).chmod(0o755)
    return f"{Path('bin').resolve()}:{PATH['PATH']}"


REACH_WALLTIME = """
import os, pathlib, signal

def reach_walltime(finished, expected):
    jobs = pathlib.Path("jobs")
    if 0 < finished < expected and not os.path.exists("ended"):
        pathlib.Path("ended").touch()
        for job in jobs.read_text().split():
            os.killpg(int(job), signal.SIGKILL)
"""


@pytest.mark.skipif(os.name == "nt", reason="Slurm's scripts need a Unix shell")
def test_the_dask_jobqueue_recipe_outlasts_jobs_that_are_ended():
    (recipe,) = (block for block in blocks("clusters.md", "python") if "SLURMCluster" in block)
    # A job's id is that of its process group.
    path = stand_in_for_slurm(
        sbatch='set -m; cp "$1" job.$$; bash job.$$ >/dev/null 2>&1 </dev/null & echo $! | tee -a jobs',
        scancel='kill -- "-$1" || true',
    )
    on_loopback = (
        'cores=1, scheduler_options={"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}'
    )
    small = recipe.replace("cores=32", on_loopback).replace("jobs=10", "jobs=1")
    small = small.replace("runs=1000", "runs=1000, progress=reach_walltime")
    Path("study.py").write_text(REACH_WALLTIME + small, encoding="utf-8")
    prompt = {"DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT": "1s"}
    succeed("timeout", "200", sys.executable, "study.py", PATH=path, **prompt)
    assert len(ringfence.load("results").runs) == 9 * 5 * 1000
    assert len(Path("jobs").read_text().split()) > 1


# Runs a job at once. An array's id says whether all its tasks succeeded, and task LATE never does.
SBATCH = """
for word; do
  case $word in
    --array=*) tasks=$(eval echo "$(echo "${word#*=}" | sed -E 's/([0-9]+)-([0-9]+)/{\\1..\\2}/; s/,/ /g')");;
    --export=*) export "${word#*ALL,}";;
    --dependency=afterok:failed) exit;;
  esac
done
[ -n "$tasks" ] || exec bash -c "$word"
id=finished
for task in $tasks; do
  [ "$task" != "$LATE" ] && SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 bash "$word" >&2 || id=failed
done
echo "$id;cluster"
"""


@pytest.mark.skipif(os.name == "nt", reason="Slurm's scripts need a Unix shell")
def test_the_job_array_recipe_merges_after_late_tasks_are_submitted_again():
    script, submission = blocks("clusters.md", "bash")
    Path("shard.sh").write_text(script.replace("--runs 1000", "--runs 3"))
    Path("submit.sh").write_text(submission.replace("SHARDS=50", "SHARDS=3"))
    path = stand_in_for_slurm(sbatch=SBATCH)
    succeed("bash", "submit.sh", "1-3", PATH=path, LATE="2")
    assert not Path("results").exists()
    succeed("bash", "submit.sh", "2,3", PATH=path)  # Slurm may run a finished task again.
    assert len(ringfence.load("results").runs) == 9 * 5 * 3


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_the_r_recipe():
    results = ringfence.run("scenario.toml", runs=5, out="results")
    Path("read.R").write_text(blocks("results.md", "r")[0])
    printed = succeed("Rscript", "read.R")
    means = results.runs.groupby("policy").infected.mean()
    for policy, mean in means.items():
        assert float(re.search(rf" {policy} +([0-9.]+)", printed)[1]) == pytest.approx(mean)
