"""External solvers. Shell scripts stand in for them, as they start in a millisecond."""

import gzip
import json
import os
import shutil
import subprocess
import sys
import time

import psutil
import pytest
import yaml

import csplab
from csplab.experiments.errors import JobError
from csplab.experiments.external import nauty, process
from csplab.experiments.external.solvers import NotInstalled, Solver
from csplab.generators.queens import queens
from tests.experiments.conftest import CSPLAB
from tests.test_project import ROOT

GRID = """<instance format="XCSP3" type="CSP"> <!-- é -->
<variables> <array id="x" size="[2][3]">
  <domain for="x[0][] x[1][1..2]"> -1..3 </domain> </array> <var id="free"> 4 5 </var> </variables>
<constraints> <allEqual> x[0][] </allEqual> <intension> lt(x[0][0],x[1][2]) </intension>
</constraints> </instance>"""
TIMED = {"patterns": {"seconds": r"^c time (\S+)", "nodes": r"^c nodes (\S+)"}}


def pair(*, optimise=False):
    """Its array is renamed in XCSP3, where `diff` is an operator."""
    model = csplab.Model()
    x, y = model.array(2, range(3), "diff")
    model.add(x < y)
    if optimise:
        model.maximize(x + y)
    return model


def v(values, names="diff_[]", attributes=""):
    content = f"<list> {names} </list> <values> {values} </values>"
    return f"v <instantiation{attributes}> {content} </instantiation>\n"


SAT, BEST = "s SATISFIABLE\n" + v("0 1"), "s OPTIMUM FOUND\n" + v("1 2")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a solver that prints `output` and then does `script`, named by a relative path."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(process, "LAST_WORDS", 0.3)

    def run(output, script="", *, model=None, source=None, limit=None, count=False, **fields):
        how = {key: fields.pop(key, False) for key in ("only_filter", "is_pinned")}
        (tmp_path / "output").write_bytes(output.encode(errors="surrogateescape"))
        (tmp_path / "fake.sh").write_text(f'HERE=$(dirname "$0"); cat "$HERE/output"\n{script}')
        config = {"name": "fake", "command": ["sh", "fake.sh", "{instance}"], "with_count": []}
        solver = Solver.of(config | fields)
        return solver.run(model or pair(), source, time_limit=limit, count=count, **how)

    return run


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"option": ""}, "unknown key 'option'. Did you mean 'options'"),
        ({"command": "ace {instance}"}, "command must be a list"),
        ({"command": []}, "command is missing"),
        ({"command": ["ace"]}, "must have the placeholder {instance}"),
        ({"command": ["ace", {"instance": None}]}, "in quotes if it has braces"),
        ({"command": ["ace", "{instance}", "{seconds}"]}, "command placeholder 'seconds'"),
        ({"with_limit": ["{second}"]}, "Did you mean 'seconds'"),
        ({"options": "'open"}, "cannot split options"),
        ({"options": 3}, "options must be text"),
        ({"jar": "a.jar"}, "need each other"),
        ({"format": "fzn"}, "unknown format 'fzn'"),
        ({"variable_choice": "first_fail"}, "needs the format flatzinc"),
        ({"format": "flatzinc", "variable_choice": "firstfail"}, "Did you mean 'first_fail'"),
        ({"grace": -1}, "grace must be"),
        ({"patterns": {"node": "(.)"}}, "Did you mean 'nodes'"),
        ({"patterns": {"nodes": "("}}, "patterns.nodes is not a regular expression"),
        ({"patterns": {"nodes": "."}}, "patterns.nodes must have one group"),
    ],
)
def test_a_bad_config_is_refused(fields, message):
    with pytest.raises(csplab.InputError, match=f"^mine: .*{message}"):
        Solver.of({"name": "mine", "command": ["ace", "{instance}"]} | fields)


