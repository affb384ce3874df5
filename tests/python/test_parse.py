"""Typed algebra, as text and as a file."""

import gzip
import io
import pickle
import random
import re
import warnings
from math import inf

import dikin
import numpy as np
import pytest
from classical_cases import EXAMPLES

pytestmark = pytest.mark.filterwarnings("error")

BOOK = dikin.Problem([3, 0.5], [[1, 0.25], [-1, 1]], row_upper=[8, 1], maximize=True, count_from=1)
SPELLINGS = [
    "max z = 3x1 + 1/2 x2\ns.t.\nx1 + x2/4 <= 8\n-x1 + x2 <= 1\nx1, x2 >= 0",
    "Maximize  Z = 3x₁ + ½x₂\nsubject to  x₁ + 0.25x₂ ≤ 8,\n  −x₁ + x₂ ≤ 1,\nand x₁ ≥ 0, x₂ ≥ 0.\nend",
    "MAX: 0.5*x2 + 3*x1, such that 8 >= x1 + .25 x2; x2 - 1 =< x1; 0 <= x1, x2",
    "# a title\r\nmaximise f(x1, x2) = 3 x1\r\n + x2/2\r\n"
    "(4x1 + x2)/4 <= 8  (timber)\r\nx2 <= x1 + 1 (2)\r\nx >= 0\r\n",
    "z = 3·𝑥₁ + 5e-1×x2 → max\nx1 +\n x2/4\n <= ８\n- x1 + x2 ⩽ 1\nxj ≥ 0, j = 1, 2",
    "\ufeffmax\u00a0profit: 3x1 + x2/2 over x1 + x2/4 ≤ 2^3 and -(x1 – x2) ≤ 1 "
    "where x1 and x2 are non-negative",
    "max 3x1 + x2/2 st x1 + x2/4 <= 8, 2x2 - x1 <= x2 + 1, x1, ..., x2 >= 0 (non-negativity)",
    "max 3x1 + x2/2\ns. t.: x1 + x2/4 <= 8\nx2 - x1 <= 1\nAll variables are nonnegative.",
    "max 3x1 + x2/2\nx1 + x2/4 <= 8\nx2 - x1 <= 1\nxj >= 0 for all j",
    "max 3x1 + x2/2\nx1 + x2/4 <= 8\nx2 - x1 <= 1\nxj >= 0 (j = 1, ..., 2)",
]


def assert_same(found, expected):
    for name in ("c", "lower", "upper", "row_lower", "row_upper", "offset", "maximize"):
        assert np.array_equal(getattr(found, name), getattr(expected, name)), name
    assert np.array_equal(found._sparse().toarray(), expected._sparse().toarray())
    assert (found.Q is None) == (expected.Q is None)
    assert found.Q is None or np.array_equal(found.Q, expected.Q)
    assert (found._row_labels(), found._column_labels()) == (
        expected._row_labels(),
        expected._column_labels(),
    )


@pytest.mark.parametrize("text", SPELLINGS, ids=range(len(SPELLINGS)))
def test_every_spelling_is_one_problem(text):
    assert_same(dikin.parse(text), BOOK)
    assert_same(dikin.read(io.StringIO(text)), BOOK)
    assert_same(dikin.read(io.BytesIO(gzip.compress(text.lstrip("\ufeff").encode("utf-16")))), BOOK)


def test_columns_are_in_natural_order():
    assert dikin.parse("min x10 + y + x2 + x1, x, y >= 0").column_names == ("x1", "x2", "x10", "y")
    assert dikin.parse("min a + b, a, b >= 0, variables b, a").column_names == ("b", "a")


@pytest.mark.parametrize(
    ("condition", "rows", "lower", "upper"),
    [
        ("x >= 0", 1, 0, inf),
        ("x <= 0", 1, -inf, 0),
        ("x free", 1, -inf, inf),
        ("x is unrestricted in sign", 1, -inf, inf),
        ("x ∈ ℝ", 1, -inf, inf),
        ("x free, all variables >= 0", 1, -inf, inf),
        ("x >= -5", 1, -5, inf),
        ("x <= -5", 1, -inf, -5),
        ("1 <= x <= 4", 1, 1, 4),
        ("-∞ <= x <= 4", 1, -inf, 4),
        ("x >= 0, x <= 4", 2, 0, inf),
        ("x >= 2", 2, 0, inf),
        ("x free, x <= 4", 2, -inf, inf),
        ("x >= 0, sign: x >= 0", 2, 0, inf),
        ("x >= 0\nbounds\nx <= 4", 1, 0, 4),
    ],
)
def test_what_is_a_bound_and_what_is_a_row(condition, rows, lower, upper):
    problem = dikin.parse(f"min x + y s.t. x + y >= 1\ny >= 0\n{condition}")
    assert (problem.shape[0], problem.lower[0], problem.upper[0]) == (rows, lower, upper)


