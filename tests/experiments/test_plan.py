"""From a preset and overrides to cells."""

import math
import re
from pathlib import Path

import pytest

import csplab
from csplab.experiments.analysis import contest
from csplab.experiments.analysis.claims import judged
from csplab.experiments.analysis.frames import read_frame
from csplab.experiments.analysis.layout import Claim
from csplab.experiments.analysis.results import Results
from csplab.experiments.figures.study import figure
from csplab.experiments.places import names_of
from csplab.experiments.studies.registry import study_of
from csplab.generators import queens
from tests.experiments.conftest import plan
from tests.experiments.made_up import stored_study

MINE = """
study: {kind: search}
search: {variable_order: lex}
seeds: 4
instances:
  fixed: queens:n=5
  random: model-b:n=5,d=3,density=0.5,tightness=0.3
  published: {file: somewhere/q.xml.xz, stand_in: "qwh:order=4,holes=6"}
  series: {file: somewhere/s-*.xml*, stand_in: "qwh:order=4,holes=7", seeds: 3}
algorithms:
  mac: ac3rm
  first: {spec: ac3rm, search: {preprocess: scdc}}
scales:
  paper: {seeds: 9, parts: {more: {grid: {algorithm: [sac]}}, usual: {}}}
"""


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_preset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CSPLAB_INSTANCES", raising=False)
    Path("mine.yaml").write_text(MINE)


def cells(*arguments, folders=()):
    return [job.cell for job in plan(arguments, folders).jobs.values()]


def names(*arguments):
    places = plan(arguments).manifest().places
    return [(instance.text, algorithm.text) for instance, algorithm in names_of(places)]


def test_a_cell_that_is_named_twice_runs_once():
    assert len(cells("experiment=tall", "algorithm=ac,ac", "instance.density=1,1.0")) == 1


def test_an_option_applies_to_the_algorithms_that_have_it():
    sweep = "experiment=tall", "instance.density=1", "algorithm.threshold=0.5,0.7"
    specs = [cell.algorithm_spec() for cell in cells(*sweep, "algorithm=psac,sac,plsac")]
    assert specs == [
        *("psac:threshold=0.5", "psac:threshold=0.7", "sac"),
        *("plsac:threshold=0.5", "plsac:threshold=0.7"),
    ]


def test_specs_and_mixtures_are_choices():
    chosen = "algorithm=sac1:ac=ac6,passes=1,rpc+sac:on=q[0],ac"
    found = cells("experiment=mine", "instance=queens:n=4", chosen)
    assert [cell.algorithm_spec() for cell in found] == [
        "sac1:ac=ac6,passes=1",
        "rpc+sac:on=q[0]",
        "ac",
    ]


def test_an_unset_option_takes_the_generators_default():
    cell = "experiment=tall", "algorithm=ac", "instance.density=1"
    assert cells(*cell, "instance.seed=null", "~instance.connected") == cells(*cell)


def test_files_take_the_place_of_their_stand_ins(tmp_path, monkeypatch):
    sweep = "experiment=mine", "algorithm=mac"
    assert [cell.seeds for cell in cells(*sweep)] == [1, 4, 1, 3]
    assert [each for each, _ in names(*sweep)][2:] == ["published (stand-in)", "series (stand-in)"]
    monkeypatch.setenv("CSPLAB_INSTANCES", str(tmp_path / "public"))
    for name in "q.xml.gz", "s-10.xml", "s-9.xml.xz":
        csplab.write(queens(n=4), Path("public/somewhere", name))
    assert [each for each, _ in names(*sweep)][2:] == ["published", "series"]
    manifest = plan(sweep).manifest()
    assert manifest.about["remarks"] == ["Only 2 of the 3 files of series are there."]
    assert [place.is_altered for place in manifest.places] == [False, False, False, True]
    assert [cell.file(seed).name for cell in cells(*sweep)[2:] for seed in cell.seed_values()] == [
        *("q.xml.gz", "s-9.xml.xz", "s-10.xml")
    ]


def test_the_command_beats_the_part_the_scale_and_the_file():
    sweep = "experiment=mine", "instance=random", "scale=paper"
    assert [(c.seeds, c.algorithm["name"]) for c in cells(*sweep, "part=more")] == [(9, "sac")]
    found = cells(*sweep, "seeds=2", "algorithm=first", "search=dom-deg", "search.restarts=luby")
    search = found[0].search
    assert (len(found), found[0].seeds) == (1, 2)
    assert [search[k] for k in ("preprocess", "variable_order", "restarts")] == [
        "scdc",
        "dom/deg",
        "luby",
    ]


