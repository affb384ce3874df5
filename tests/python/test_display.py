"""Problems as algebra, and histories and results as tables."""

import dataclasses
import pickle
import re
from html.parser import HTMLParser
from math import inf

import dikin
import numpy as np
import pytest
from classical_cases import EXAMPLES

NAMES = ["<script>x</script>", r"$\href{a}{b}$", "a_b & 5% #1", "\x1b[2J∫"]
AWKWARD = dikin.Problem([-1] * 4, np.eye(4), row_upper=2, row_names=NAMES, column_names=NAMES)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_a_small_problem_prints_as_algebra():
    problem = dikin.Problem(
        [5, -1, 0, 0.25],
        [[1, 1, 0, 0], [-4, 15, 1, 0], [0, 0, -1, 1e-7], [0, 0, 0, 0]],
        row_lower=[-inf, 2, 3, -inf],
        row_upper=[1000, 9, 3, inf],
        lower=[0, 0, -inf, -1],
        upper=[inf, inf, inf, 1],
        maximize=True,
    )
    assert str(problem).splitlines() == [
        "maximise              5 x0 -    x1      +  0.25 x3",
        "subject to  r0:         x0 +    x1                 <= 1000",
        "            r1: 2 <= -4 x0 + 15 x1 + x2            <= 9",
        "            r2:                     -x2 + 1e-07 x3 = 3",
        "            r3:          0                         free",
        "            x0, x1 >= 0",
        "            x2 free",
        "            -1 <= x3 <= 1",
    ]
    assert "10^{-7} x_{3}" in problem._repr_latex_()


def test_long_sums_run_on_and_large_problems_are_summed_up():
    text = str(dikin.Problem(np.arange(40), np.ones((1, 40)), row_upper=1, offset=-3))
    assert max(map(len, text.splitlines())) <= 110
    assert (len(re.findall(r"x\d+", text)), text.count("+ 39 x39 - 3")) == (39 + 40 + 40, 1)
    for large in (dikin.Problem(np.ones(61), []), dikin.Problem(np.ones(30), np.ones((30, 30)))):
        assert (str(large), large._repr_latex_()) == (repr(large), None)


def test_a_history_is_a_list_that_prints_as_a_table():
    result = dikin.solve(EXAMPLES[1], "affine", x0=[2, 2, 4], step=0.5, history=True)
    history = pickle.loads(pickle.dumps(result)).history
    assert isinstance(history, list)
    assert str(history[:2]).splitlines() == [
        "iteration   x0   x1  x2  objective    gap  length",
        "        0    2    2   4          6      2       0",
        "        1  2.5  3.5   2        9.5  1.433    0.25",
    ]
    assert "<th><i>x</i><sub>0</sub></th>" in history._repr_html_()
    assert str(history[:0]).startswith("iteration")


def test_a_long_or_wide_history_is_abridged():
    problem = dikin.Problem.standard(np.arange(9), np.ones((1, 9)), [9])
    history = dikin.solve(problem, "karmarkar", x0=np.ones(9), step=0.3, history=True).history
    lines = [line.split() for line in str(history).splitlines()]
    assert lines[0][6:] == ["x5", "...", "objective", "gap", "length", "potential"]
    assert (len(lines), lines[-1][0]) == (32, str(len(history) - 1))


@pytest.mark.parametrize(
    ("problem", "present", "absent"),
    [
        (EXAMPLES[4], {"objective", "5500", "value", "dual", "basis"}, {"certificate"}),
        (EXAMPLES[4].replace(lower=999), {"row", "certificate"}, {"objective", "value"}),
        (EXAMPLES[4].replace(row_upper=inf), {"value", "certificate"}, {"dual"}),
        (EXAMPLES[4].replace(lower=2, upper=1), {"status"}, {"value", "row"}),
        (dikin.Problem(np.ones(500), []), {"... and 480 more"}, {"row"}),
    ],
)
def test_a_result_shows_what_its_status_gives_meaning(problem, present, absent):
    texts = set(Page(dikin.solve(problem, vertex=True)._repr_html_()).texts)
    assert (present - texts, absent & texts) == (set(), set())


