"""Figures and tables for print, from runs that are made up."""

import itertools
import math

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from csplab import InputError
from csplab.experiments import plots, tables
from csplab.experiments.analysis.results import Results
from csplab.experiments.report import latex, latex_text
from tests.experiments.made_up import frame_of
from tests.experiments.printing import compiled, pdf_facts

RUNS = {"a": {1: [1, 3], 2: [4, 4], 3: [6, 6]}, "b": {1: [2, 4], 2: [3, 3], 3: [None, 9]}}
PUBLISHED = {"algorithms": ["a", "b"], "seconds": {"p1": [10, 20], "p2": [30, None]}}


def curves(frame):
    """As one instance of several sizes."""
    return frame.assign(instance_choice="p", axes="instance.n")


def points(ax, **properties):
    lines = [
        x for x in ax.lines if all(getattr(x, f"get_{k}")() == v for k, v in properties.items())
    ]
    return {tuple(point) for line in lines for point in line.get_xydata().tolist()}


def test_a_plot_draws_the_rows_that_it_is_given_on_the_callers_axes():
    frame, (left, right) = curves(frame_of(RUNS)), Figure().subplots(1, 2)
    assert plots.lines(frame, "instance.n", ax=left) is left
    colour = plots.colours(frame)
    assert points(left, color=colour["a"]) == {(1, 2), (2, 4), (3, 6)}
    assert points(left, color=colour["b"]) == {(1, 3), (2, 3)}  # a time-out is no value
    assert "At a limit, or failed" in [each.get_text() for each in left.get_legend().texts]

    first_seed = frame[frame["seed"] == 0].assign(double=lambda rows: 2 * rows["seconds"])
    plots.lines(first_seed.query("algorithm == 'a'"), "instance.n", "double", ax=right)
    assert (points(right), right.get_ylabel()) == ({(1, 2), (2, 8), (3, 12)}, "double")


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda f: plots.lines(f, "instance.m"), r"no cell has the setting instance\.m"),
        (lambda f: plots.lines(f, "instance.n", "secnds"), "Did you mean 'seconds'"),
        (lambda f: plots.dots(f[f["solved"] == 1], "nodes"), "no run has the metric nodes"),
        (lambda f: plots.dots(f, relative_to="c"), "unknown algorithm 'c'"),
        (lambda f: plots.cactus(f[["algorithm", "seconds"]]), "lacks columns"),
        (lambda f: plots.cactus(f[:0]), "no rows"),
        (lambda f: plots.figure(f, {"figure": [{"x": "instance.m"}]}), "panel 1 .* is left out"),
        (lambda f: plots.style("acm").__enter__(), "unknown style 'acm'"),
        (lambda f: plots.style(width="3 furlongs").__enter__(), "like 3.3in"),
    ],
)
def test_what_does_not_exist_is_an_error(draw, message):
    with pytest.raises(InputError, match=message):
        draw(frame_of(RUNS))


def test_published_numbers_stand_beside_ours():
    frame = curves(frame_of(RUNS, published=PUBLISHED))
    ax = plots.lines(frame, "instance.n", published=True, ax=Figure().subplots())
    assert points(ax, fillstyle="left") == {(1, 10), (1, 20), (2, 30)}
    frame = frame_of(RUNS, stand_ins=[2], published=PUBLISHED)
    ax = plots.dots(frame, relative_to="a", published=True, ax=Figure().subplots())
    assert {x for x, _ in points(ax, fillstyle="left")} == {1, 2}  # a stand-in has none


@pytest.mark.parametrize(
    ("style", "width", "inches"),
    [
        ("plain", "", 6.5),
        ("lncs", "", 4.8),
        ("aaai", "", 3.3),
        ("slides", "", 13),
        ("ggplot", "84mm", 3.3),
    ],
)
def test_a_figure_has_its_width_legible_text_and_embedded_fonts(tmp_path, style, width, inches):
    panels = [
        {"x": "instance.n", "log": "y"},
        {"plot": "dots"},
        {"plot": "cactus"},
        {"plot": "scatter"},
    ]
    with plots.style(style, width):
        figure = plots.figure(curves(frame_of(RUNS, figure=panels)))
        figure.savefig(tmp_path / "figure.pdf")
        figure.draw_without_rendering()
        assert figure.bbox_inches.padded(0.01).count_contains(figure.get_tightbbox().corners()) == 4
    facts = pdf_facts(tmp_path / "figure.pdf")
    assert (facts.inches, min(facts.sizes) >= 7, len(figure.axes)) == (inches, True, 4)
    assert facts.fonts
    assert all("TrueType" in each and " yes " in each for each in facts.fonts)


def test_a_users_style_cannot_make_text_too_small(tmp_path):
    (own := tmp_path / "own.mplstyle").write_text(
        "figure.figsize: 4, 3\nxtick.labelsize: 4\naxes.facecolor: ffeeee\npdf.fonttype: 3"
    )
    with plots.style(str(own)):
        (figure := plots.figure(frame_of(RUNS))).savefig(tmp_path / "figure.pdf")
    facts = pdf_facts(tmp_path / "figure.pdf")
    assert (facts.inches, min(facts.sizes), "Type 3" in str(facts.fonts)) == (4, 7, False)
    assert figure.axes[0].get_facecolor()[:2] == (1, 0xEE / 255)