def test_only_what_varies_is_in_a_name():
    sweep = "experiment=mine", "instance=fixed", "algorithm=mac", "time_limit=5"
    assert names(*sweep, "instance.n=4,6", "search.value_order=min,max") == [
        (f"fixed n={n}", f"mac:value_order={order}") for n in (4, 6) for order in ("min", "max")
    ]


def test_an_unset_value_of_an_axis_has_a_name_too():
    found = names(
        "experiment=mine", "instance=fixed", "algorithm=mac", "search.preprocess=null,sac"
    )
    assert [each for _, each in found] == ["mac:preprocess=None", "mac:preprocess=sac"]


def test_an_option_in_a_spec_beats_the_presets_axis():
    (cell,) = cells("experiment=tall", "algorithm=ac", "instance=model-b:n=9,d=3,density=0.3")
    assert cell.instance["density"] == 0.3
    found = cells("experiment=pac_threshold", "scale=tiny", "algorithm=pac3:threshold=0.123")
    assert {cell.algorithm["threshold"] for cell in found} == {0.123}


def results_of(*arguments):
    """As if every run had taken a second."""
    sweep = plan(arguments)
    return Results(read_frame(sweep.name, stored_study([sweep.manifest()])))


def test_a_changed_instance_has_no_published_number():
    sweep = "experiment=domino", "scale=tiny", "algorithm=ac3", "instance=domino-100-100"
    usual, changed = results_of(*sweep), results_of(*sweep, "instance.d=10")
    assert usual.published(usual.cells[0], "checks") == 18e6
    assert math.isnan(changed.published(changed.cells[0], "checks"))
    assert changed.cells[0].instance.text == "domino-100-100 d=10"


@pytest.mark.parametrize(
    ("patterns", "label"),
    [("{seconds: '(.)'}", "Self-reported time (s)"), ("{nodes: '(.)'}", "CPU time (s)")],
)
def test_an_axis_says_cpu_time_only_where_csplab_has_measured_it(patterns, label):
    Path("mine.yaml").write_text(f"""
study: {{kind: search}}
instance: {{name: queens, n: 4}}
algorithms: {{own: ac, peer: {{command: [sh, '{{instance}}'], patterns: {patterns}}}}}
report:
  figure: [{{x: instance.n}}, {{plot: dots}}, {{plot: cactus}}, {{plot: scatter, of: [own, peer]}}]
""")
    lines, dots, cactus, scatter = figure(results_of("experiment=mine")).axes
    assert [lines.get_ylabel(), dots.get_xlabel(), cactus.get_ylabel()] == [label] * 3
    unwrapped = (each.replace("\n", " ") for each in (scatter.get_xlabel(), scatter.get_ylabel()))
    assert tuple(unwrapped) == ("own: CPU time (s)", f"peer: {label}")


def test_a_seed_that_several_cells_have_is_paired_once():
    results = results_of("experiment=mine", "instance=random", "instance.seed=1,2,3")
    assert contest.paired_tests(results.cells, ["seconds"])["pairs"].tolist() == [6]


def test_a_trend_is_found_for_each_setting_of_the_other_axes():
    results = results_of("experiment=mine", "instance=random", "instance.n=5,6,7", "instance.d=2,3")
    for cell in results.cells:
        settings = cell.settings
        cell.records[0]["seconds"] = settings["instance.n"] + 10 * settings["instance.d"]
    assert judged(results, Claim(check="trend(seconds, instance.n) > 0.99")).verdict == "holds"


def test_a_redefined_name_takes_no_cells_from_earlier_sweeps():
    manifests = []
    for k, density in (1, 0.5), (3, 0.8), (3, 1):
        Path("mine.yaml").write_text(f"defaults: [tall]\nalgorithms: {{own: 'krpc:k={k}'}}")
        sweep = "experiment=mine", "scale=tiny", "algorithm=own", f"instance.density={density}"
        manifests.insert(0, plan(sweep).manifest())
    frame = read_frame("mine", stored_study(manifests), accumulate=True)
    assert list(frame["instance.density"].unique()) == [0.8, 1]


def test_one_name_in_the_report_stands_for_a_list_of_it():
    Path("mine.yaml").write_text(MINE + "report: {table: nodes, accumulate: algorithm}")
    earlier, latest = (
        plan(["experiment=mine", "instance=fixed", f"algorithm={each}"]).manifest()
        for each in ("ac3", "ac6")
    )
    results = Results(read_frame("mine", stored_study([latest, earlier]), accumulate=True))
    assert (results.labels.keys(), results.layout.table[0]) == ({"ac3", "ac6"}, "nodes")


