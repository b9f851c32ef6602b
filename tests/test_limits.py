"""Past a limit, the refusal is clear and needs little memory. All runs in one capped process."""

import bz2
import gzip
import json
import re
import subprocess
import sys

import pytest

import csplab
from tests.formats.documents import XY, document, element, old_document

pytestmark = pytest.mark.xdist_group("limits")
# The caps only end a run that would otherwise take the machine: they are far above the need.
CAPPED = """
import itertools, json, resource, sys
import psutil
import csplab
from csplab import generators
from csplab.experiments.sweep.yaml_files import read_yaml

room = psutil.Process().memory_info().vms + 2**30
resource.setrlimit(resource.RLIMIT_AS, (room, room))
resource.setrlimit(resource.RLIMIT_CPU, (300, 300))
messages, x = {}, csplab.Model().array(2, range(2))
for name, call in json.load(sys.stdin).items():
    try:
        eval(call)
        messages[name] = "accepted"
    except csplab.InputError as error:
        messages[name] = str(error)
print(json.dumps(messages))
"""
MEGABYTE = b" " * 2**20
READ, YAML = "csplab.read(name)", "read_yaml(name)"
LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
ALIASES = "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 10}]\n" for i in range(12))
CHAIN = "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(100))


def array(size, domain="0 1"):
    return f'<array id="x" size="{size}"> {domain} </array>'


def listing(items):
    return document(array("[1000]"), element("allDifferent", items))


def requiring(text):
    return document(XY, element("intension", text))


