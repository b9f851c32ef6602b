"""A small clean file for each reader, with what it means."""

import io
import zipfile
from collections.abc import Callable
from typing import NamedTuple

import csplab
from csplab.experiments.sweep.yaml_files import read_yaml
from csplab.generators.car_files import read_orders
from csplab.generators.curricula import Curriculum
from csplab.generators.curriculum_files import read_curriculum
from csplab.generators.log_files import read_log
from csplab.generators.shops import read_shop


class Sample(NamedTuple):
    suffix: str
    text: str
    read: Callable
    meaning: object
    comment: str = "# saved by Zoé, at 9; 3 2"
    has_titles: bool = True


def zipped(data, *others):
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
        for name in "folder/", "folder/data", "__MACOSX/folder/._data", *others:
            file.writestr(name, data)
    return archive.getvalue()


def instance(path):
    model = csplab.read(path)
    tables = [each.tabulate().tolist() for each in model.constraints]
    return [list(x.domain) for x in model.variables], model.presentation.symbols, tables


def graph(path):
    (read,) = csplab.read_graphs(path)
    return read.order, read.edges.tolist()


def shop(path):
    return [[(each.machine, each.duration) for each in job] for job in read_shop(path)]


def orders(path):
    return tuple(read_orders(path, ""))


def log(path):
    read = read_log(path)
    return read.names, read.precedences, read.dependencies


_XCSP3 = """<?xml version="1.0" encoding="UTF-8"?>
<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[2]" note="€"> 0 2 </array>
    <var id="s" type="symbolic"> café cœur </var>
  </variables>
  <constraints>
    <intension> lt(x[0],x[1]) </intension>
    <extension> <list> x[0] s </list> <supports> (0,cœur)(2,café) </supports> </extension>
  </constraints>
</instance>
"""
_XCSP2 = """<instance>
  <presentation format="XCSP 2.1" name="été"/>
  <domains> <domain name="D"> 0 2 </domain> </domains>
  <variables> <variable name="é" domain="D"/> <variable name="è" domain="D"/> </variables>
  <relations> <relation name="R" arity="2" semantics="conflicts"> 0 2|2 2 </relation> </relations>
  <constraints> <constraint name="C" scope="é è" reference="R"/> </constraints>
</instance>
"""
_BACP = """p = 2;
a = 1; b = 9;
c = 1; d = 2;
courses = {algèbre, œuvre};
credit = [4, 2];
prereq = {<œuvre, algèbre>};
"""
_JSON = """{
  "activities": ["créer", "pay €", "ship"],
  "precedences": [["créer", "pay €"], ["créer", "ship"]],
  "dependencies": [["ship", "pay €"]]
}
"""
_PRESET = """summary: Zoé’s
grid:
  algorithm: [ac, sac]
report:
  figure:
    - plot: lines
      x: n
"""
_IN_XML = "<!-- saved by Zoé -->", False
_LOG = ["créer", "pay €", "ship"], [(0, 1), (0, 2)], [(2, 1)]
_STAR = 4, [[0, 1], [1, 2], [1, 3]]
_NAMED = "source,target\nSan José,Zürich\nZürich,Rome\nOslo,Zürich\n"
SAMPLES = {
    "XCSP3": Sample(
        ".xml",
        _XCSP3,
        instance,
        ([[0, 2], [0, 2], [0, 1]], ["café", "cœur"], [[[0, 1], [0, 0]], [[0, 1], [1, 0]]]),
        *_IN_XML,
    ),
    "XCSP 2": Sample(".xml", _XCSP2, instance, ([[0, 2]] * 2, [], [[[1, 0], [1, 0]]]), *_IN_XML),
    "job shop": Sample(
        ".txt", "2 2\n0 3 1 2\n1 4 0 1\n", shop, [[(0, 3), (1, 2)], [(1, 4), (0, 1)]]
    ),
    "BACP": Sample(
        ".dat",
        _BACP,
        read_curriculum,
        Curriculum(2, (1, 9), (1, 2), {"algèbre": 4, "œuvre": 2}, [("œuvre", "algèbre")]),
    ),
    "cars": Sample(
        ".txt",
        "3 2 2\n1 2\n2 3\n0 2 1 0\n1 1 0 1\n",
        orders,
        ([(1, 2), (2, 3)], {0: (2, (1, 0)), 1: (1, (0, 1))}),
    ),
    "graph6": Sample(".g6", "Ci\n", graph, _STAR, has_titles=False),
    "DIMACS": Sample(".col", "p edge 4 3\ne 1 2\ne 2 3\ne 4 2\n", graph, _STAR),
    "PACE": Sample(".gr", "4 3 0\n2\n3 4\n\n\n", graph, _STAR),
    "numbered edges": Sample(".edges", "10 20\n20 30\n40 20\n", graph, _STAR),
    "numbered CSV": Sample(".csv", "u,v\n10,20\n20,30\n40,20\n", graph, _STAR),
    "named CSV": Sample(".csv", _NAMED, graph, _STAR),
    "CSV log": Sample(
        ".csv",
        'activity,precedes,depends_on\ncréer,"pay €; ship",\npay €,,\nship,,pay €\n',
        log,
        _LOG,
    ),
    "JSON log": Sample(".json", _JSON, log, _LOG, "// saved by Zoé", False),
    "preset": Sample(
        ".yaml",
        _PRESET,
        read_yaml,
        {
            "summary": "Zoé’s",
            "grid": {"algorithm": ["ac", "sac"]},
            "report": {"figure": [{"plot": "lines", "x": "n"}]},
        },
        has_titles=False,
    ),
}
