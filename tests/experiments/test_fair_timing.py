"""Cores and memory for solvers whose times are compared."""

import os
import shutil
import subprocess
import sys

import pytest

from csplab.engine import memory
from csplab.experiments.sweep import presets
from csplab.experiments.sweep.yaml_files import read_yaml
from tests.experiments.conftest import table, wait_for

PRESET = """
study: {kind: search}
instance: {name: pigeons, n: 3}
algorithms: {own: SOLVER}
report: {table: [nodes]}
"""
PATTERNS = {"nodes": "^c ([0-9]+)"}
# It notes its cores, and waits until it is told to answer.
ON_CORES = """
import os, pathlib, sys, time
folder = pathlib.Path(sys.argv[1]).parent
(folder / f"cores-{os.getpid()}-{','.join(map(str, os.sched_getaffinity(0)))}").touch()
while not (folder / "go-on").exists():
    time.sleep(0.05)
print("s UNSATISFIABLE")
"""
# It fills over half of its heap, or with an argument goes on until the heap is full.
HEAP = """
public class Heap {
    public static void main(String[] words) {
        long mebibytes = Runtime.getRuntime().maxMemory() >> 20;
        var kept = new java.util.ArrayList<byte[]>();
        while (words.length > 1 || kept.size() < mebibytes * 6) kept.add(new byte[100_000]);
        System.out.println("c " + mebibytes + "\\ns UNSATISFIABLE");
    }
}
"""


def use_solver(lab, **fields):
    (lab.folder / "mine.yaml").write_text(PRESET.replace("SOLVER", repr(fields)))


@pytest.mark.skipif(sys.platform != "linux" or os.cpu_count() < 2, reason="needs cores to pin")
@pytest.mark.parametrize("launcher", ["hydra.launcher.n_jobs=2", "hydra/launcher=submitit_local"])
def test_simultaneous_runs_that_are_timed_alone_have_a_core_each(lab, launcher):
    (lab.folder / "solver.py").write_text(ON_CORES)
    use_solver(lab, command=[sys.executable, "solver.py", "mine.yaml", "{instance}"])
    command = lab.start("study.alone=true", "instance.n=3,4", launcher)
    wait_for(lambda: len(list(lab.folder.glob("cores-*"))) == 2, command)
    (lab.folder / "go-on").touch()
    assert (command.communicate(), command.returncode)[1] == 0
    first, second = (each.name.split("-")[2] for each in lab.folder.glob("cores-*"))
    assert (first.isdigit(), second.isdigit(), first != second) == (True, True, True)


@pytest.mark.skipif(not shutil.which("javac"), reason="needs a JDK")
@pytest.mark.parametrize("peer", ["ace", "choco"])
def test_the_jvms_heap_follows_the_memory_limit(lab, peer):
    """A small program takes the peer's place, after the peer's own options for the JVM."""
    (lab.folder / "Heap.java").write_text(HEAP)
    subprocess.run(["javac", "Heap.java"], cwd=lab.folder, check=True)
    words = read_yaml(presets.BUILT_IN / f"algorithm/{peer}.yaml")["command"]
    options = [each for each in words[1:] if each.startswith("-X")]
    command = ["java", *options, "-cp", str(lab.folder), "Heap", "{instance}"]
    use_solver(lab, command=command, patterns=PATTERNS)
    status, _, err = lab.run("memory_limit=1000")
    assert status == 0, err
    assert 600 < float(table(lab.output, "mine")[0]["nodes"]) < 1000

    status, _, err = lab.run("memory_limit=500", "algorithm.options='',more", "instance.n=4")
    assert status == 1
    assert [row["outcome"] for row in table(lab.output, "mine")] == ["finished", "memory"]


@pytest.mark.parametrize(
    ("membership", "file"),
    [
        ("0::/slurm/job_7/step_0/task_0", "slurm/job_7/memory.max"),
        ("4:memory:/slurm/job_7/step_0", "memory/slurm/job_7/memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_a_jobs_control_group_is_seen(tmp_path, monkeypatch, membership, file):
    (tmp_path / "cgroup").write_text(membership)
    (tmp_path / file).parent.mkdir(parents=True)
    (tmp_path / file).write_text("max")
    monkeypatch.setattr(memory, "_MEMBERSHIPS", tmp_path / "cgroup")
    monkeypatch.setattr(memory, "_HIERARCHIES", tmp_path)
    assert memory.free_memory() > 2**20
    (tmp_path / file).write_text(str(2**20))
    assert memory.free_memory() < 2**20
