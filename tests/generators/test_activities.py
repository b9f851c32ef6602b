import csv
import gzip
import itertools
import json

import pytest
from click.testing import CliRunner

import csplab
from csplab.experiments.cli.solve import solve
from csplab.generators import log_reconciliation, min_cutset, pseudo_real_logs
from tests.propagators.activity_cases import milp_optimum

TABLE_3 = [(150, 162, 175), (200, 229, 211), (250, 290, 346), (300, 375, 377), (350, 451, 468)]
TABLE_3 += [(400, 527, 593), (450, 630, 680)]
TABLE_4 = [100, 150, 200, 250, 300, 500, 600, 700, 800, 900]


def parts(model):
    (graph,) = model.constraints
    return len(graph.valid), list(graph.precedences), list(graph.dependencies)


def test_the_known_cutsets(instances):
    with (instances / "index.tsv").open() as index:
        rows = [row for row in csv.reader(index, delimiter="\t") if row[0].startswith("cutset/")]
    assert len(rows) == 14
    for file, answer, *_ in rows:
        model = min_cutset(file=file.removeprefix("cutset/"))
        result = csplab.solve(model)
        removed = len(model.variables) - result.objective
        assert (result.status, f"optimum={removed}") == ("optimal", answer), file


@pytest.mark.parametrize("sizes", TABLE_3)
def test_table_3s_sizes_are_proved(sizes):
    model = pseudo_real_logs(logs=sizes[0] // 50)
    count, arcs, needs = parts(model)
    assert (count, len(arcs), len(needs)) == sizes
    assert all(a // 5 == b // 5 and b < a for a, b in needs)
    within = [a < b for a, b in arcs if a // 50 == b // 50]
    assert within == [True] * (len(arcs) // 2)
    result = csplab.solve(model)
    assert (result.status, result.objective) == ("optimal", milp_optimum(count, arcs, needs))


@pytest.mark.parametrize("arcs", TABLE_4)
def test_table_4s_sizes_are_proved(arcs):
    model = min_cutset(n=50, arcs=arcs)
    count, drawn, _ = parts(model)
    assert (count, len(drawn), any(a == b for a, b in drawn)) == (50, arcs, False)
    result = csplab.solve(model)
    assert result.status == "optimal"
    if arcs <= 200:  # the MILP is slow on the others
        assert result.objective == milp_optimum(count, drawn)


@pytest.mark.parametrize("seed", range(3))
def test_the_models_agree_and_the_papers_backtracks_less(seed):
    def solved(**options):
        sizes = {"n": 16, "precedences": 45, "dependencies": 6, "seed": seed}
        return csplab.solve(log_reconciliation(**sizes, **options))

    positions, paper = solved(model="positions"), solved(rules="paper")
    best = milp_optimum(*parts(log_reconciliation(n=16, precedences=45, dependencies=6, seed=seed)))
    assert positions.objective == paper.objective == solved().objective == best
    assert paper.backtracks < positions.backtracks


def test_every_pair_can_be_drawn():
    assert parts(min_cutset(n=4, arcs=12))[1] == list(itertools.permutations(range(4), 2))


TRIANGLE = 4, [(0, 1), (1, 3), (3, 0)], []


@pytest.mark.parametrize(
    "text",
    [
        "4 3 0\n2\n4\n\n1\n",
        "% a comment\n4 3 0\r\n2 \r\n% another\r\n4\r\n\r\n1",
        "# arcs\n0 2\n\n2 10  # a remark\n10 0\n8\n",
        "source,target\na,b\nc,\nb,d\nd,a\n",
    ],
)
def test_graph_files(text, tmp_path):
    (tmp_path / "g.gz").write_bytes(gzip.compress(text.encode()))
    assert parts(min_cutset(file=str(tmp_path / "g.gz"))) == TRIANGLE


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("1 2 0\n2 3 5\n3 1 0\n", [(0, 1), (1, 2), (2, 0)]),
        ("3 9 0\n1 2 3\n1 2 3\n1 2 3\n", list(itertools.product(range(3), repeat=2))),
    ],
)
def test_pace_is_told_from_a_list_with_labels(text, arcs, tmp_path):
    (tmp_path / "g").write_text(text)
    assert parts(min_cutset(file=str(tmp_path / "g"))) == (3, arcs, [])


def test_a_pace_file_may_lack_its_last_empty_lines_and_its_zero(tmp_path):
    (tmp_path / "g").write_text("5 2\n2\n1")
    assert parts(min_cutset(file=str(tmp_path / "g"), format="pace")) == (5, [(0, 1), (1, 0)], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file has no graph"),
        ("3 2 0\n2\n4\n\n", "line 3: vertex 4 is out of the range 1 to 3"),
        ("3 2 0\n0\n1\n\n", "line 2: vertex 0 is out of the range"),
        ("4 4 0\n2\n3\n", "line 3: the file is truncated: it ends after 2 of its 4 arcs"),
        ("2 1 0\n2\n1\n", "line 1: 1 arcs are declared, but 2 listed"),
        ("2 3 0\n2\n1\n1\n", "line 4: there are more than the 2 vertices"),
        ("2 1 0\nx\n", "line 2: expected a whole number"),
        ("99999999999 0 0\n", "line 1: a graph's order must be"),
        ("512 651 0", "line 1: the file is truncated"),
        ("1 2\n2 3\n3 ", "line 3: the file is truncated"),
    ],
)
def test_bad_graph_files(text, message, tmp_path):
    (tmp_path / "g").write_text(text)
    with pytest.raises(csplab.InputError, match=f"g, {message}"):
        min_cutset(file=str(tmp_path / "g"))


LOG = {
    "activities": ["ship", "pay, twice", "refund", "thank"],
    "precedences": [["ship", "refund"], ["pay, twice", "ship"], ["refund", "pay, twice"]],
    "dependencies": [["thank", "ship"], ["thank", "pay, twice"]],
}
ROWS = 'ship,refund,\n"pay, twice",ship,\n\nrefund,"pay, twice",\nthank,,"ship; pay, twice"\n'
EUROPEAN = (
    "\ufeffActivity;Depends on;Precedes\nship;;refund\npay, twice;;ship\nrefund;;pay, twice\n"
)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(LOG, indent=1),
        f"activity,precedes,depends_on\n{ROWS}",
        f"{EUROPEAN}thank;ship;\nthank;pay, twice;",
    ],
)
def test_a_users_log_is_answered_by_name(text, tmp_path):
    (path := tmp_path / "log").write_text(text, "utf-8")
    model, order = log_reconciliation(file=str(path)), ["pay, twice", "ship", "thank"]
    assert parts(model) == (4, [(0, 2), (1, 0), (2, 1)], [(3, 0), (3, 1)])
    solution = csplab.solve(model).solution
    assert model.order(solution) == csplab.enforce(model).model.order(solution) == order
    assert model.describe(solution) == f"3 kept, in order: {', '.join(order)}\n1 removed: refund"
    printed = CliRunner().invoke(solve, [f"log-reconciliation:file={path}", "--json"]).stdout
    assert json.loads(printed)["order"] == order