def test_files_are_located_without_importing_pycsp3(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delenv("CSPLAB_JARS", raising=False)
    names = "pycsp3/__init__.py", "pycsp3/solvers/my-1.jar", "jars/my-2.jar", "go.py", "solve"
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("raise SystemExit")

    def files(*words, jar="my-*.jar"):
        command = [*words, "{jar}", "{instance}"]
        return Solver.of({"name": "mine", "command": command, "jar": jar}).files()

    found = files(sys.executable, "go.py", "solve")
    assert list(map(str, found)) == [sys.executable, *(f"{tmp_path}/{names[i]}" for i in (1, 3))]
    monkeypatch.setenv("CSPLAB_JARS", "jars")
    assert files("sh")[1] == tmp_path / "jars/my-2.jar"
    assert files("sh", jar=names[1])[1] == tmp_path / names[1]
    (tmp_path / "jars/my-3.jar").touch()
    with pytest.raises(csplab.InputError, match="several jars"):
        files("sh")
    with pytest.raises(NotInstalled, match="pip install pycsp3"):
        files("sh", jar="other.jar")
    with pytest.raises(NotInstalled, match=r"mine: the program '\./solve'"):
        files("./solve")
    with pytest.raises(NotInstalled, match=r"no file 'gone\.py'"):
        files("sh", "gone.py", jar=names[1])


def test_the_words_reach_the_solver_as_they_are(run, tmp_path):
    script = 'printf "%s\\n" "$(pwd -P)" "$@" > "$HERE/words"; touch log'
    fields = {"with_limit": ["{seconds}", "-t={milliseconds}"], "with_count": ["-a", 1]}

    def words(**settings):
        run("s UNSATISFIABLE", script, options="'$(a b);' *", **fields, **settings)
        folder, instance, *rest = (tmp_path / "words").read_text().splitlines()
        assert os.path.realpath(instance) == f"{folder}/instance.xml"
        assert not os.path.exists(folder)
        return rest

    assert words() == words(limit=float("inf")) == ["$(a b);", "*"]
    assert words(limit=2.25, count=True) == ["3", "-t=2250", "-a", "1", "$(a b);", "*"]
    with pytest.raises(csplab.InputError, match="cannot count"):
        run(SAT, count=True, with_count=None)


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("x[][]", "2x3 *x2 3"),
        ("x[][] free", "0x3 -1 1 5"),
        ("x[1][2] x[0][0..2]", "0\nv \t-1x3"),
    ],
)
def test_compact_solutions_of_a_packed_file(run, tmp_path, names, values):
    source = tmp_path / "-$(x) 'é'\n.gz"
    source.write_bytes(gzip.compress(GRID.encode("utf-16")))
    settings = {"model": csplab.read(source), "source": source}
    output = "c \udcff\r\n\x1b[92ms SATISFIABLE\x1b[0m\r\n" + v(values, names)
    assert run(output, 'cp "$1" "$HERE/copy"', **settings)["status"] == "sat"
    assert "<allEqual> x[0][] </allEqual>" in (tmp_path / "copy").read_text("utf-8")
    with pytest.raises(JobError, match="wrong solution"):
        run("s SATISFIABLE\n" + v("1x3 * 3 1", "x[][]"), **settings)


def test_symbols_are_read_back(run):
    model = csplab.Model()
    x, y, z = (model.symbolic_variable(["a", "bx2"], name) for name in "xyz")
    model.add(x == y, z == model.symbol("bx2"), y != z)
    assert run("s SATISFIABLE\n" + v("ax2 bx2", "x y z"), model=model)["status"] == "sat"
    with pytest.raises(JobError, match="no variable has the symbol 'c'"):
        run("s SATISFIABLE\n" + v("a a c", "x y z"), model=model)


def test_xcsp2_is_translated(run, tmp_path):
    source = tmp_path / "old.xml"
    source.write_text("""<instance> <presentation format="XCSP 2.1"/>
        <domains nbDomains="1"> <domain name="D" nbValues="2">1..2</domain> </domains>
        <variables nbVariables="1"> <variable name="V" domain="D"/> </variables>
        <constraints nbConstraints="0"/> </instance>""")
    script = "grep -q 'format=\"XCSP3\"' $1"
    record = run("s SATISFIABLE\n" + v("2", "V"), script, model=csplab.read(source), source=source)
    assert record["status"] == "sat"