def test_a_folder_of_instances():
    csplab.write(queens(n=4), Path("elsewhere/linked.xml"))
    csplab.write(queens(n=5), Path("random/own.XML"))  # named like one of the preset's instances
    for name, target in ("link", "../elsewhere"), ("loop", "."), ("broken.xml", "nothing"):
        Path("random", name).symlink_to(target)
    sweep = "experiment=mine", "algorithm=mac"
    assert [each for each, _ in names(*sweep, "instance=random")] == [
        "broken",
        "link/linked",
        "own",
    ]
    with pytest.raises(csplab.InputError, match="No such file"):
        cells(*sweep, "instance=random")[0].model(0)
    assert (
        plan([*sweep, "instance=random,elsewhere"]).jobs.keys()
        == plan([*sweep, "instance=random"]).jobs.keys()
    )
    csplab.write(queens(n=6), Path("random/own.xml.gz"))
    with pytest.raises(csplab.InputError, match="would both be called mac on random/own"):
        plan([*sweep, "instance=random/own.XML,random/own.xml.gz"])


def test_what_changes_a_result_changes_the_key():
    Path("shop").write_text("1 1\n0 3\n")
    sweep = "experiment=mine", "algorithm=mac", "instance=job-shop:file=shop"

    def key(*more):
        return next(iter(plan([*sweep, *more]).jobs))

    usual = key()
    same = "scale=paper", "part=usual", "memory_limit=900", "hydra.launcher.n_jobs=7", "output=x"
    assert key(*same) == usual
    others = [key(each) for each in ("time_limit=3", "search.nogoods=false", "instance.model=weak")]
    Path("shop").write_text("1 1\n0 4\n")
    others.append(key())
    others.append(key("+hydra.job.env_set.MODE=fast"))
    assert len({usual, *others}) == 6


