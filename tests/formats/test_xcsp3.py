import pytest

import csplab
from tests.formats.documents import ROW, XY, document, extension, group


def test_every_way_to_declare_variables(read):
    model = read(
        document("""
        <var id="a" note="remark"> 7 -2..0 +3 -1 </var> <var id="b" as="a"/>
        <array id="m" size="[2][3]" type="integer">
          <domain for="m[0][] m[1][2]"> 1 2 </domain> <domain for="others"> 5 </domain>
        </array>
        <array id="h" size="[4]"> <domain for="h[1..2]"> 0..1000000000000 </domain> </array>
        <array id="k" size="[4]" as="h"/>""")
    )
    assert {x.name: x.domain for x in model.variables} == {
        **dict.fromkeys(["a", "b"], (-2, -1, 0, 3, 7)),
        **dict.fromkeys(["m[0][0]", "m[0][1]", "m[0][2]", "m[1][2]"], range(1, 3)),
        **dict.fromkeys(["m[1][0]", "m[1][1]"], range(5, 6)),
        **dict.fromkeys(["h[1]", "h[2]", "k[1]", "k[2]"], range(10**12 + 1)),
    }


@pytest.mark.parametrize(
    ("constraints", "solutions"),
    [
        (extension("x y", "(0,1)( 2 , 2 )\n(7,0)"), 2),
        (extension("x y", "(0,*)(*,0)", "conflicts"), 4),
        (extension("x y", ""), 0),
        (extension("x y", "", "conflicts"), 9),
        (extension("x x", "(0,0)(1,2)(2,2)"), 2),
        (extension("x", "0 2..9"), 2),
        (extension("x y", "(0,1)(1,2)") + extension("y x", "(2,1)(0,1)"), 1),
        ("<intension> <function> lt( x , y ) </function> </intension>", 3),
        ("<intension> in(add(x,y),set(0,4)) </intension>", 2),
        ("<intension> notin(x,set()) </intension>", 3),
        pytest.param(f"<intension> {'in(' * 60}x{',set(1))' * 60} </intension>", 1, id="nested-in"),
        ("<intension> eq(div(neg(x),2),0) </intension>", 2),
        ("<intension> lt(x,<!-- split -->y) </intension>", 3),
        ("<intension> eq(1,2) </intension>", 0),
        ('<block class="c"> <block> <intension id="c1"> eq(x,y) </intension> </block> </block>', 3),
    ],
)
def test_constraints(read, constraints, solutions):
    assert csplab.solve(read(document(XY, constraints)), count=True).solutions == solutions


def slide(attributes="", list_attributes=""):
    parts = f"<list {list_attributes}> x[] </list> <intension> lt(%0,%1) </intension>"
    return f"<slide {attributes}> {parts} </slide>"


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (group("gt(%1,add(%0,%2))", "x[0] x[1] -1", "x[3..4] 2"), "gt(1,add(0,-1)) gt(4,add(3,2))"),
        (group("eq(%0,add(%...))", "x[0] x[1] x[1]"), "eq(0,add(1,1))"),
        (group("ne(%0,%1)", "x[0] neg(x[1])"), "ne(0,neg(1))"),
        (slide(), "lt(0,1) lt(1,2) lt(2,3) lt(3,4)"),
        (slide('circular="true"'), "lt(0,1) lt(1,2) lt(2,3) lt(3,4) lt(4,0)"),
        (slide("", 'offset="2" collect="2"'), "lt(0,1) lt(2,3) ge(4,0)"),
        (slide('circular="true"', 'offset="2"'), "lt(0,1) lt(2,3) lt(4,0)"),
    ],
)
def test_groups_and_slides(read, constraints, expected):
    found = " ".join(map(repr, read(document(ROW, constraints)).constraints))
    assert found.replace("x[", "").replace("]", "") == expected


@pytest.mark.parametrize(
    ("constraints", "counted_by_ace"),
    [
        (slide('circular="true"', 'offset="3"'), 144),
        (group("lt(%0,%2)", "x[0] x[1] x[2]"), 24),
        ("<intension> lt(x[0],x[1]) </intension>", 6),
    ],
)
def test_a_count_ranges_over_the_variables_that_are_mentioned(read, constraints, counted_by_ace):
    model = read(document(ROW.replace("0..2", "-1..2"), constraints))
    assert csplab.solve(model, count=True).solutions == counted_by_ace


def test_an_undefined_term_matches_no_conflict(read):
    variables = '<var id="y"> 0 1 </var> <var id="z"> 0 1 </var>'
    table = "<extension> <list> div(1,y) z </list> <conflicts> (1,1) </conflicts> </extension>"
    assert csplab.solve(read(document(variables, table)), count=True).solutions == 3
