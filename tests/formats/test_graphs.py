import gzip
import lzma
import re
import struct

import networkx as nx
import pytest

import csplab
from csplab import InputError, read_graphs


@pytest.fixture
def read(tmp_path):
    def read(content, name="g", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_graphs(tmp_path / name, **options))

    return read


def shape(graph):
    if isinstance(graph, nx.Graph):
        return len(graph), sorted(map(sorted, graph.edges()))
    return graph.order, graph.edges.tolist()


def words(*numbers):
    return struct.pack(f"<{len(numbers)}H", *numbers)


def test_the_examples_of_the_specification(read):
    dense, sparse, arcs = read("DQc\n:Fa@x^\n&DI?AO?\n")
    assert shape(dense) == (5, [[0, 2], [0, 4], [1, 3], [3, 4]])
    assert shape(sparse) == (7, [[0, 1], [0, 2], [1, 2], [5, 6]])
    assert shape(arcs) == (5, [[0, 2], [0, 4], [3, 1], [3, 4]])
    assert [each.directed for each in (dense, sparse, arcs)] == [False, False, True]
    assert shape(read(":~~???~??")[0]) == (258048, [])


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_codes_agree_with_networkx(read, write):
    graphs = []
    for n in 0, 1, 2, 3, 4, 5, 8, 16, 17, 32, 62, 63, 64:
        for seed in range(12 if n < 20 else 2):
            graph = nx.gnp_random_graph(n - (n > 0 and seed % 2), 0.3, seed)
            graph.add_nodes_from(range(n))  # an isolated last vertex makes the padding special
            if write is nx.to_sparse6_bytes:
                graph.add_edges_from((v, v) for v in range(n) if (v + seed) % 5 == 0)
            graphs.append(graph)
    content = b"".join(write(each, header=i % 2) for i, each in enumerate(graphs))
    assert list(map(shape, read(content))) == list(map(shape, graphs))


def test_a_code_longer_than_one_piece(read):
    n = 1800  # 269,850 characters
    size = "~" + "".join(chr(63 + (n >> shift & 63)) for shift in (12, 6, 0))
    assert shape(read(size + "_" + "?" * 269848 + "@")[0]) == (n, [[0, 1], [n - 2, n - 1]])


def test_only_the_graph_asked_for_is_decoded(tmp_path):
    (tmp_path / "g").write_text("A_\nDQ\nBw\n")
    graphs = read_graphs(tmp_path / "g")
    assert (len(graphs), graphs[-1].order, [each.order for each in graphs[::2]]) == (3, 3, [2, 3])
    with pytest.raises(InputError, match="line 2: the graph is truncated"):
        graphs[1]


PATH = 4, [[0, 1], [1, 2]]  # and an isolated vertex


@pytest.mark.parametrize(
    "content",
    [
        "Cg",
        "c a path\n\np edge 4 2\ne 1 2\nc more\ne\t3 2 # last",
        "p col 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        "p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\nn 1 0\n",
        "# from 0\n0 1\n\n2\t1 # last\n3\n",
        "1,2\n2, 3\n4,\n",
        "Source;Target\n10;20\n30;20\n20;10\n900\n",
        "0 1 {}\n1 2 {}\n3",
        "0.0 1.0\n1e0 2\n3\n",
        'New York,"Bonn, DE"\n"Bonn, DE",Rome\nOslo\n',
        "a \xe9\ne\u0301 b\nz\n",
        "c d\nd e\np\n",
    ],
)
def test_the_same_graph_however_it_is_written(read, content):
    windows = content.replace("\n", "\r\n")
    for data in content, windows.encode("utf-16"), gzip.compress(windows.encode("utf-8-sig")):
        (graph,) = read(data)
        assert shape(graph) == PATH
        assert (graph.directed, graph.vertex_labels, graph.edge_labels) == (False, None, None)


def test_labels(read):
    (graph,) = read("p edge 3 2\nn 2 7\ne 3 2 1.5\ne 1 2 x\n")
    assert (graph.vertex_labels, graph.edge_labels) == ((0, 7, 0), ("x", 1.5))
    assert read("alone\nb c 2.0\nc b 2\na b red")[0].edge_labels == (2, "red")


def test_directions(read):
    for content in (
        "1 0\n1 2\n",
        "to,from\n0,1\n2,1",
        "p edge 3 2\ne 2 1\ne 2 3",
        words(3, 0, 2, 2, 0, 0),
    ):
        assert shape(read(content, directed=True)[0]) == (3, [[1, 0], [1, 2]])
        assert shape(read(content, directed=False)[0]) == (3, [[0, 1], [1, 2]])
    assert shape(read("A_", directed=True)[0]) == (2, [[0, 1], [1, 0]])


def test_a_mivia_graph_that_starts_like_lzma(read):
    content = words(93, *[0] * 92, 1, 5)
    for data in content, lzma.compress(content, lzma.FORMAT_ALONE):
        (graph,) = read(data)
        assert (graph.directed, *shape(graph)) == (True, 93, [[92, 5]])


