"""From a solver's config to its command."""

import os
import sys

import pytest

import csplab
from csplab.experiments.external.locating import NotInstalled
from csplab.experiments.external.solvers import Solver
from tests.experiments.external.conftest import SAT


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
