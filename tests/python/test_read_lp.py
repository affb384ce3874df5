import io
import re

import dikin
import pytest
from file_samples import LP, SAMPLE, assert_same, dense, edited, inf, read_text

pytestmark = pytest.mark.filterwarnings("error")

SAME = {
    "as it is": LP,
    "lower case": LP.lower(),
    "short keywords": LP.replace("Maximize", "MAX").replace("Subject To", "s.t.").replace("Bounds", "BOUND"),
    "other keywords": LP.replace("Maximize", "Maximise").replace("Subject To", "such  that"),
    "one line": LP.replace("\n", " "),
    "a word on each line": LP.replace(" ", "\n").replace("Subject\nTo", "st"),
    "no blanks": LP.replace(" ", "").replace("SubjectTo", "st").replace("zfree", "z free"),
    "tabs": LP.replace(" ", "\t"),
    "comments": "\\* title *\\\n" + LP.replace("\n", " \\ End: x >= 1\n\n"),
    "no label on the objective": edited(LP, "gain:", ""),
    "a blank before the colon": LP.replace(":", " :"),
    "other relations": LP.replace("<=", "=<").replace(">=", ">").replace(" = ", " == "),
    "stars": edited(LP, "3 x", "3 * x"),
    "runs of signs": edited(LP, "+ 2 y", "- -2 y"),
    "fortran": edited(edited(LP, "1000", "1D+3"), "40", "4.0d1"),
    "a fortran constant": edited(LP, "+ 7", "+ 0.7D+1"),
    "a repeated variable": edited(edited(LP, "3 x", "x + 2 x"), "x + 4 z", "x + 5 z + y - z - y"),
    "a constant on the left": edited(LP, "x + 4 z >= 2", "1 + x + 4 z + 2 >= 5"),
    "the constant first": edited(LP, "3 x + 2.5 y + 7", "7 + 3 x + 2.5 y"),
    "reversed": edited(edited(LP, "x + 4 z >= 2", "2 <= x + 4 z"), "x <= 8", "8 >= x"),
    "an open range": edited(LP, "1000 x", "-inf <= 1000 x"),
    "infinite bounds": edited(LP, "z free", "-Infinity <= z <= +INF\n y <= 1e30"),
    "lazy rows": edited(LP, " mix:", "Lazy Constraints\n mix:"),
    "empty sections": edited(LP, "End", "bin\ngen\nsemi-continuous\nsos\nEnd"),
    "a long line": edited(LP, "x + 4 z", "x" + "+0z" * 300_000 + "+4z"),
    "a long objective": edited(LP, "3 x", "3x" + "+0x" * 300_000),
}


@pytest.mark.parametrize("variant", SAME)
def test_variants_give_the_same_problem(tmp_path, variant):
    assert_same(read_text(tmp_path, SAME[variant]), SAMPLE)


KEYWORDS = ["st", "end", "End", "bounds", "free", "min", "max", "bin", "general", "subject", "sos", "inf"]


@pytest.mark.parametrize("old", ["x", "z"])
@pytest.mark.parametrize(
    "name", [*KEYWORDS, "inflow", "e1", "d", "f[a-b,-1]", "f(1_'a')", "g_{a,_1}#2", "größe"]
)
def test_keywords_and_odd_words_as_names(tmp_path, name, old):
    problem = read_text(tmp_path, re.sub(rf"\b({old}|work)\b", name, LP))
    assert_same(problem, SAMPLE, names=False)
    assert (problem.row_names[1], problem.column_names["xyz".index(old)]) == (name, name)


@pytest.mark.parametrize("layout", ["Generals\n{}\ny\nEnd", "general\n {}\n y\nend", "gen\n {} y\nend"])
@pytest.mark.parametrize("name", ["bin", "end", "st"])
def test_a_keyword_in_a_list_of_integers(tmp_path, name, layout):
    text = re.sub(r"\bx\b", name, edited(LP, "End", layout.format(name)))
    assert_same(read_text(tmp_path, text, relax=True), SAMPLE, names=False)