def test_names_stay_text_in_html_and_in_a_terminal():
    result = dikin.solve(AWKWARD, "affine", x0=[1] * 4, history=True)
    crossed = dikin.solve(AWKWARD.replace(lower=2, upper=1))
    for shown in (result, result.history, dikin.exact(result), crossed):
        page = Page(html := shown._repr_html_())
        assert page.tags <= {"div", "table", "thead", "tbody", "tr", "th", "td"}
        assert all(name in "".join(page.texts) for name in NAMES[:3])
        assert html.startswith('<div class="tex2jax_ignore mathjax_ignore">')
    for shown in (AWKWARD, result.history, dikin.exact(result), dikin.explain(result, 1)):
        assert r"\x1b[2J" in str(shown)


def test_names_stay_text_in_latex():
    steps = dikin.explain(dikin.solve(AWKWARD, "affine", x0=[1] * 4, history=True), 1)
    for latex in (AWKWARD._repr_latex_(), steps._repr_latex_()):
        assert r"{\lt}\text{script}{\gt}" in latex
        assert r"\$\backslash \text{href}\{\text{a}\}\{\text{b}\}\$" in latex
        assert r"\text{a}\_\text{b}\text{ }\&\text{ }\text{5}\%\text{ }\#\text{1}" in latex
        assert r"\backslash \text{x1b[2J}{∫}" in latex
        bare = re.sub(r"\\.", "", latex.replace("$$", ""))
        assert (set(bare) & set("$<>%#"), bare.count("{")) == (set(), bare.count("}"))


def test_the_quadratic_term_is_written_out():
    problem = dikin.Problem([1, 0], [], Q=[[2, -1], [-1, 5]], offset=2)
    assert str(problem).startswith("minimise  x0 + x0^2 - x0 x1 + 2.5 x1^2 + 2\n")
    assert "2.5 x_{1}^2" in problem._repr_latex_()


@pytest.mark.parametrize("name", ["exact", "explain"])
def test_steps_and_fractions_refuse_a_quadratic_term(name):
    result = dataclasses.replace(dikin.solve(EXAMPLES[2]), problem=EXAMPLES[2].replace(Q=np.eye(3)))
    with pytest.raises(ValueError, match=f"^{name} is for linear programs only.*Q"):
        getattr(dikin, name)(result)


def test_latex_for_a_document():
    result = dikin.solve(EXAMPLES[1], "affine", x0=[2, 2, 4], step=0.5, history=True)
    steps = dikin.explain(result, 2, exact=True)
    for shown in (EXAMPLES[1], result.history, steps, dikin.exact(result)):
        latex, from_one = shown.to_latex(), shown.to_latex(count_from=1)
        assert (latex[:2], latex[-2:], latex.count("{"), "$" in latex) == (
            r"\[",
            r"\]",
            latex.count("}"),
            False,
        )
        assert ("x_{0}" in latex, "x_{3}" in latex, "x_{0}" in from_one, "x_{3}" in from_one) == (
            True,
            False,
            False,
            True,
        )
    assert r"\frac{1365}{656}" in steps[1].to_latex()
    assert r"\lt" not in AWKWARD.to_latex()
    with pytest.raises(ValueError, match="count_from is 2"):
        steps.to_latex(count_from=2)
    with pytest.raises(ValueError, match="too large"):
        dikin.Problem(np.ones(61), []).to_latex()


def test_a_problem_can_count_from_one_or_take_names():
    problem = dikin.Problem.standard([1, 2], [[1, 1]], [8], count_from=1)
    assert (problem.row_names, problem.column_names) == (("r1",), ("x1", "x2"))
    assert EXAMPLES[4].replace(count_from=1).column_names == ("x1", "x2")
    named = dikin.Problem.standard([1, 2], [[1, 1]], [8], row_names=["all"], column_names=["b", "a"])
    assert (named.row_names, named.column_names) == (("all",), ("b", "a"))
