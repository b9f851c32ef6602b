"""What is wrong or unsupported in an XCSP3 file is refused with its cause."""

import lzma

import pytest

import csplab
from tests.formats.documents import ROW, XY, document, extension, group, grouped
from tests.formats.documents import element as e
from tests.formats.variants import VARIABLES, lists, summed


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            document(XY, "<stretch> x y </stretch>"),
            "line 3: <stretch> is not supported",
        ),
        (document(XY, "<block> <flow/> </block>"), "<flow> is not supported in <block>"),
        (document(XY, "<group> <not/> <args> x </args> </group>"), "<not> is not supported"),
        (document(XY, "<intension> lt(x,y) <cost/> </intension>"), "<cost> is not supported"),
        (document(XY, extension("x y", "(0,0) <more/>")), "<more> is not supported"),
        (document(rest="<objectives/>"), "line 4: <objectives> is not supported"),
        (document(rest="<preferences/>"), "<preferences> is not supported"),
        (document('<set id="s"/>'), "line 2: <set> is not supported"),
        (document(XY, '<intension reifiedBy="y"> lt(x,1) </intension>'), "'reifiedBy'"),
        (document(XY, "lt(x,y)"), "unexpected text 'lt(x,y)'"),
        (document('<var id="s" type="real"> [0,1] </var>'), "real variables"),
        (document().replace('"CSP"', '"WCSP"'), "'WCSP' is not supported"),
        ("<instance> <presentation/> </instance>", "needs <domains>"),
        ("<html/>", "root element is <html>"),
        (document(XY + XY), "declared twice"),
        (document('<var id="x"/>'), "at least one value"),
        (document('<var id="x"> 3..1 </var>'), "3..1 is empty"),
        (document('<var id="x"> 0..+infinity </var>'), "'+infinity'"),
        (document(f'<var id="x"> {"9" * 5000} </var>'), "too large"),
        (document('<var id="x" as="y"/>'), "not declared"),
        (document('<array id="x" size="[99999][99999]"> 0 </array>'), "at most"),
        (document(XY, "<intension> lt(x,z) </intension>"), "line 3: unknown variable 'z'"),
        (document(ROW, "<intension> lt(x[5],1) </intension>"), "outside its array"),
        (document(ROW, "<intension> lt(x,1) </intension>"), "has 1 dimensions"),
        (document(XY, "<intension> less(x,y) </intension>"), "unknown operator 'less'"),
        (document(XY, "<intension> lt(x) </intension>"), "lt takes 2 operands"),
        (document(XY, "<intension> lt(x,y </intension>"), "unexpected end"),
        (document(XY, "<intension> lt(x,y) lt(y,x) </intension>"), "unexpected 'lt'"),
        (document(XY, f"<intension> {'not(' * 5000} </intension>"), "nested more than"),
        (document(XY, "<intension> lt(pow(x,99),y) </intension>"), "could overflow"),
        (document(XY, extension("x y", "(0,1)(0,1,2)")), "not '(0,1,2)'"),
        (document(XY, extension("x y", "(0,1)(0,")), "not '(0,'"),
        (document(XY, group("lt(%0,%1)", "x")), "2 parameters and 1 arguments"),
        (document(XY, group("lt(%0,1)", "x y")), "1 parameters and 2 arguments"),
        (document()[:-20], "line 3: malformed XML"),
        ("", "empty"),
        ('<!DOCTYPE instance [<!ENTITY d "0..2">]>' + document('<var id="x">&d;</var>'), "DOCTYPE"),
        (lzma.compress(document().encode())[:-9], "compressed data is damaged"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 50 else "",
)
def test_what_is_wrong_or_unknown_is_refused_by_name(read, content, message):
    with pytest.raises(csplab.InputError, match=r"instance\.xml") as caught:
        read(content)
    assert message in str(caught.value)