def test_a_preset_of_ones_own_starts_from_another_and_beats_its_scales():
    (folder := Path("configs/experiment")).mkdir(parents=True)
    text = "# @package _global_\ndefaults: [tall]\nseeds: 3\ngrid: {algorithm: [ac]}\n"
    (folder / "tall.yaml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    (folder / "next.yaml").write_text("defaults: [tall]\ninstance: {n: 9, d: '${instance.n}'}")
    for name, size in ("tall", (6, 4)), ("next", (9, 9)):
        found = cells(f"experiment={name}", "scale=tiny", folders=[folder.parent])
        assert {(cell.instance["n"], cell.instance["d"]) for cell in found} == {size}
    assert {(c.seeds, c.algorithm["name"]) for c in cells(f"experiment={folder}/tall.yaml")} == {
        (3, "ac")
    }


def test_a_preset_in_hydras_own_style():
    Path("mine.yaml").write_text("""
defaults:
  - override /instance: domino
  - override /algorithm: sac
  - override /hydra/launcher: basic
study: {kind: filter}
instance: {d: 3}
algorithm: {on: x}
hydra: {sweeper: {params: {instance.n: "range(3,5)"}}}
""")
    found = [(cell.instance, cell.algorithm_spec()) for cell in cells("experiment=mine")]
    assert found == [({"name": "domino", "n": n, "d": 3}, "sac:on=x") for n in (3, 4)]


def test_a_solver_that_is_not_installed_is_refused_unless_it_is_optional():
    solver = "\n  other: {command: [no-such-solver, '{instance}'], optional: %s}\nscales:"
    Path("mine.yaml").write_text(MINE.replace("\nscales:", solver % "true"))
    assert "other is left out" in plan(["experiment=mine"]).manifest().about["remarks"][0]
    Path("mine.yaml").write_text(MINE.replace("\nscales:", solver % "false"))
    with pytest.raises(csplab.InputError, match="no-such-solver"):
        plan(["experiment=mine"])


def test_the_example_in_the_docs():
    page = Path(__file__).parents[2] / "docs/studies.md"
    Path("mine.yaml").write_text(re.search("```yaml\n(.*?)```", page.read_text("utf-8"), re.S)[1])
    assert names("experiment=mine.yaml") == [
        (instance, algorithm) for instance in ("small", "larger") for algorithm in ("ac3", "ac3rm")
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds: 4", "seeds: [4", "mine.yaml, line 5: this is not YAML"),
        ("seeds: 4", "seeds: 4\nseeds: 5", "duplicate key seeds"),
        ("seeds: 4", "sedes: 4", "Did you mean 'seeds'?"),
        ("seeds: 4", "seeds: few", "could not be converted to Integer"),
        ("seeds: 4", "defaults: [tal]", "Did you mean 'tall'?"),
        ("seeds: 4", "defaults: [{3: tall}]", "write defaults as a list"),
        ("seeds: 4", "summary: '${'", "summary: no viable alternative"),
        ("seeds: 4", "hydra: {launcher: {njobs: 1}}", "njobs"),
        ("seeds: 4", "grid: {n: [1]}", "cannot have the axis 'n'"),
        ("seeds: 4", "grid: {instance.size: [1]}", "no instance has any such option"),
        ("seeds: 4", "grid: [1]", "grid must hold keys"),
        ("seeds: 4", "time_limit: -1", "positive number of seconds"),
        ("seeds: 4", "instance: {sise: 3}", "instance.sise"),
        ("seeds: 4", "report: {table: [secs]}", "Did you mean 'seconds'?"),
        ("seeds: 4", "report: {figure: [{plot: line}]}", "Did you mean 'lines'?"),
        (
            "seeds: 4",
            "report: {published: {algorithms: [a], nodes: {x: [1, 2]}}}",
            "must be 1 numbers",
        ),
        ("seeds: 4", "report: {claims: [{says: x, check: '__import__(1)'}]}", "unknown function"),
        ("seeds: 4", "report: {claims: [{says: x, check: nodes.real}]}", "is not allowed"),
        ("kind: search", "kind: serach", "Did you mean 'search'?"),
        ("study: {kind: search}", "", "needs one study.kind"),
        ("variable_order: lex", "order: lex", "unknown search key 'order'"),
        ("variable_order: lex", "variable_order: best", "unknown variable order"),
        ("queens:n=5", "queens", "needs a value for n"),
        ("queens:n=5", "{file: gone.xml}", "gone.xml is not in the working directory"),
        ("mac: ac3rm", "mac: scdc", "cannot be maintained"),
        ("mac: ac3rm", "mac: {spek: ac}", "Did you mean 'spec'?"),
    ],
)
def test_a_mistake_in_a_preset_is_named(old, new, message):
    Path("mine.yaml").write_text(MINE.replace(old, new))
    with pytest.raises(csplab.InputError, match=re.escape(message)) as refusal:
        plan(["experiment=mine"])
    assert str(refusal.value).startswith("mine.yaml")
    assert str(refusal.value).count("mine.yaml") == 1


@pytest.mark.parametrize(
    ("command", "start"),
    [
        ("experiment=mine algorithm=sacc", "mine.yaml or the command: unknown algorithm"),
        ("experiment=heir", "heir.yaml or base.yaml: unknown metric"),
        ("experiment=compare search=odd", "search/odd.yaml or the command: unknown restart"),
        ("experiment=tall algorithm=sacc", "unknown algorithm"),
    ],
)
def test_a_message_starts_with_the_users_files_that_were_read(command, start):
    Path("heir.yaml").write_text("defaults: [base]")
    Path("base.yaml").write_text("defaults: [tall]\nreport: {table: [secs]}")
    Path("search").mkdir()
    Path("search/odd.yaml").write_text("restarts: often")
    folders = [Path()] if "odd" in command else []
    with pytest.raises(csplab.InputError) as refusal:
        plan(command.split(), folders)
    assert str(refusal.value).replace(f"{Path.cwd()}/", "").startswith(start)


def test_a_split_series_has_an_instance_for_each_file():
    for name in "a/one.xml", "a/two.xml", "b/one.xml":
        Path("all", name).parent.mkdir(parents=True, exist_ok=True)
        Path("all", name).write_text(name)
    Path("mine.yaml").write_text(
        "study: {kind: search}\ninstances: {files: {file: all/*/*, split: true}}"
    )
    made = plan(["experiment=mine.yaml"])
    assert [place.instance for place in made.manifest().places] == ["a/one", "a/two", "b/one"]
    assert len(made.jobs) == 3


def test_a_run_alone_repeats_the_usual_one_and_pays_for_its_start():
    made = plan(["experiment=mine.yaml", "instance=fixed", "algorithm=mac", "study.alone=true"])
    (cell,) = (job.cell for job in made.jobs.values())
    record = (study := study_of(cell)).measure(cell, 0)
    assert record["checks"] == study.run(cell, 0)["checks"]
    assert record["process_seconds"] > 0.1 + record["seconds"] + record["load_seconds"]
    assert record["process_memory"] > 30
