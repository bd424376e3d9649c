"""Pictures, read back from the SVG that Graphviz makes of them, and displays in notebooks."""

import re
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import pyasp_pref as pp
from pyasp_pref import generators
from tests import worlds
from tests.support import INSTANCES, figure, run, short
from tests.worlds import randomly

graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
NAMES = ['q"t', "<b>", "a&b", "&amp;", "&#65;", r"\N", r"a\\n", "end\\", "日本語", "]]>", "{a|b}"]


def texts(picture):
    found = ElementTree.fromstring(picture.svg()).iter("{http://www.w3.org/2000/svg}text")
    return [element.text.replace("\xa0", " ").strip() for element in found if element.text]


def edges(picture, style="solid"):
    return set(re.findall(rf"(\d+) -> (\d+) \[style={style}", picture.dot))


def titles(picture):
    return dict(re.findall(r"(\d+) \[label=.*?bgcolor=\S+?>(.*?)</td>", picture.dot))


@graphviz
@pytest.mark.parametrize("name", NAMES)
def test_names_come_out_as_written(name):
    x, y = pp.Variable(name, [name, "other"]), pp.Variable("y", [0, 1])
    branches = [pp.case(x, v, [pp.prefer(y, [at, ...])]) for at, v in enumerate(x.values)]
    tree = pp.LPTree([pp.prefer(x, [name, ...]), *branches])
    assert texts(pp.draw(tree)).count(name) == 2  # the title, and the label of a branch
    assert f"{name} > other" in texts(pp.draw(tree))
    steps = []
    pp.solve(tree, trace=steps.append)
    assert f"{name} = {name}" in texts(pp.draw(steps))
    assert f"{name}, y; arrows lead to better outcomes" in texts(pp.draw_outcomes(tree))


@graphviz
def test_control_characters_are_spelled_out():
    net = pp.CPNet([pp.prefer(pp.Variable("a\x07\n", [0, 1]), [0, 1])])
    assert r'"a\u0007\n"' in texts(pp.draw(net))


def test_importance_is_dashed():
    picture = pp.draw(pp.load(INSTANCES / "dinner.pref"))
    names = titles(picture)
    assert [(names[a], names[b]) for a, b in edges(picture)] == [("main", "wine")]
    assert [(names[a], names[b]) for a, b in edges(picture, "dashed")] == [("wine", "soup")]


@randomly
def test_the_preference_graph(rng):
    world = rng.choice([worlds.cp_net, worlds.cp_theory])(rng, 3)
    picture = pp.draw_outcomes(worlds.loaded(worlds.constrained(rng, world)))
    points = sorted(world.graph, key=lambda p: _places(world, p))
    drawn = {(points[int(a)], points[int(b)]) for a, b in edges(picture)}
    assert drawn == set(world.graph.edges)

    def marked(word):
        return {points[int(at)] for at in re.findall(rf"(\d+) \[.*>{word}<", picture.dot)}

    assert marked("optimal") == world.pareto()
    assert marked("infeasible") == set(points) - set(map(world.point, world.feasible()))


def _places(world, point):
    return [world.domains[x].index(v) for x, v in zip(world.mentioned, point, strict=True)]


def test_a_large_model_is_drawn_around_a_variable():
    problem = generators.cp_net(generators.variables(600), 1)
    with pytest.raises(pp.SizeLimitReached, match="--around"):
        pp.draw(problem)
    near = {name for arc in problem.preferences.arcs if "x7" in arc for name in arc}
    assert set(titles(pp.draw(problem, around="x7")).values()) == near


def test_a_no_has_no_sequence():
    better, worse = short("a1b1c1d1"), short("a2b1c1d2")
    assert len(edges(pp.draw(pp.dominates(figure(1), better, worse)))) == 2
    with pytest.raises(pp.PrefError, match="no sequence"):
        pp.draw(pp.dominates(figure(1), worse, better))


def test_svg_without_graphviz_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert run("draw", INSTANCES / "trip.pref").stdout.startswith("digraph")
    done = run("draw", INSTANCES / "trip.pref", "-o", tmp_path / "trip.svg")
    assert (done.exit_code, "install Graphviz" in done.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == []
    assert pp.draw(figure(1))._repr_svg_() is None


def test_notebooks_show_names_as_text():
    problem = pp.loads('var "<b>": "<i>", x\nprefer "<b>": "<i>" > x\nrequire "<u>": "<b>" = x')
    reason = pp.why_not(problem, {"<b>": "<i>"})
    results = [pp.solve(problem), reason, pp.explain(problem), pp.Configurator(problem)]
    tree = pp.CPRNet(problem.preferences).to_tree()
    for thing in [problem, problem.preferences, tree, *results]:
        parser, tags, data = HTMLParser(), [], []
        parser.handle_starttag = lambda tag, _, tags=tags: tags.append(tag)
        parser.handle_data = data.append
        parser.feed(thing._repr_html_())
        assert set(tags) <= {"table", "tr", "th", "td", "pre"}
        assert "<b>" in "".join(data)


@graphviz
@pytest.mark.parametrize("name", NAMES[:6])
def test_a_front_has_each_optimum_in_its_place(write, name):
    rows = {name: (1, 30), "mid": (2, 20), "far": (4, 10), "beaten": (4, 30)}
    cells = ['"{}",{},{}'.format(x.replace('"', '""'), *row) for x, row in rows.items()]
    write("c.csv", "\n".join(["name,a,b", *cells]))
    model = write("m.pref", 'include "c.csv"\nprefer a: by lowest\nprefer b: by lowest')
    picture = pp.draw_front(pp.load(model), "a", "b")
    assert set(texts(picture)) & set(rows) == {name, "mid", "far"}
    circles = ElementTree.fromstring(picture.svg()).iter("{http://www.w3.org/2000/svg}ellipse")
    (x1, y1), (x2, y2), (x3, y3) = sorted((float(c.get("cx")), float(c.get("cy"))) for c in circles)
    assert (x3 - x2, y3 - y2) == pytest.approx((2 * (x2 - x1), y2 - y1), abs=0.5)
    assert y1 < y2
    assert run("draw", model, "--front", "a", "b").stdout == picture.dot
    assert " number" in run("draw", model, "--front", "a", "name").stderr