def test_a_count_sets_the_objective_aside(run, tmp_path):
    model = pair()
    model.minimize(model.variable(range(4), "y"))
    output = SAT + "d FOUND SOLUTIONS 12\nd COMPLETE EXPLORATION"
    record = run(output, 'cp "$1" "$HERE/copy"', model=model, count=True)
    assert (record["status"], record["solutions"], record["complete"]) == ("sat", 12, True)
    copy = csplab.read(tmp_path / "copy")
    assert copy.objective is None
    assert {x for each in copy.constraints for x in each.scope} == set(copy.variables)


@pytest.mark.parametrize(
    ("output", "optimise", "in_time", "late"),
    [
        (SAT, False, {"status": "sat"}, {"status": "unknown"}),
        ("s UNSATISFIABLE\n", False, {"status": "unsat"}, {"status": "unknown"}),
        ("s UNKNOWN\nd COMPLETE EXPLORATION\n", False, {"status": "unsat"}, {"status": "unknown"}),
        (
            "o 1\n" + v("0 1") + "o 3 0.2\n" + BEST,
            True,
            {"status": "optimal", "objective": 3},
            {"status": "sat", "objective": 3},
        ),
    ],
)
def test_an_answer_past_the_limit_is_a_time_out(run, output, optimise, in_time, late):
    for seconds, expected in (4.5, in_time), (5.5, late):
        figures = f"c time 0.1\nc nodes 1,234\nc time {seconds}\n"
        record = run(output + figures, model=pair(optimise=optimise), limit=5, **TIMED)
        assert json.loads(json.dumps(record)) == record
        assert record.pop("process_seconds") < 1
        assert record.pop("process_memory", 0) < 30
        assert record == expected | {"seconds": seconds, "nodes": 1234}


@pytest.mark.parametrize(
    ("output", "script", "message"),
    [
        ("", "", "without a verdict. It printed nothing"),
        ("s UNSUPPORTED\n", "", "answered UNSUPPORTED"),
        ("s UNSATISFIABLE\n" + BEST, "", "answered OPTIMUM FOUND and UNSATISFIABLE"),
        ("s UNSATISFIABLE\n" + v("0 1"), "", "and printed a solution"),
        ("o 1\ns UNSATISFIABLE\n", "", "no solution to go with its bound"),
        ("s OPTIMUM FOUND\n", "", "no solution to go with its verdict"),
        ("s OPTIMUM FOUND\n" + v("2 1"), "", "wrong solution: lt"),
        ("s OPTIMUM FOUND\n" + v("1 3"), "", "no value in its domain"),
        ("s OPTIMUM FOUND\n" + v("1x999999999"), "", "999999999 values for 2 variables"),
        ("s OPTIMUM FOUND\n" + v("1", "z"), "", "unknown variable 'z'"),
        ("s OPTIMUM FOUND\n" + v("0 1", attributes=" cost='3'"), "", "the cost 3 for"),
        ("o 4\n" + BEST, "", "the cost 4 for"),
        (BEST + "c time soon\n", "", "'soon' where"),
        ("s UNKNOWN\n", "", "no time limit was reached"),
        (SAT, "", "no time limit was reached"),
        (BEST, "echo out of memory >&2; exit 3", "(?s)exit status 3.*out of memory"),
        ("s UNKNOWN\n", "kill -KILL $$", "signal 9"),
    ],
)
def test_a_failure_is_not_a_time_out(run, output, script, message):
    with pytest.raises(JobError, match=message):
        run(output, script, model=pair(optimise=True), limit=60, **TIMED)


def test_giving_up_at_the_limit(run):
    assert run("s UNKNOWN", "sleep 0.05", limit=0.05)["status"] == "unknown"
    with pytest.raises(JobError, match="without reporting its time"):
        run("s UNKNOWN", "sleep 0.05", limit=0.05, **TIMED)
    record = run(SAT + "d FOUND SOLUTIONS 2", "sleep 0.05", limit=0.05, count=True)
    assert (record["status"], record["solutions"], record["complete"]) == ("sat", 2, False)