@pytest.mark.parametrize(
    ("row", "entries", "lower", "upper"),
    [
        ("-5 <= x - y + 1 <= 5", [1, -1], -6, 4),
        ("5 >= 2 x >= -5", [2, 0], -5, 5),
        ("0 >= -1", [0, 0], -1, inf),
        ("r: <= 3", [0, 0], -inf, 3),
        ("x - x = 0", [0, 0], 0, 0),
        ("x + 1 >= -inf", [1, 0], -inf, inf),
        ("2e1x+.5y>=1e0", [20, 0.5], 1, inf),
        ("a-b.1: x >= 1", [1, 0], 1, inf),
    ],
)
def test_forms_of_a_row(tmp_path, row, entries, lower, upper):
    problem = read_text(tmp_path, f"min x + y\nst\n {row}\n - y <= 9\nend")
    assert dense(problem) == [entries, [0, -1]]
    assert (problem.row_lower[0], problem.row_upper[0]) == (lower, upper)


def test_d_before_a_term_is_a_variable(tmp_path):
    problem = read_text(tmp_path, "min 2d+3x\nend")
    assert (problem.column_names, problem.c.tolist()) == (("d", "x"), [2, 3])


@pytest.mark.parametrize("objective", ["", "obj:", "obj: 0"])
def test_an_empty_objective(tmp_path, objective):
    problem = read_text(tmp_path, f"Minimize\n {objective}\nst\n x >= 1\nEnd")
    assert (problem.column_names, problem.c.tolist()) == (("x",), [0])


def test_unnamed_and_twice_named_rows_get_distinct_names(tmp_path):
    with pytest.warns(UserWarning, match="line 5: an earlier row is also named 'r0'"):
        problem = read_text(tmp_path, "min x\nst\n x >= 1\n r0: x >= 2\n r0: x >= 3\nend")
    assert problem.row_names == ("r0_2", "r0", "r2")
    assert problem.row_lower.tolist() == [1, 2, 3]


def test_relaxed_bounds(tmp_path):
    text = edited(LP, "End", " 2 <= w <= 5\nBinary\n z\nGeneral\n y\nSemis\n w\nEnd")
    problem = read_text(tmp_path, text, relax=True)
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 0, 0, 0], [8, inf, 1, 5])


@pytest.mark.parametrize(
    ("old", "new", "message", "bounds"),
    [
        ("x <= 8", "x <= -8", "line 8: column 'x' has a negative upper bound", (-inf, -8)),
        ("x <= 8", "x <= 8\n x <= 9", "line 9: a second bound on 'x' replaces", (0, 9)),
        ("Subject", "\\* constant term = 3 *\\\nSubject", "line 3: the objective's constant", (0, 8)),
    ],
)
def test_warnings(tmp_path, old, new, message, bounds):
    with pytest.warns(UserWarning, match=message):
        problem = read_text(tmp_path, edited(LP, old, new))
    assert (problem.lower[0], problem.upper[0]) == bounds