def test_naming_the_format_settles_doubts(read):
    assert shape(read("3 2\n1 2\n1 3\n", format="edges")[0]) == (3, [[0, 1], [0, 2], [1, 2]])
    assert shape(read("y 7\nx 5\n", format="edges")[0]) == (4, [[0, 3], [1, 2]])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g", "", "line 1: the file has no graph"),
        ("g.g6", ">>graph6<<\n", "line 1: the file has no graph"),
        ("g", "A_\nDQ c\n", "line 2: the character ' '"),
        ("g.g6.gz", "1 2\n", "line 1: the character '1'"),
        ("g", "DQcc", "line 1: the graph is too long"),
        ("g", "DQd", "line 1: the last character is wrong"),
        ("g", "~~~~~~~~", "line 1: the graph is truncated"),
        ("g", "~?", "line 1: the graph is truncated within its count"),
        ("g", ":~~~~~~~~", "line 1: a graph's order must be"),
        ("g", ":~?Ng_", "line 1: the graph is truncated within an edge"),
        ("g", ":D^~~", "line 1: a vertex is out of range"),
        ("g", ":Ab", "line 1: the graph has parallel edges"),
        ("g", ":Fa@x^\n;o~\n", "line 2: incremental sparse6"),
        ("g", "c\ne 1 2\n", "line 2: expected the header"),
        ("g", "p cnf 3 2\n", "line 1: expected the header"),
        ("g", "p edge 99999999999 0\n", "line 1: a graph has at most"),
        ("g", "p edge 3 3\ne 1 2\ne 1 3\ne 4 1\n", "line 4: vertex 4 is out of the range 1 to 3"),
        ("g", "p edge 3 1\ne 0 1 5\n", "line 2: vertex 0 is out"),
        ("g", "p edge 3 2\ne 1 2\n", "line 1: the file is truncated"),
        ("g", "p edge 3 1\ne 1 2\ne 2 3\n", "line 1: 1 edges are declared, but 2 listed"),
        ("g", "p edge 3 2\ne 1 2\ne 2", "line 3: expected 'e U V'"),
        ("g", "p edge 3 1\ne 1 x\n", "line 2: expected a whole number"),
        ("g", "p edge 3 0\nn 1 1\nn 1 2\n", "line 3: vertex 1 has another colour"),
        ("g", "0 1\n1 2\n2", "line 3: the file is truncated"),
        ("g", "0 1\n1 2x\n", "line 2: '2x' is a name"),
        ("g", "0 1\n1 -2\n", "line 2: a vertex is a name or"),
        ("g", "a,b\n,c\n", "line 2: a vertex is a name or"),
        ("g", "0;1;2,5\n", "line 1: write the label '2,5'"),
        ("g", "id,from,to\n0,1,2\n", "line 1: the two vertices must be the first"),
        ("g", "0 1 1 0\n", "line 1: expected two vertices"),
        ("g", "0 1 a\n1 2\n", "line 2: this edge lacks the label"),
        ("g", "0 1\n1 2 a\n", "line 2: this edge has a label"),
        ("g", "0 1 a\n1 2 a\n1 0 b\n", "line 3: this edge has another label on line 1"),
        ("g", "4 2\n0 1\n1 2\n", "line 1: this may give the graph's size"),
        ("g", "3\n0 1\n1 2\n", "line 1: this may give the graph's size"),
        ("g", 'a,"b\n', "line 1: cannot split"),
        ("g", "a b\n\1 b\n", "line 2: .* unprintable"),
        ("g", "My graph\nfrom to\na b", "line 2: the heading must come first"),
        ("g", "%%MatrixMarket matrix\n2 2 1\n1 2 1\n", "line 1: Matrix Market is not supported"),
        ("g.A00", b"", "byte 0: the MIVIA file is truncated"),
        ("g", words(2, 1, 1, 2, 0), "byte 10: the MIVIA file is truncated, at vertex 1 of 2"),
        ("g", words(2, 1, 2, 0), "byte 4: vertex 2 is out of the range 0 to 1"),
        ("g", words(1, 0) + b"\1", "byte 4: data follows"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(read, tmp_path, name, content, message):
    with pytest.raises(InputError, match=f"^{re.escape(str(tmp_path / name))}, {message}"):
        read(content, name)


@pytest.mark.parametrize("option", ["format", "directed"])
def test_a_bad_option_is_named(read, option):
    with pytest.raises(InputError, match=f"^{option} must be"):
        read("A_", **{option: "no"})


def test_a_graph_in_place_of_an_instance_gets_advice(tmp_path):
    (tmp_path / "g.g6").write_text("A_\n")
    with pytest.raises(InputError, match="use isomorphism:a="):
        csplab.read(tmp_path / "g.g6")


def test_published_files(instances):
    folder = instances / "graphs"
    expected = nx.read_graph6(folder / "sr251256.g6")
    assert list(map(shape, read_graphs(folder / "sr251256.g6"))) == list(map(shape, expected))
    first, second = (read_graphs(folder / f"iso_r01_s80.{side}99")[0] for side in "AB")
    assert nx.vf2pp_is_isomorphic(*(nx.DiGraph(each.edges.tolist()) for each in (first, second)))