def test_what_is_assumed_is_said():
    with pytest.warns(UserWarning, match="x, z have no sign condition, so >= 0 is assumed.*'x free'"):
        assert dikin.parse("min x + y + z, y free").lower.tolist() == [0, -inf, 0]
    with pytest.warns(UserWarning, match="column 10: 'X1' and 'x1' are read as different"):
        dikin.parse("min x1 + X1, x1, X1 >= 0")


def test_chains_ranges_and_products():
    problem = dikin.parse("min (x - 1)^2 + x y + y², order: x <= y <= 2x + 3, 5 >= x + y + 1 >= 2, x, y free")
    assert (problem.Q.tolist(), problem.c.tolist(), problem.offset) == ([[2, 1], [1, 2]], [-2, 0], 1)
    assert (problem.A.tolist(), problem.row_names) == (
        [[1, -1], [-2, 1], [1, 1]],
        ("order_1", "order_2", "r3"),
    )
    assert (problem.row_lower.tolist(), problem.row_upper.tolist()) == ([-inf, -inf, 1], [0, 3, 4])


@pytest.mark.parametrize(
    ("line", "column", "advice"),
    [
        ("x + y < 4", 7, "write <= or >="),
        ("x + y", 6, "right-hand side"),
        ("x + <= 4", 5, "a number or a variable"),
        ("x + y <= 1,5", 11, "decimal point"),
        ("x + y <= 1 000", 12, "without blanks"),
        ("x + y <= 1.000.000", 15, "without blanks"),
        ("x + y <= 40 hours", 13, "leave out a unit"),
        ("x + y <= 4 (x)", 12, "remark or a factor"),
        ("2x 3y <= 4", 4, "put + or -"),
        ("x y <= 4", 3, "must be linear"),
        ("1/x <= 4", 2, "dividing by a variable"),
        ("x/0 <= 4", 2, "divides by zero"),
        ("x/2y <= 4", 4, "part of the divisor"),
        ("5%x <= 4", 2, "percentage"),
        ("2(x + y <= 4", 9, "a ) for the ( in column 2"),
        ("x(1) <= 4", 2, "write an index as x1"),
        ("(2) x + y <= 4", 1, "coefficient or a label"),
        ("2. x + y <= 4", 1, "coefficient or a label"),
        ("\u0445 + y <= 4", 1, "another alphabet"),
        ("x1x2 + x1 + x2 <= 4", 1, "x1 + x2"),
        ("2e1 + e1 <= 4", 1, "put a blank after 2"),
        ("1 <= x + y >= 2", 1, "same relation"),
        ("x + z <= 4", 5, "objective's name"),
        ("x, y integer", 6, "continuous problems only"),
        ("x free, x >= 0", 9, "also free"),
        ("a: x <= 1, a: y <= 1", 12, "also labelled"),
        ("x + free <= 1", 5, "in quotes"),
        ('x + "a' + '\\"' * 10**5, 5, "close the name"),
        ("x \x1b[31m<= 1", 3, "colour code"),
        ("min y", 1, "one objective"),
        ("3 <= 4", 1, "no variable"),
        ("1e999 x <= 4", 1, "other units"),
        ("9^9^9 x <= 4", 4, "expected <="),
        ("x <= sqrt(-1)", 6, "no real, finite value"),
        ("x1 + ... + x5 <= 1", 6, "write out every term"),
        ("end x", 5, "nothing after 'end'"),
        ("(" * 51 + "x" + ")" * 51 + " <= 1", 52, "over 50 deep"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_gets_its_line_its_column_and_advice(line, column, advice):
    with pytest.raises(ValueError, match=f"^line 3, column {column}: .*{re.escape(advice)}"):
        dikin.parse(f"max z = x + y\ns.t.\n{line}\nx, y >= 0")


def test_the_limits():
    with pytest.raises(ValueError, match="limit is 1,000,000"):
        dikin.parse("min x" + " " * 10**6)
    with pytest.raises(ValueError, match="over 1,000,000 bytes is not read as typed"):
        dikin.read(io.StringIO("min z = x" + " " * 10**6))
    with pytest.raises(ValueError, match="which is the limit"):
        dikin.parse(f"min ({' + '.join(f'x{j}' for j in range(2000))})^2")
    with pytest.raises(ValueError, match="line 1, column 1: expected max or min"):
        dikin.parse("")
    with pytest.raises(TypeError, match="must be a string"):
        dikin.parse(b"min x")


NAMES = [
    "x",
    "x1",
    "x2",
    "x10",
    "x1x2",
    "X1",
    "x_1",
    "xj",
    "\u0445",
    "e",
    "e1",
    "E",
    "z",
    "free",
    "End",
    "st",
    "π",
    "Σx",
    "x₁",
    "",
]
NAMES += [
    "a b",
    'say "a"',
    "\\",
    "\x1b[2J\n",
    "#1",
    "1",
    "x'",
    "f[a,b]",
    "x⁺",
    "é",
    "e\u0301",
    "\ud800",
    "each",
    "linspace",
    "the",
    "R",
    "s",
]


def random_problem(rng):
    def number():
        whole = rng.randint(-9, 9)
        return rng.choice(
            [0, 0, 1, -1, whole, whole / 3, rng.gauss(0, 1), whole * 10.0 ** rng.randint(-300, 18)]
        )

    def sides(count):
        pairs = [
            (rng.choice([-inf, 0, number(), number(), inf]), rng.choice([inf, inf, 0, number(), -inf]))
            for _ in range(count)
        ]
        return np.reshape([rng.choice([pair, pair, (pair[0], pair[0])]) for pair in pairs], (-1, 2)).T

    m, n = rng.randint(0, 4), rng.choice([0, 1, 2, 3, 4, 15])
    Q = np.reshape([number() for _ in range(n * n)], (n, n))
    (row_lower, row_upper), (lower, upper) = sides(m), sides(n)
    return dikin.Problem(
        [number() for _ in range(n)],
        np.reshape([number() for _ in range(m * n)], (m, n)),
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        offset=number(),
        maximize=rng.random() < 0.5,
        row_names=rng.choice([None, rng.sample(NAMES, m)]),
        column_names=rng.choice([None, rng.sample(NAMES, n), sorted(rng.sample(NAMES, n))]),
        Q=Q + Q.T if rng.random() < 0.2 else None,
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_printed_problem_reads_back(seed):
    rng = random.Random(seed)
    for problem in [EXAMPLES[seed + 2], *(random_problem(rng) for _ in range(100))]:
        assert_same(dikin.parse(str(problem)), problem)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_text_gives_a_problem_or_a_located_error(seed):
    rng = random.Random(seed)
    samples = [
        *SPELLINGS,
        "min Σx, xj + t·cos t <= 1 for t in linspace(0, π, 3)\nc: -inf <= x1 <= 4\nvariables x1, xj",
    ]
    pieces = [piece for text in samples for piece in re.findall(r"\w+|.", text, re.S)] + list('"\\\0²…∀')
    outcomes = set()
    for _ in range(500):
        parts = re.findall(r"\w+|.", rng.choice(samples), re.S)
        for _ in range(rng.randint(1, 3)):
            k = rng.randrange(len(parts) + 1)
            parts[k : k + rng.choice([0, 1, 1, 5, 99])] = rng.choices(pieces, k=rng.randint(0, 2))
        with warnings.catch_warnings(action="ignore"):
            try:
                problem = dikin.parse("".join(parts))
            except ValueError as error:
                outcomes.add(re.sub(r"^line \d+, column \d+: .*", "located", str(error)))
                continue
        assert_same(dikin.parse(str(problem)), problem)
        outcomes.add("read")
    assert outcomes == {"read", "located"}


def test_typed_fractions_survive_a_pickle_and_a_change():
    problem = pickle.loads(pickle.dumps(dikin.parse("max x/3, 0 <= x <= 1"))).replace(upper=2)
    assert str(dikin.exact(dikin.solve(problem)).objective) == "2/3"


def test_an_lp_file_keeps_its_meaning():
    text = "min -x2\nst\n x1 + x2 <= 1\n x1 >= 0\n x2 >= 0\nend"
    as_lp, as_algebra = dikin.read(io.StringIO(text)), dikin.parse(text)
    assert (as_lp.shape, as_lp.column_names) == ((3, 2), ("x2", "x1"))
    assert (as_algebra.shape, as_algebra.column_names) == ((1, 2), ("x1", "x2"))
    assert_same(
        dikin.read(io.StringIO(text.removesuffix("end")), maximize=True), as_algebra.replace(maximize=True)
    )


def test_an_error_comes_from_the_reader_that_fits_the_file():
    with pytest.raises(ValueError, match="line 1, column 12: the number '3'"):
        dikin.read(io.StringIO("max z = 2x 3y\nst\nx <= 1\nbounds\ny <= 1\nend"))
    with pytest.raises(ValueError, match=r"line 3: .*write <="):
        dikin.read(io.StringIO("max x\nst\nx ≤ 1\nbounds\ny <= 1\nend"))


def test_a_cut_off_lp_file_is_never_read_in_silence(tmp_path):
    EXAMPLES[4].write(tmp_path / "whole.lp")
    by_hand = "Maximize\n obj: x + y\nSubject To\n c1: x + 2 y <= 40\nBounds\n x <= 3\nEnd"
    for text in ((tmp_path / "whole.lp").read_text().strip(), by_hand):
        for size in range(text.index(":"), len(text)):
            with pytest.raises((ValueError, UserWarning)):
                dikin.read(io.StringIO(text[:size]))


def test_the_command_takes_a_typed_file(run):
    warnings.simplefilter("default")
    code, out, err = run("solve", "-", "--exact", stdin="max z = x₁ + 2x₂\ns.t. x₁ + x₂ ≤ 8")
    assert (code, "exact objective  16" in out, "x1, x2 have no sign condition" in err) == (0, True, True)
    code, _, err = run("solve", "-", stdin="max z = x1 + 2x2\ns.t. x1 + x2 < 8\nend")
    assert (code, "standard input: line 2, column 14: " in err) == (2, True)
