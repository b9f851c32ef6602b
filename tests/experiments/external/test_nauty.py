"""nauty, through dreadnaut."""

import shutil
import subprocess

import pytest

import csplab
from csplab.experiments.external import nauty
from csplab.experiments.external.locating import NotInstalled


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