@pytest.mark.parametrize(
    ("output", "message"),
    [(SAT, "no count"), (SAT + "d FOUND SOLUTIONS 0\n", "counted 0 solutions")],
)
def test_a_count_must_fit_the_verdict(run, output, message):
    with pytest.raises(JobError, match=message):
        run(output + "d COMPLETE EXPLORATION", count=True)


def test_a_stopped_solver_may_print_its_best(run):
    script = f"trap 'echo \"{v('0 2')}\"; exit 143' TERM; sleep 60 & wait"
    record = run(v("0 1"), script, model=pair(optimise=True), limit=0.2, grace=0.3)
    assert (record["status"], record["objective"]) == ("sat", 2)


def test_stubborn_descendants_share_our_group_and_are_killed(run, tmp_path):
    """The parent dies of SIGTERM, and leaves a busy child that ignores it."""
    script = """(trap "" TERM; while :; do :; done) &
        echo $! $(cut -d" " -f5 /proc/$!/stat || ps -o pgid= $!) > "$HERE/child"; wait"""
    output = v("0 1") + "o 3\nv <instantiation> <list> diff_[] </list> <values> 1"
    record = run(output, script, model=pair(optimise=True), limit=0.4, grace=0)
    assert (record["status"], record["objective"]) == ("sat", 1)
    assert record["seconds"] == record["process_seconds"] > 0.03
    child, group = map(int, (tmp_path / "child").read_text().split())
    assert group == os.getpgrp()
    deadline = time.monotonic() + 5
    while psutil.pid_exists(child) and time.monotonic() < deadline:
        try:
            if psutil.Process(child).status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.01)
    assert not psutil.pid_exists(child)


def test_a_flood_of_output(run):
    flood = "yes c | head -n 50000; head -c 5000000 /dev/urandom | tr -d '\\n' >&2"
    assert run(SAT, flood)["status"] == "sat"
    with pytest.raises(JobError) as failure:
        run("", flood)
    assert len(str(failure.value)) < 4000
    assert str(failure.value).replace("\n", "").isprintable()


def test_filtering(run):
    fields = {
        "with_filter": ["-f"],
        "patterns": {"seconds": r"^c (\S+) s", "values": r"(\d+) left"},
    }

    def filtered(output):
        record = run(output, 'test "$2" = -f', limit=5, only_filter=True, **fields)
        return record["status"], record.get("values")

    assert filtered("s UNKNOWN\nc 1 s\n4 left") == ("consistent", 4)
    assert filtered("s UNSATISFIABLE\nc 1 s\n4 left") == ("wipeout", 0)
    assert filtered("s UNKNOWN\nc 6 s\n4 left") == ("limit", None)
    with pytest.raises(JobError, match="gave up"):
        filtered("s SATISFIABLE\nc 1 s")
    with pytest.raises(csplab.InputError, match="can only search"):
        run(SAT, only_filter=True)


def test_flatzinc_output_is_verified(run):
    def answer(values, end):
        output = f"variables = array1d(1..2, [{values}]);\n----------\n{end}"
        return run(output, "grep -q maximize $1", model=pair(optimise=True), format="flatzinc")

    assert answer("1, 2", "==========").items() >= {"status": "optimal", "objective": 3}.items()
    assert run("=====UNSATISFIABLE=====", format="flatzinc")["status"] == "unsat"
    for values, end, message in ("2, 1", "=" * 10, "wrong solution"), ("1, 2", "", "gave up"):
        with pytest.raises(JobError, match=message):
            answer(values, end)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux pins and shows a process")
def test_a_pinned_process_has_one_core_and_a_peak_of_its_own(run):
    """The system's own figure would be at least the size of this process."""
    cores = os.sched_getaffinity(0)
    script = 'test $(nproc) = 1 || exit 1; x=$(head -c 8000000 /dev/zero | tr "\\0" a); sleep 0.1'
    assert 8 < run(SAT, script, is_pinned=True)["process_memory"] < 50
    assert os.sched_getaffinity(0) == cores


