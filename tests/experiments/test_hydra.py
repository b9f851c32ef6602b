"""What a user of Hydra expects of `csplab run`."""

import json
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

from tests.experiments.conftest import (
    PRESET,
    plain_counters,
    run_forked,
    run_installed,
    stored,
    table,
)

TINY = "run", "experiment=tall", "scale=tiny"
CALLBACK = """
import json
from hydra.experimental.callback import Callback

class Notes(Callback):
    def note(self, *facts):
        with open("notes", "a") as file:
            print(json.dumps(facts), file=file)

    def on_multirun_start(self, config, **_):
        self.note("begin", config.name)

    def on_job_start(self, config, **_):
        self.note("start", config.instance.n)

    def on_job_end(self, config, job_return, **_):
        is_done = job_return.status.name == "COMPLETED"
        self.note("end", config.instance.n, is_done and job_return.return_value["checks"])

    def on_multirun_end(self, config, **_):
        self.note("finish", config.name)
"""


def shown(cli, *arguments):
    status, out, err = cli(*arguments)
    assert status == 0, err
    assert not Path("outputs").exists()
    return out


def test_cfg_shows_the_preset_at_its_scale_under_the_overrides(cli):
    paper = "run", "experiment=tall", "scale=paper"
    config = yaml.safe_load(shown(cli, *paper, "seeds=3", "algorithm=ac,sac", "--cfg", "job"))
    assert (config["instance"]["n"], config["instance"]["d"]) == (40, 15)  # Debruyne's
    assert (config["seeds"], config["grid"]["algorithm"]) == (3, ["ac", "sac"])
    assert "hydra" not in config
    launcher = "hydra/launcher=submitit_slurm", "hydra.launcher.partition=night"
    hydra = yaml.safe_load(shown(cli, *paper, *launcher, "--cfg", "hydra"))["hydra"]
    assert hydra["launcher"]["partition"] == "night"
    assert yaml.safe_load(shown(cli, *paper, "-c", "all", "-p", "instance"))["n"] == 40


def test_resolve_fills_in_the_interpolations(cli):
    command = *TINY, "output=out/${name}-${now:%Y}", "--cfg", "job"
    assert yaml.safe_load(shown(cli, *command))["output"] == "out/${name}-${now:%Y}"
    resolved = yaml.safe_load(shown(cli, *command, "--resolve"))
    assert resolved["output"] == time.strftime("out/tall-%Y")


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--info"], "Config search path"),
        (["--info", "plugins"], "GridSweeper"),
        (["--info", "defaults"], "experiment/tall"),
        (["--info", "defaults-tree"], "experiment: tall"),
        (["--info", "searchpath"], "pkg://csplab.conf"),
        (["--hydra-help"], "hydra/launcher"),
    ],
)
def test_hydra_describes_itself(tmp_path, flags, expected):
    done = run_forked(*TINY, *flags, cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (0, []), done.stderr
    assert expected in done.stdout


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("exper", {"experiment="}),
        (
            "experiment=cdc_",
            {f"experiment=cdc_{x}" for x in ("series", "instances", "preprocessing")},
        ),
        ("experiment=tall time_l", {"time_limit="}),
        ("experiment=compare search.rest", {"search.restarts="}),
        ("experiment=tall instance.de", {"instance.density="}),
        ("experiment=tall algorithm=psac algorithm.thr", {"algorithm.threshold="}),
        ("experiment=tall algorithm=maxrpce", {"algorithm=maxrpcen1"}),
        ("hydra/launcher=submitit_s", {"hydra/launcher=submitit_slurm"}),
    ],
)
def test_bash_completes_presets_and_keys(tmp_path, line, offered):
    """Bash has the script that the command installs, and calls it as it does at a tab."""
    script = """
        eval "$(csplab run -sc install=bash)"
        function=$(complete -p csplab | sed 's/.* -F \\([^ ]*\\) .*/\\1/')
        export COMP_LINE="csplab run $1"
        COMP_POINT=${#COMP_LINE} COMP_WORDS=($COMP_LINE) COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        $function
        echo "${COMPREPLY[@]}"
    """
    path = f'PATH={shlex.quote(str(Path(sys.executable).parent))}:"$PATH"'
    command = ["bash", "-c", path + script, "bash", line]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (set(done.stdout.split()), done.stderr) == (offered, "")


def test_configs_are_found_where_hydras_flags_say(cli, tmp_path):
    (tmp_path / "own/experiment").mkdir(parents=True)
    (tmp_path / "own/experiment/small.yaml").write_text("defaults: [tall]")
    (tmp_path / "own/main.yaml").write_text("defaults: [config, _self_]\nname: renamed")
    cell = "scale=tiny", "algorithm=ac", "instance.density=0.5", "--dry-run", "--json"
    for words, name in [
        (["experiment=small", "--config-dir", "own"], "small"),
        (["experiment=small", "hydra.searchpath=[file://own]"], "small"),
        (["--config-path", "own", "--config-name", "main", "experiment=tall"], "renamed"),
    ]:
        only, last = map(json.loads, shown(cli, "run", *words, *cell).splitlines())
        assert (only["experiment"], last["runs"], last["to_run"]) == (name, 2, 2), words


