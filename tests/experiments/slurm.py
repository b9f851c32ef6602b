"""A real SLURM of one node and without accounting, in a network namespace of its own."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psutil

from tests.experiments.conftest import lack, needs, wait_for

PROGRAMS = "munged", "slurmctld", "slurmd", "sbatch", "ip", "unshare", "nsenter"
CONFIG = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
KillWait=2
MaxArraySize=4
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=8000
PartitionName=day Nodes=ALL Default=YES
PartitionName=night Nodes=ALL
"""
# SLURM resolves no address on a machine whose only one is 127.0.0.1.
START = """
hostname localhost && ip link set lo up && ip address add 127.0.0.2/8 dev lo || exit
munged -F -f --key-file=munge.key --socket="$PWD/munge.socket" --pid-file=munge.pid \
    --seed-file=munge.seed &
until [ -S munge.socket ]; do sleep 0.1; done
slurmctld -D &
slurmd -D &
touch started
wait
"""
# Each client notes its call, and then joins the namespace.
CLIENT = """#!/bin/sh
echo {name} "$@" >> {folder}/calls
exec nsenter --target {pid} --net --uts {program} "$@"
"""


class Slurm:
    def __init__(self, folder):
        self.folder = folder
        path = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
        self.variables = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": path}

    def __call__(self, *words):
        environment = os.environ | self.variables
        return subprocess.run(words, env=environment, capture_output=True, text=True).stdout

    def tasks(self, fields="%T", states="all"):
        """A line for each task that has come since `clear`, the ended ones included."""
        lines = self("squeue", "-hr", f"-t{states}", f"-o%F {fields}").splitlines()
        pairs = (line.split(" ", 1) for line in lines)
        return [text for array, text in pairs if int(array) > self._last_array]

    def calls(self, program):
        lines = (self.folder / "calls").read_text().splitlines()
        return [line for line in lines if line.split()[0] == program]

    def clear(self):
        self("scancel", "--user=root")
        wait_for(lambda: not self("squeue", "-h"))
        self._last_array = max(map(int, self("squeue", "-h", "-tall", "-o%F").split()), default=0)
        (self.folder / "calls").write_text("")


@contextlib.contextmanager
def running_slurm():
    needs(*PROGRAMS)
    if os.getuid():
        lack("root")
    with tempfile.TemporaryDirectory() as name:  # pytest's paths can be too long for a socket
        slurm = Slurm(folder := Path(name))
        for each in "bin", "state", "spool":
            (folder / each).mkdir()
        (folder / "slurm.conf").write_text(CONFIG.format(folder=folder))
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        with (folder / "log").open("w") as log:
            command = ["unshare", "--net", "--uts", "sh", "-c", START]
            environment = os.environ | slurm.variables
            daemons = psutil.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        try:
            wait_for((folder / "started").exists, daemons)
            for each in "sbatch", "squeue", "scancel", "scontrol", "sinfo", "sacct":
                program = shutil.which(each)
                text = CLIENT.format(name=each, folder=folder, pid=daemons.pid, program=program)
                (folder / "bin" / each).write_text(text)
                (folder / "bin" / each).chmod(0o755)
            wait_for(lambda: "idle" in slurm("sinfo", "-h"), daemons)
            slurm.clear()
            yield slurm
        finally:
            for each in [*daemons.children(recursive=True), daemons]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    each.kill()
            daemons.wait()