def test_cp_sat_runs_under_the_python_that_is_named(tmp_path, monkeypatch):
    solver = Solver.of(yaml.safe_load((ROOT / "conf/algorithm/cp-sat.yaml").read_text()))
    monkeypatch.setenv("CSPLAB_ORTOOLS", shutil.which("false"))
    with pytest.raises(NotInstalled, match="has no OR-Tools"):
        solver.files()
    (python := tmp_path / "python").write_text(
        "#!/bin/sh\ncase $1 in -c) echo $0;; *cp_sat.py) echo =====UNSATISFIABLE=====; "
        "echo % OR-Tools 9.1;; esac"
    )
    python.chmod(0o755)
    monkeypatch.setenv("CSPLAB_ORTOOLS", str(python))
    record = solver.run(pair(), None, time_limit=None)
    assert (record["status"], record["version"]) == ("unsat", "9.1")


def test_ace_reaches_the_closure_of_sac_past_a_lucky_solution():
    config = yaml.safe_load((ROOT / "conf/algorithm/ace.yaml").read_text())
    solver, model = Solver.of(config | {"options": "-p=SAC3"}), queens(n=4)
    try:
        record = solver.run(model, None, time_limit=60, only_filter=True)
    except NotInstalled as error:
        pytest.skip(str(error))
    assert record["values"] == csplab.enforce(model, "sac").values == 8
    assert record["load_seconds"] > 0
    assert record["version"][0].isdigit()


def test_csplab_is_such_a_solver():
    solver = Solver.of({"name": "own", "command": [CSPLAB, "solve", "{instance}", "--competition"]})
    record = solver.run(pair(optimise=True), None, time_limit=None, count=False)
    assert (record["status"], record["objective"]) == ("optimal", 3)


@pytest.mark.parametrize("name", ["ace", "choco"])
def test_the_ready_configs(name):
    solver = Solver.of(yaml.safe_load((ROOT / "conf/algorithm" / f"{name}.yaml").read_text()))
    try:
        solver.files()
    except NotInstalled as error:
        pytest.skip(str(error))
    best = solver.run(pair(optimise=True), None, time_limit=60, count=False)
    assert (best["status"], best["objective"]) == ("optimal", 3)
    assert best["seconds"] != best["process_seconds"]
    counted = solver.run(pair(), None, time_limit=None, count=True)
    assert (counted["solutions"], counted["complete"]) == (3, True)


def test_nauty_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(NotInstalled, match="apt-get install nauty"):
        nauty.program()


@pytest.mark.skipif(not shutil.which("dreadnaut"), reason="nauty is not installed")
class TestNauty:
    CYCLE = (0, 1), (1, 2), (2, 3), (3, 0)

    @pytest.mark.parametrize(
        ("graph", "automorphisms"),
        [
            (csplab.Graph(4, CYCLE), 8),
            (csplab.Graph(7, CYCLE), 48),
            (csplab.Graph(4, CYCLE, directed=True), 4),
            (csplab.Graph(4, [*CYCLE, (1, 1)]), 2),
            (csplab.Graph(4, CYCLE, vertex_labels="aabb"), 2),
        ],
    )
    def test_it_gets_the_graph(self, graph, automorphisms):
        script = f"As {nauty.commands_for(graph)} x"
        report = subprocess.run([nauty.program()], input=script, capture_output=True, text=True)
        assert f"grpsize={automorphisms};" in report.stdout

    def test_short_work_is_repeated(self):
        record = nauty.measure(csplab.Graph(4, self.CYCLE))
        assert 0 < record["seconds"] < 0.001
        assert record["seconds"] * record["runs"] >= 0.05

    def test_labels_on_edges_are_refused(self):
        with pytest.raises(csplab.InputError, match="labels on edges"):
            nauty.measure(csplab.Graph(4, self.CYCLE, edge_labels="aabb"))
