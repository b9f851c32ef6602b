"""Each variant of each XCSP 2 constraint, with its definition as a function of a, b and c."""

from tests.formats.documents import element, old_document


def relation(tuples, semantics="supports", arity=2):
    opening = f'relation name="R" arity="{arity}" nbTuples="7" semantics="{semantics}"'
    return element('relations nbRelations="7"', element(opening, tuples))


def predicate(text, parameters="int X int Y int K", notation="functional"):
    content = element(
        'predicate name="R"', parameters=parameters, expression=element(notation, text)
    )
    return element('predicates nbPredicates="7"', content)


def use(reference, parameters=None, scope="a b c"):
    content = "" if parameters is None else element("parameters", parameters)
    return element(
        f'constraint name="C" arity="7" scope="{scope}" reference="{reference}"', content
    )


def tagged(**entries):
    return element("dict", *(element(f'entry key="{key}"', each) for key, each in entries.items()))


A, B, C = (f'<var name="{name}"/>' for name in "abc")
AB = use("R", scope="a b") + use("global:allDifferent", scope="c")
CASES = {
    "supports": (AB, relation("0 1|\n2 2 | 9 0|"), lambda a, b, c: (a, b) in ((0, 1), (2, 2))),
    "conflicts": (AB, relation("0 1", "conflicts"), lambda a, b, c: (a, b) != (0, 1)),
    "no-supports": (AB, relation(""), lambda a, b, c: False),
    "no-conflicts": (AB, relation("", "conflicts"), lambda a, b, c: True),
    "unary": (
        use("R", scope="c") + use("global:allDifferent", scope="a b"),
        relation("0|2", arity=1),
        lambda a, b, c: a != b and c != 1,
    ),
    "repeated": (
        use("R", scope="a b a c"),
        relation("0 1 0 2|0 1 1 1", arity=4),
        lambda a, b, c: (a, b, c) == (0, 1, 2),
    ),
    "tagged-tuples": (
        AB,
        relation("<tuple><i>0</i><i>1</i></tuple> <tuple><i>1</i><i>1</i></tuple>"),
        lambda a, b, c: a < 2 and b == 1,
    ),
    "predicate": (
        use("R", "b a -1"),
        predicate("and(true, eq(add(X,K),if(gt(Y,1),0,Y)))"),
        lambda a, b, c: b - 1 == (0 if a > 1 else a),
    ),
    "tagged-predicate": (
        use("R", f"{A}{C}<i>2</i>"),
        predicate("eq(sub(X,Y),K)", "".join(f'<parameter name="{x}" type="int"/>' for x in "XYK")),
        lambda a, b, c: a - c == 2,
    ),
    "allDifferent": (use("global:allDifferent"), "", lambda *values: len({*values}) == 3),
    "alldifferent": (use("global:alldifferent", "[a b 1]"), "", lambda a, b, c: {a, b} == {0, 2}),
    "weightedSum": (
        use("global:weightedSum", "[{2 a}{-1 b} {/var c /coef 3}]<gt/>4"),
        "",
        lambda a, b, c: 2 * a - b + 3 * c > 4,
    ),
    "tagged-weightedSum": (
        use("global:weightedsum", element("list", tagged(var=A, coef="<i>2</i>")) + f"<eq/>{B}"),
        "",
        lambda a, b, c: 2 * a == b,
    ),
    "element": (use("global:element", "a [b 2] c"), "", lambda a, b, c: (None, b, 2)[a] == c),
    "cumulative": (
        use("global:cumulative", "[{a 2 <nil/> 1} {b 1 c 2}] 2"),
        "",
        lambda a, b, c: c == b + 1 and b not in (a, a + 1),
    ),
    "cumulative-nil": (
        use("global:cumulative", "[{<nil/> 1 a 1} {/origin b /end c /height 1}] 1"),
        "",
        lambda a, b, c: b <= c and not b <= a - 1 < c,
    ),
}
DOCUMENTS = [old_document(*case[:2]) for case in CASES.values()]