def test_names_in_an_old_encoding_stay_apart(tmp_path):
    (tmp_path / "log").write_text("activity\ncafé\ncafè\n", "cp1252")
    model = log_reconciliation(file=str(tmp_path / "log"))
    assert model.order(csplab.solve(model).solution) == ["café", "cafè"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file is empty"),
        ("activity,preceeds\n", "line 1: unknown column 'preceeds'. Did you mean 'precedes'"),
        (
            "activity,precedes\npay,\nship,pai\n",
            "line 3: unknown activity 'pai'. Did you mean 'pay'",
        ),
        ("activity,precedes,depends_on\na,,\nb,a", "line 3: expected 3 fields, not 2"),
        ('activity,precedes\na,"b', "line 2: this is not CSV"),
        ("activity,precedes\n,a", "line 2: an activity needs a name"),
        (
            '{"activities": [1],\n"dependencies": [\n[1, 1],\n[1, 2]]}',
            "line 4: unknown activity '2'",
        ),
        ('{"activities": ["a"],\n"precedences": [["a", ', "line 2: the file is truncated"),
        ('{"activities": ["a"],\n"precedences": [["a"]]}', "line 2: precedences are pairs"),
        ('{"activities": ["a", "a"]}', "line 1: the list has the activity 'a' twice"),
        ('{"activities": [null]}', "line 1: an activity is a text or an integer"),
        ('{"activities": [], "activities": []}', "line 1: the key 'activities' is given twice"),
        ('{"activities": 3}', "line 1: activities must be a list"),
        ("[" * 5000, "line 1: the JSON is nested too deeply"),
        ("[]", "line 1: expected an object"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_logs(text, message, tmp_path):
    (tmp_path / "log").write_text(text)
    with pytest.raises(csplab.InputError, match=f"log, {message}"):
        log_reconciliation(file=str(tmp_path / "log"))


@pytest.mark.parametrize(
    ("generator", "options", "message"),
    [
        (min_cutset, {}, "give a file, or else n and arcs"),
        (min_cutset, {"file": __file__, "arcs": 3}, "but not both"),
        (min_cutset, {"n": 3, "arcs": 7}, "arcs must be at most 6"),
        (min_cutset, {"n": 3, "without": "bond"}, "Did you mean 'bound'"),
        (pseudo_real_logs, {"logs": 12}, "give precedences and dependencies"),
    ],
)
def test_bad_options(generator, options, message):
    with pytest.raises(csplab.InputError, match=message):
        generator(**options)
