"""The file that a solver gets, and the way back from its solutions."""

import gzip

import pytest

import csplab
from csplab.experiments.errors import JobError
from tests.experiments.external.conftest import SAT, pair, v

GRID = """<instance format="XCSP3" type="CSP"> <!-- é -->
<variables> <array id="x" size="[2][3]">
  <domain for="x[0][] x[1][1..2]"> -1..3 </domain> </array> <var id="free"> 4 5 </var> </variables>
<constraints> <allEqual> x[0][] </allEqual> <intension> lt(x[0][0],x[1][2]) </intension>
</constraints> </instance>"""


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