CASES = {
    "small": (READ, gzip.compress(document().encode()), "accepted"),
    "bomb": (READ, gzip.compress(MEGABYTE) * 5000, "larger than 1,073,741,824 bytes"),
    "bomb in a bomb": (
        "csplab.read_graphs(name)",
        bz2.compress(gzip.compress(MEGABYTE) * 700),
        "a content of 734,003,200 bytes needs",
    ),
    "endless": ("csplab.read('/dev/zero')", "", "too large for the memory|larger than"),
    "tags": (READ, gzip.compress(b"<a/>" * 2**18) * 40, "this much XML needs"),
    "entities": (
        READ,
        f'\n<!DOCTYPE instance [<!ENTITY e0 "0">{LAUGHS}]>{document(array("[1]", "&e12;"))}',
        "line 2: a DOCTYPE with declarations is not supported",
    ),
    "nested elements": (
        READ,
        document(XY, "<block>" * 10**5 + "</block>" * 10**5),
        "nested too deeply",
    ),
    "nested expression": (
        READ,
        requiring("not(" * 10**5 + "x" + ")" * 10**5),
        "more than 200 deep",
    ),
    "nested JSON": ("generators.log_reconciliation(file=name)", "[" * 10**5, "nested too deeply"),
    "nested YAML": (YAML, "a: " + "[" * 10**5, "line 1: values are nested more than 30 deep"),
    "chained aliases": (YAML, f"a0: &a0 []\n{CHAIN}", "line 30: values are nested more than 30"),
    "aliases": (YAML, f"a0: &a0 [0]\n{ALIASES}", "line 6: .* more than 100,000 values"),
    "own alias": (YAML, "a: &a [*a]", "line 1: an alias is inside what it names"),
    "variables": (READ, document(array("[9999][9999]")), "at most 4,194,304 variables"),
    "variables that do not fit": (READ, document(array("[2000][2000]")), "variables needs"),
    "array": ("csplab.Model().array((10**6, 10**6), range(2))", "", "at most 4,194,304 variables"),
    "sets": ("csplab.Model().set_array(10**4, range(10**4))", "", "at most 4,194,304 variables"),
    "domain": (READ, document(array("[1]", "0..9999999999 99999999999")), "at most 16,777,216"),
    "old domain": (READ, old_document(domain="-5 0..9999999999"), "at most 16,777,216 values"),
    "stepped domain": ("csplab.Model().variable(range(0, 10**15, 2))", "", "at most 16,777,216"),
    "endless domain": ("csplab.Model().variable(itertools.repeat(0))", "", "at most 16,777,216"),
    "set": ("csplab.Model().set_variable([0]) & range(10**10)", "", "at most 1,048,576 elements"),
    "endless set": ("csplab.Model().set_variable(itertools.count())", "", "at most 1,048,576"),
    **{
        f"long range in {name}": (call.format("range(10**20)"), "", "at most 16,777,216 items")
        for name, call in {
            "among": "x[0].among({})",
            "count": "csplab.count(x, {})",
            "element": "csplab.element({}, x[0])",
            "allDifferent": "csplab.AllDifferent(x, excepting={})",
            "cardinality": "csplab.Cardinality(x, [0], {})",
            "noOverlap": "csplab.NoOverlap(x, {})",
            "regular": "csplab.Regular(x, [], 0, {})",
            "slide": "csplab.Slide({}, table=[[0]])",
        }.items()
    },
    "unary table": (
        READ,
        document(XY, element("extension", list="x", supports="0..9999999999")),
        "at most 16,777,216 values",
    ),
    "table": (
        READ,
        document(array("[1000]"), element("extension", list="x[]", supports="(" * 10**6)),
        "at most 134,217,728 entries",
    ),
    "list": (READ, listing("x[] " * 10**5), "at most 16,777,216 items"),
    "repeats": (READ, listing("1x4000000 " * 1000), "at most 16,777,216 items"),
    "integer": (READ, document(array("[1]", "9" * 10**6)), "2\\^61"),
    "vertex": ("csplab.read_graphs(name)", f"1 2\n3 {'9' * 10**5}x", "is a name, but other"),
    "overflow": (READ, requiring("eq(pow(x,9999999999),y)"), "could overflow"),
    "vertices": ("csplab.read_graphs(name)", "p edge 9999999999 0", "at most 2,147,483,647"),
    "cutset": ("generators.min_cutset(file=name)", "p edge 2000000000 0", "needs|at most"),
    "isomorphism": (
        "generators.isomorphism(a=name, b=name)",
        "p edge 2000000000 0",
        "needs|at most",
    ),
    "cars": (
        "generators.car_sequencing(file=name)",
        "999999999 1 1\n1\n2\n0 999999999 1",
        "needs|at most",
    ),
    "periods": (
        "generators.bacp(file=name)",
        "p=999999999;a=0;b=9;c=0;d=9;courses={x};credit=[1];prereq={};",
        "needs|at most",
    ),
    "generator": ("generators.queens(n=10**8)", "", "needs|at most"),
    "algorithm": (
        "csplab.enforce(generators.model_b(n=400, d=100, density=0.01, tightness=0.1), 'spc2001')",
        "",
        "needs .* GiB of memory",
    ),
}


@pytest.fixture(scope="module")
def messages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (_, content, _) in CASES.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    calls = json.dumps({name: case[0] for name, case in CASES.items()})
    command = [sys.executable, "-c", CAPPED]
    done = subprocess.run(command, input=calls, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the cap on memory does not hold")
@pytest.mark.parametrize("name", CASES)
def test_under_a_cap(messages, name):
    assert re.search(CASES[name][2], messages[name])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "doctype",
    ['[<!ENTITY d SYSTEM "{text}">]', '[<!ENTITY % p SYSTEM "{dtd}"> %p;]', 'SYSTEM "{dtd}"'],
)
def test_an_entity_is_never_fetched(tmp_path, doctype, encoding):
    (text := tmp_path / "text").write_text("0 1")
    (dtd := tmp_path / "dtd").write_text('<!ENTITY d "0 1">')
    opening = f"<!DOCTYPE instance {doctype.format(text=text.as_uri(), dtd=dtd.as_uri())}>"
    (tmp_path / "a.xml").write_text(opening + document(array("[1]", "&d;")), encoding)
    with pytest.raises(csplab.InputError, match=r"never expanded or fetched|'d' not defined"):
        csplab.read(tmp_path / "a.xml")