def test_callbacks_folders_and_interpolations(lab, monkeypatch):
    (lab.folder / "notes_callback.py").write_text(CALLBACK)
    monkeypatch.setenv("PYTHONPATH", str(lab.folder))
    (lab.folder / "mine.yaml").write_text(
        "hydra: {callbacks: {notes: {_target_: notes_callback.Notes}}}" + PRESET
    )
    lab.set_faults({6: "raise"})
    words = [
        *("run", "experiment=mine", "--plugin", "faults.py", "instance.n=5,6", "seeds=1"),
        *("output=out/${now:%Y-%m-%d}", "hydra.sweep.dir=sweeps/${name}", "hydra/launcher=basic"),
        *("hydra.sweep.subdir=n${instance.n}", "hydra.output_subdir=.hydra"),
    ]
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    done = subprocess.run(
        [sys.executable, "-m", "csplab", *words], cwd=lab.folder, capture_output=True, text=True
    )
    assert (done.returncode, "1 of 2 cells failed" in done.stderr) == (1, True), done.stderr
    checks = int(plain_counters([5], 1)[0][2])
    assert list(map(json.loads, (lab.folder / "notes").read_text().splitlines())) == [
        ["begin", "mine"],
        ["start", 5],
        ["end", 5, checks],
        ["start", 6],
        ["end", 6, False],
        ["finish", "mine"],
    ]
    (output,) = (lab.folder / "out").iterdir()
    assert re.fullmatch(r"\d{4}-\d\d-\d\d", output.name)
    assert table(output, "mine")[0]["checks"] == str(float(checks))
    saved = yaml.safe_load((lab.folder / "sweeps/mine/multirun.yaml").read_text())
    assert "instance.n=5,6" in saved["hydra"]["overrides"]["task"]
    own = yaml.safe_load((lab.folder / "sweeps/mine/n6/.hydra/config.yaml").read_text())
    assert (own["instance"]["n"], own["algorithm"]["name"]) == (6, "faulty")


def test_a_cells_own_settings_can_be_interpolated(lab):
    assert lab.run("instance.n=5,6", "instance.d=${instance.n}", "seeds=1")[0] == 0
    cells = stored(lab.output, "mine")[1]
    sizes = {(run.data.params["instance.n"], run.data.params["instance.d"]) for run in cells}
    assert sizes == {("5", "5"), ("6", "6")}


def test_a_jobs_environment_reaches_its_runs_and_their_keys(lab):
    (lab.folder / "mine.yaml").write_text(
        """
        study: {kind: search}
        instance: {name: pigeons, n: 3}
        algorithms:
          own:
            command: [sh, -c, 'echo c $N; echo s UNSATISFIABLE', sh, '{instance}']
            patterns: {nodes: '^c (.+)'}
        report: {table: [nodes]}
        """
    )
    for nodes in 7, 8:
        assert lab.run(f"+hydra.job.env_set.N={nodes}")[0] == 0
        assert float(table(lab.output, "mine")[0]["nodes"]) == nodes


def test_several_presets_are_all_checked_and_then_run(lab):
    (lab.folder / "other.yaml").write_text("defaults: [mine]\ngrid: {instance.n: [9]}")
    (lab.folder / "wrong.yaml").write_text("defaults: [mine]\ngrid: {instance.m: [9]}")
    (lab.folder / "noting.yaml").write_text("defaults: [mine]\nhydra: {verbose: true}")
    lab.measured()
    for preset, message in ("wrong", "instance.m"), ("noting", "cannot set hydra.verbose"):
        status, _, err = lab.run(f"experiment=mine,{preset}")
        assert (status, message in err, lab.measured()) == (2, True, [])
    assert lab.to_run("experiment=mine,other") == 15
    assert lab.run("experiment=mine,other")[0] == 0
    assert lab.counters() == plain_counters()
    assert [row["runs"] for row in table(lab.output, "other")] == ["3"]
    page = (lab.output / "report.html").read_text()
    assert re.findall(r'<section id="study-(\w+)"', page) == ["mine", "other"]


@pytest.mark.parametrize(
    "override",
    [
        "hydra.run.dir=here",
        "hydra.job.chdir=true",
        "hydra.job.num=3",
        "hydra.mode=RUN",
        "hydra.help.header=hello",
        "hydra.runtime.cwd=/",
        "hydra.sweeper.max_batch_size=2",
        "hydra.launcher.backend=multiprocessing",
        "hydra.launcher.batch_size=4",
        "+hydra.launcher.unheard_of=1",
        "+hydra.job_logging.handlers.file.filename=log",
    ],
)
def test_a_key_that_would_have_no_effect_is_refused_by_name(cli, tmp_path, override):
    key, value = override.lstrip("+").split("=")
    status, _, err = cli(*TINY, override)
    assert (status, key in err, list(tmp_path.iterdir())) == (2, True, []), err

    for word in reversed(key.split(".")):
        value = {word: value}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump({"defaults": ["tall"], **value}))
    status, _, err = cli("run", "experiment=own", "scale=tiny")
    assert (status, key.rpartition(".")[2] in err) == (2, True), err


def test_the_recorded_command_reruns_the_study(lab, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    monkeypatch.setenv("CSPLAB_PLUGINS", "faults.py")
    sweep = "run", "experiment=mine", "instance.n=range(5,7)", "summary=it's $HOME"
    assert run_forked(*sweep, cwd=lab.folder).returncode == 0
    (parent,), _ = stored(lab.output, "mine")
    monkeypatch.delenv("CSPLAB_PLUGINS")
    program, *words = shlex.split(parent.data.tags["command"])
    done = run_installed(*words, "output=again", cwd=lab.folder)
    assert (program, done.returncode) == ("csplab", 0), done.stderr
    assert lab.counters(lab.folder / "again") == plain_counters([5, 6])


@pytest.mark.parametrize("preset", ["tall", "hierarchy", "ill_labels"])
def test_an_external_solver_in_a_study_that_cannot_take_one(cli, preset):
    status, _, err = cli("run", f"experiment={preset}", "scale=tiny", "algorithm=ace")
    assert (status, err) == (
        2,
        "csplab: ace is an external solver, so it can only search or filter\n",
    )