def test_thirteen_curves_differ_without_colour_and_their_labels_stay_apart():
    frame = curves(frame_of({f"h{i}": {1: [1], 2: [1 + i // 3]} for i in range(13)}))
    with plots.style("aaai"):
        figure = plots.figure(frame, {"figure": [{"x": "instance.n", "label_lines": True}]})
        figure.draw_without_rendering()
    (ax,) = figure.axes
    assert len({line.get_marker() for line in ax.lines}) == 13
    boxes = [Text.get_window_extent(each) for each in ax.texts]
    assert len(boxes) == 13
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def legend_of(labels):
    frame = frame_of({name: {1: [1]} for name in labels}, labels=labels)
    with plots.style():
        (figure := plots.figure(frame)).draw_without_rendering()
    return figure.legends[0].texts


def test_only_a_label_can_have_maths():
    texts = legend_of({"h1": "$H_1$", "$x^2$": "", "price": "5$"})
    assert [each.get_text() for each in texts] == ["$H_1$", r"\$x^2\$", r"5\$"]
    with pytest.warns(UserWarning, match="not valid maths"):
        assert legend_of({"h": r"$\input{x}$"})[0].get_text() == r"\$\input{x}\$"


def test_another_script_gets_a_font_or_a_warning():
    with plots.style("lncs"):  # whose own font has no Georgian
        figure = plots.figure(frame_of({"ქსელი": {1: [1]}}))
    assert figure.legends[0].texts[0].get_fontfamily() == ["STIXGeneral", "DejaVu Sans"]
    with pytest.warns(UserWarning, match="no font has the characters \U000f1234"):
        legend_of({"\U000f1234": ""})


def test_a_table_has_metrics_as_columns_compact_numbers_and_the_best_in_bold():
    def run(checks, removed):
        return [{"seconds": 1, "checks": checks, "removed": removed}]

    frame = frame_of({"a": {1: run(11_123_456, 3)}, "b": {1: run(48_210, 2)}})
    assert tables.latex(frame, ["checks", "removed", "seconds"]).splitlines()[2:7] == [
        r" & \multicolumn{3}{c}{a} & \multicolumn{3}{c}{b} \\",
        r"\cmidrule(lr){2-4}\cmidrule(lr){5-7}",
        r"instance & checks & removed & seconds & checks & removed & seconds \\",
        r"\midrule",
        r"p1 & 11.1M & \textbf{3} & 1 & \textbf{48.2k} & 2 & 1 \\",
    ]


def test_bold_is_only_for_what_a_limit_cannot_overturn():
    rows = tables.latex(frame_of({"a": {1: [5, 5], 2: [8, 8]}, "b": {1: [None, 2], 2: [None, 2]}}))
    assert r"p1 & \textbf{5} & \textgreater{} 6 \\" in rows
    assert r"p2 & 8 & \textgreater{} 6 \\" in rows
    best = [{"objective": each, "sense": -1, "found": 1} for each in (123_456, 123_457)]
    rows = tables.latex(frame_of({"a": {1: best[:1]}, "b": {1: best[1:]}}), "objective")
    assert r"p1 & 123,456 & \textbf{123,457} \\" in rows


def test_all_tables_compile_with_the_same_labels(tmp_path):
    labels = {"a": "α ≥ 1 ≤ Čepek", "b": "$H_1$ 100%", "c": r"\input{x} & [~]", "d": "网络"}
    frame = frame_of(
        {name: {1: [i, 2], 2: [None, 3]} for i, name in enumerate(labels, 1)}, labels=labels
    )
    results = Results(frame)
    with pytest.warns(UserWarning, match="LuaLaTeX"):
        made = [tables.latex(frame), tables.latex(frame, ["seconds", "par2", "solved"])] + [
            latex.contest_table(results, each)
            for each in (tables.ranking(frame), tables.pairs(frame))
        ]
    for table in made:
        assert r"$H_1$ 100\%" in table
        assert r"$\alpha$ $\geq$ 1 $\leq$ \v{C}epek" in table
    text = compiled(tmp_path, *made)
    assert text.count("α ≥ 1 ≤") >= 4
    assert text.count(r"\input{x} &") >= 4


@pytest.mark.filterwarnings("ignore:a table has characters")
def test_every_character_can_be_typeset(tmp_path):
    signs = [*map(chr, range(0x500)), *map(chr, range(0x2000, 0x2300))]
    text = compiled(tmp_path, " ".join(latex_text.escaped(f"x{each}y") for each in signs))
    assert "x≥y" in text.replace(" ", "")


def test_times_from_two_machines_are_never_compared():
    def on(machine, seconds):
        return [{"seconds": seconds, "nodes": seconds, "machine": machine}]

    runs = {"a": {1: on("A", 1), 2: on("B", 1)}, "b": {1: on("A", 2), 2: on("A", 2)}}
    runs["c"] = {1: on("A", 3) + on("B", 5)}
    claims = [
        {"says": each, "check": f'{each}["a"] < {each}["b"]', "instances": ["p2"]}
        for each in ("seconds", "nodes")
    ]
    frame = frame_of(runs, claims=claims, table=["seconds", "nodes"])
    two = frame[frame["algorithm"] != "c"]
    pairs = tables.pairs(two)[["metric", "machine", "pairs"]]
    assert pairs.to_numpy().tolist() == [["seconds", "A", 1], ["nodes", "", 2]]
    assert list(tables.ranking(two)["machine"]) == ["A", "A", "A", "B"]
    assert list(tables.claims(frame)["verdict"]) == ["not tested", "holds"]
    assert math.isnan(tables.summary(frame)["seconds"].iloc[-1])
    assert r"p2 & -- & 1 & \textbf{1} & 2 & -- & 2 \\" in tables.latex(two)
    titles = [ax.get_title() for ax in plots.figure(frame).axes]
    assert titles == ["A", "B", ""]
    with pytest.raises(InputError, match="need 2 panels"):
        plots.cactus(two)
    after = two.assign(machine="A")
    assert list(tables.diff(two, after, ["seconds", "nodes"])["pairs"]) == [1, 2, 2, 2]
