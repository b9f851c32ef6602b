"""`csplab figures`, and the check of a report's panels."""

import re

import pytest

from tests.experiments.conftest import PRESET, table
from tests.experiments.printing import pdf_facts

pytestmark = pytest.mark.usefixtures("shared_runner")
STUDY = PRESET.partition("report:")[0].replace("[faulty]", "[ac3, ac2001, ac6]")


def write_report(lab, report):
    (lab.folder / "mine.yaml").write_text(f"{STUDY}report: {report}")


@pytest.fixture
def swept(lab, cli):
    write_report(lab, "{table: [checks], figure: [{x: instance.n, y: checks}, {plot: cactus}]}")
    assert cli("run", "experiment=mine", "instance.n=5,6", "hydra/launcher=basic")[0] == 0
    return lab


def files_in(folder):
    return {each.relative_to(folder).as_posix() for each in folder.rglob("*") if each.is_file()}


def test_width_style_and_algorithms(swept, cli):
    choice = "--algorithms", "ac6=$H_{1,2}$,ac3"
    assert cli("figures", "--width", "3.3in", "--style", "lncs", *choice)[0] == 0
    figures = swept.output / "figures"
    stems = "mine", "mine/1-checks", "mine/2-cactus"
    assert files_in(figures) == {"mine.png", *(f"{s}.{k}" for s in stems for k in ("pdf", "svg"))}
    for stem in stems:
        facts = pdf_facts(figures / f"{stem}.pdf")
        assert (facts.inches, "STIX" in facts.fonts[0]) == (3.3, True)
        assert ("AC3" in facts.words, "AC2001" in facts.words) == (True, False)
    assert [row["algorithm"] for row in table(swept.output, "mine")] == ["ac6", "ac3"] * 2
    for name in "mine", "mine/ranking", "mine/pairs":
        assert "$H_{1,2}$" in (swept.output / f"tables/{name}.tex").read_text()

    before = (figures / "mine.pdf").read_bytes()
    for words, message in [
        (["--algorithms", "ac3,ac7"], "unknown algorithm 'ac7'"),
        (["--algorithms", ""], "unknown algorithm ''"),
        (["--width", "wide"], "the width must be"),
        (["--style", "lncss"], "Did you mean 'lncs'"),
        (["--sweep", "nothing"], "no sweep with results"),
        (["--published"], "no published numbers"),
    ]:
        status, _, err = cli("figures", *words)
        assert (status, message in err) == (2, True), err
    assert (figures / "mine.pdf").read_bytes() == before


def test_an_edited_report_is_taken_up_without_solving(swept, cli, monkeypatch):
    monkeypatch.delattr("csplab.experiments.sweep.launch.Sweep.run")
    write_report(
        swept, "{table: [revisions], labels: {ac3: Old}, width: 5in, figure: [{plot: dots}]}"
    )
    monkeypatch.chdir(swept.output)
    status, _, err = cli("figures", "--output", ".")
    assert (status, "Taking up the edited report" in err) == (0, True), err
    assert [row["n"] for row in table(swept.output, "mine") if row["revisions"]] == [*"555666"]
    assert files_in(swept.output / "figures") == {"mine.png", "mine.pdf", "mine.svg"}
    facts = pdf_facts(swept.output / "figures/mine.pdf")
    assert (facts.inches, "Old" in facts.words) == (5, True)

    write_report(swept, "{figure: [{x: instance.m}]}")
    assert re.search(r"axis instance\.m.*'instance\.[nd]'", cli("figures", "--output", ".")[2])
    write_report(swept, "{table: [values]}")
    (swept.folder / "mine.yaml").rename(swept.output / "mine.yaml")
    for names, column in ([], "checks"), (["mine.yaml"], "values"):
        assert cli("figures", *names, "--output", ".")[0] == 0
        assert column in table(swept.output, "mine")[0]


@pytest.mark.parametrize(
    ("report", "message"),
    [
        ("{figure: [{x: instance.densty}]}", "Did you mean 'instance.density'?"),
        ("{figure: [{x: algorithm.threshold}]}", "no cell has that setting"),
        ("{figure: [{plot: dots, y: nodes}]}", "which a filter study does not measure"),
        ("{figure: [{plot: witnesses}]}", "needs the metric separated"),
        ("{figure: [{plot: cactus, published: true}]}", "cannot have published"),
        ("{labels: {ac33: Old}}", "Did you mean 'ac3'?"),
        ("{width: 1mm}", "the width must be"),
        ("{style: acm}", "unknown style"),
    ],
)
def test_a_report_that_names_what_does_not_exist_runs_nothing(lab, cli, report, message):
    write_report(lab, report)
    status, _, err = cli("run", "experiment=mine", "seeds=1")
    assert (status, message in err, (lab.output / "tables").exists()) == (2, True, False), err


def test_a_metric_that_the_runs_turn_out_to_lack(lab, cli):
    words = "run", "experiment=mine", "instance.n=5", "hydra/launcher=basic"
    write_report(lab, "{figure: [{plot: dots, y: triangles}, {plot: dots}]}")
    status, _, err = cli(*words)
    assert (status, "panel 1 of mine is left out, as no run has the metric" in err) == (1, True)
    assert len(table(lab.output, "mine")) == 3
    with pytest.warns(UserWarning, match="panel 1 of mine is left out"):
        assert cli(*words, "algorithm=ac3")[0] == 0  # the panel may have been for the others
    write_report(lab, "{figure: [{plot: dots, y: triangles, optional: true}, {plot: dots}]}")
    assert cli(*words)[0] == 0