def test_lines_are_counted_in_long_files(read):
    with pytest.raises(csplab.InputError, match="line 70003: unknown variable 'z'"):
        read(document(constraints="\n" * 70000 + e("allDifferent", "x z")))


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (e("sum", list="a b"), "<sum> needs <condition>"),
        (summed("(eq,1)", values="1"), "<values> is not supported in <sum>"),
        (summed("(eq,1)", coeffs="1"), "there are 2 terms and 1 coefficients"),
        (summed("(eq,1..2)"), "the operator eq cannot take the operand 1..2"),
        (summed("(in,a)"), "the operator in cannot take the operand a"),
        (summed("(subset,1)"), "unknown operator 'subset' in a condition"),
        (summed("(eq,1)(eq,2)"), "<condition> needs one item, not 2"),
        (summed("(in,0..+infinity)"), "'+infinity' is not supported"),
        (summed("(eq,1)", "s t"), "<list> needs integers, and s is symbolic"),
        (summed("(eq,red)"), "symbols cannot be compared with integers"),
        (e("intension", "lt(s,t)"), "lt needs integers, and s is symbolic"),
        (e("intension", "eq(s,0)"), "symbols cannot be compared with integers"),
        (e("intension", "eq(s,black)"), "unknown variable or symbol 'black'"),
        (e("intension", "eq(element(a,1,2),1)"), "unknown operator 'element'"),
        (e("intension", "eq(nvalues(a,b),1)"), "unknown operator 'nvalues'"),
        (e("extension", list="s a", supports="(0,0)"), "expected a tuple of 2 values of the"),
        (e("extension", list="a", supports="0", conflicts="1"), "<supports> is not supported"),
        (e('extension type="hybrid-1"', list="a", supports="0"), "tables of type 'hybrid-1'"),
        (e("extension", e("list", "a"), '<supports as="T"/>'), "'as' names 'T', which 0 elements"),
        (e("allDifferent", "s a"), "symbols cannot be compared with integers"),
        (
            e("allDifferent", e('list startIndex="1"', "a b")),
            "the attribute 'startIndex' of <list>",
        ),
        (e("allDifferent", matrix="x[]"), "a matrix has two dimensions, and x[] has 1"),
        (e("allDifferent", matrix="(a,b)(c)"), "the tuples of <matrix> have 1 to 2 items"),
        (e("allEqual", lists("a b", "c d")), "<allEqual> has several <list> elements"),
        (e("ordered", list="a b", operator="eq"), "the operator must be one of lt, le, ge, gt"),
        (e("element", list="h[]", index="a", value="b"), "positions matter in this <list>"),
        (
            e("instantiation", list="a b", values="1"),
            "<instantiation> has 2 variables and 1 values",
        ),
        (e("instantiation", list="a", values="1x9999999999"), "a value may be repeated at most"),
        (e('noOverlap zeroIgnored="no"', origins="a", lengths="1"), "zeroIgnored must be one of"),
        (e("cumulative", origins="a", machines="b"), "<machines> is not supported in <cumulative>"),
        (e("allDifferent", "%0 %1"), "the constraint has 2 parameters and 0 arguments"),
        (e("allDifferent", "a %..."), "%... is only for a <group> or a <slide>"),
        (grouped(summed("(eq,1)", "%...", coeffs="%..."), "a 1"), "only one part of <sum> may"),
        (e("slide", lists("x[]"), e("allDifferent", "%...")), "a <slide> needs parameters such"),
        (e("slide", lists("x[]", "a"), e("intension", "lt(%0,%1)")), "a later <list> of a <slide>"),
    ],
    ids=lambda each: each if len(each) < 50 else "",
)
def test_a_wrong_constraint_is_refused_with_its_cause(read, constraint, message):
    with pytest.raises(csplab.InputError) as caught:
        read(document(VARIABLES.replace("\n", " "), constraint))
    assert f"instance.xml, line 3: {message}" in str(caught.value)


@pytest.mark.parametrize(
    ("objectives", "message"),
    [
        (e("minimize", "x") + e("maximize", "y"), "one objective is supported, not 2"),
        (e('minimize type="mean"', "x y"), "type must be one of expression, lex, sum"),
        (e("minimize", "x y"), "<minimize> needs one item, not 2"),
    ],
)
def test_a_wrong_objective_is_refused_with_its_cause(read, objectives, message):
    with pytest.raises(csplab.InputError, match=f"line 4: {message}"):
        read(document(rest=e("objectives", objectives)))