FAULTS = [
    ("2.5 y", "2,5 y", 2, "decimal point"),
    ("2.5 y", "2,5y", 2, "decimal point"),
    ("<= 40", "<= 40,5", 4, "decimal point"),
    ("2.5 y", "5/2 y", 2, "expected a number"),
    ("2.5 y", "2.5.1 y", 2, "expected a number"),
    ("2.5 y", "1e999 y", 2, "infinite"),
    ("2.5 y", "1e308 y + 1e308 y", 2, "infinite"),
    ("2.5 y", "2.5\u00a0y", 2, "not ASCII"),
    ("- y", "\u2212y", 6, "not ASCII"),
    ("+ 7", "+ 7d1", 2, "exponent or a variable"),
    ("+ 7", "+ 7d+1 + d", 2, "exponent or a variable"),
    ("x + 4 z", "x 4 z", 5, "expected .* but found '4 z >= 2'"),
    ("x + 4 z", "2 (x + z)", 5, "parentheses"),
    ("x + 4 z", "2(x+z)", 5, "parentheses"),
    ("x + 4 z", "x + 4 z +", 5, "expected a variable"),
    (">= 2", ">= y", 5, "variables go on the left"),
    (">= 2", ">= 2 y", 5, "right side is one number"),
    (">= 2", ">= 2 + 1", 5, "right side is one number"),
    (">= 2", ">= nan", 5, "expected a number"),
    (">= 2", "<> 2", 5, "found '<> 2'"),
    (" >= 2", "", 6, "found 'mix:"),
    ("x + 4 z", "1 <= x + 4 z", 5, "twice"),
    ("Subject To\n", "", 3, "Subject To"),
    ("Bounds", "Bonds", 8, "found 'x <= 8'"),
    ("z free", "z fre", 9, "or free"),
    ("z free", "2 z <= 1", 9, "found 'z <= 1'"),
    ("End\n", "", 9, "cut off"),
    ("End\n", "End\n y <= 1\n", 11, "nothing after End"),
    ("End", "General\n y\nEnd", 11, "'y' is integer.*relax=True.*--relax"),
    ("+ 7", "+ x ^ 2", 2, "quadratic"),
    ("4 z", "4 z * x", 5, "quadratic"),
    ("4 z", "z^2", 5, "quadratic"),
    ("= 0", "= 0 -> x >= 1", 6, "indicator"),
    ("End", "SOS\n s: S1:: x:1 y:2\nEnd", 10, "SOS"),
    ("End", "General Constraints\n g: x = MAX ( y , z )\nEnd", 10, "general constraints"),
    ("Maximize", "Maximize multi-objectives", 1, "one objective"),
    (LP, "max: 3x + 2y;\nc1: x + y <= 4;\n", 2, "lp_solve"),
    (LP, "/* model */\nmax: 3x;\n", 1, "lp_solve"),
]


@pytest.mark.parametrize(("old", "new", "line", "cause"), FAULTS, ids=[ascii(fault[1]) for fault in FAULTS])
def test_a_fault_has_its_line_and_cause(tmp_path, old, new, line, cause):
    with pytest.raises(ValueError, match=f"model: line {line}: .*{cause}"):
        read_text(tmp_path, edited(LP, old, new))


@pytest.mark.parametrize(
    ("term", "name", "words"),
    [
        ("½x", "½x", "ASCII digits"),
        ("２x", "２x", "ASCII digits"),
        ("5%x", "%x", "percentage as a decimal"),
        ("y.", "y.", "leave out the '.' to mean 'y'"),
        ("\u0445", "\u0445", "another variable than 'x'"),
        ("y１", "y１", "another variable than 'y1'"),
    ],
)
def test_a_typing_mistake_that_makes_a_new_variable_gets_a_warning(term, name, words):
    with pytest.warns(UserWarning, match=f"line 4: '{name}' is read as .*{words}"):
        problem = dikin.read(io.StringIO(f"max x + y + y1\nst\n x + y + y1 <= 4\n x + {term} <= 3\nend"))
    assert problem.column_names == ("x", "y", "y1", name)


@pytest.mark.filterwarnings("error")
def test_names_in_another_alphabet_are_no_mistake():
    assert dikin.read(io.StringIO("max сыр + \u0445\nst\n сыр + \u0445 <= 4\nend")).shape == (1, 2)


@pytest.mark.parametrize("following", [" y <= 2\n", ""])
def test_a_blank_in_a_bound_is_blamed_on_its_own_line(following):
    with pytest.raises(ValueError, match=r"line 5: .*1000, not 1 000"):
        dikin.read(io.StringIO(f"max x\nst\n x + y <= 4\nbounds\n x <= 1 000\n{following}end"))
