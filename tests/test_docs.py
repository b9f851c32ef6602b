"""The manual's examples run, and its links lead somewhere."""

import doctest
import lzma
import re
import shlex
from pathlib import Path

import pytest

import csplab
from csplab.experiments.cli.hydra_app import Application
from csplab.experiments.cli.main import cli as commands
from csplab.experiments.external.solvers import Solver
from csplab.generators.curriculum_files import read_curriculum
from csplab.generators.log_files import read_log
from tests.experiments import conftest
from tests.formats.samples import SAMPLES

cli = conftest.cli
ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))]
TUTORIAL = "docs/adding-an-algorithm.md"  # which test_custom.py runs, with its plugin
BLOCK = re.compile(r"```(\w*)\n(.*?)```", re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, language):
    return [body for kind, body in BLOCK.findall(text_of(page)) if kind == language]


def command_lines():
    for page in PAGES:
        for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
            words = shlex.split(line, comments=True)
            if "csplab" in words and page != TUTORIAL:
                yield shlex.join(words[words.index("csplab") + 1 :])


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon") and p != TUTORIAL])
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(blocks(page, "pycon"))
    failed, tried = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(examples, {}, page, page, 0)
    )
    assert (failed, tried > 0) == (0, True)


@pytest.fixture
def users_files(tmp_path):
    """Those that the examples name."""
    instance, preset = SAMPLES["XCSP3"].text, blocks("docs/studies.md", "yaml")[0]
    files = {
        **dict.fromkeys(["instance.xml", "my-folder/a.xml"], instance),
        **dict.fromkeys(["mine.yaml", "my-configs/experiment/mine.yaml"], preset),
        **dict.fromkeys(["G.g6", "H.g6", "many.g6"], 2 * SAMPLES["graph6"].text),
        "data.txt": f"# Problem 4/72\n{SAMPLES['cars'].text}",
        "graph.txt": SAMPLES["PACE"].text,
        "actions.csv": blocks("docs/formats.md", "csv")[0],
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content, "utf-8")
    (tmp_path / "instance.xml.lzma").write_bytes(lzma.compress(instance.encode()))


@pytest.mark.usefixtures("users_files")
@pytest.mark.parametrize("line", dict.fromkeys(command_lines()))
def test_commands(line, cli, monkeypatch):
    """Sweeps are only planned, which checks every cell. Their own tests run each preset."""
    name, *arguments = shlex.split(line)
    if {"--cfg", "--info"} & {*arguments}:  # Hydra prints through handlers that `cli` turns off
        done = conftest.run_forked(name, *arguments, cwd=Path.cwd())
        assert (done.returncode, bool(done.stdout)) == (0, True), done.stderr
        return
    if name not in ("run", "figures", "sweeps", "diff", "export", "import", "rerun"):
        status, out, err = cli(name, *arguments, *["--node-limit", "1000"] * (name == "solve"))
        assert (status, bool(out)) == (0, True), err
        return
    given = commands.commands[name].make_context(name, arguments).params
    if name == "run":
        monkeypatch.delenv("CSPLAB_INSTANCES", raising=False)
        monkeypatch.setattr(Solver, "files", lambda _: [])  # as if each were installed
        places = given["folders"], given["config_path"], given["config_name"]
        with Application(given["overrides"], *places) as application:
            assert all(plan.jobs for plan in application.plans())


def test_the_files_that_are_shown(tmp_path):
    (path := tmp_path / "shown").write_text(*blocks("docs/formats.md", "csv"))
    from_csv = read_log(path)
    path.write_text(*blocks("docs/formats.md", "json"))
    assert from_csv == read_log(path)
    assert (from_csv.names, from_csv.dependencies) == (["pay", "ship", "cancel"], [(1, 0)])
    path.write_text(*blocks("docs/formats.md", "text"))
    assert read_curriculum(path).periods == 3
    best = 6**2 + 5**2 + 3**2  # logic and proofs cannot share a period
    assert csplab.solve(csplab.generators.bacp(file=str(path))).objective == best


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")))
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def test_links():
    links = [
        (page, *link)
        for page in [*PAGES, "outputs/README.md"]
        for link in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", BLOCK.sub("", text_of(page)))
    ]
    assert links
    for page, path, anchor in links:
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), (page, path)
        assert not anchor or anchors(target).count(anchor) == 1, (page, path, anchor)


def test_the_readme_lists_every_page():
    assert [page for page in PAGES[1:] if f"]({page})" not in text_of("README.md")] == []
