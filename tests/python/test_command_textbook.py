"""`dikin solve --explain` and `--exact`."""

import csv
import json
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

FIRST = "max x + 2 y\nst\n x + y + z = 8\nend"
THIRDS = "max x + y\nst\n a: 3 x + y <= 1\n b: x + 7 y <= 1\nend"
SQUARE = "min x + [ x^2 ] / 2\nst\n x >= 1\nend"


def test_explain_works_through_affine_scaling_from_the_start(run):
    code, out, err = run("solve", "-", "--explain", "--x0", "2,2,4", "--step", "0.5", stdin=FIRST)
    assert (code, err) == (0, "")
    assert out.index("(2.5, 3.5, 2)") < out.index("Step 20\n") < out.index("\n\nstatus ")


def test_explain_in_fractions(run):
    options = ["--explain-steps", "2", "--exact", "--x0", "2,4/2,4", "--step", "1/2"]
    code, out, _ = run("solve", "-", *options, stdin=FIRST)
    assert (code, "(1365/656, 3227/656, 1)" in out, "Step 3" in out) == (0, True, False)
    assert "exact objective  16\n" in out


def test_explain_leaves_json_alone(run):
    options = ["--explain", "--exact", "--json", "--x0", "2,2,4", "--method", "karmarkar"]
    code, out, err = run("solve", "-", *options, stdin=FIRST)
    assert (code, json.loads(out)["exact_objective"], "projective map" in err) == (0, "16", True)


def test_exact_reaches_every_output(run):
    code, out, _ = run("solve", "-", "--exact", "--sensitivity", "-o", "a.csv", stdin=THIRDS)
    assert (code, "exact objective  2/5" in out, "shadow price" in out) == (0, True, True)
    lines = csv.DictReader(Path("a.csv").read_text(encoding="utf-8").splitlines())
    found = [(line["exact_value"], line["exact_dual"]) for line in lines]
    assert found == [("2/5", ""), ("3/10", "0"), ("1/10", "0"), ("", "3/10"), ("", "1/10")]
    data = json.loads(run("solve", "-", "--exact", "--json", stdin=THIRDS)[1])
    assert (data["columns"][0]["exact_value"], data["rows"][1]["exact_dual"]) == ("3/10", "1/10")


@pytest.mark.parametrize(
    ("text", "options", "code", "words"),
    [
        (FIRST, "--explain", 2, "needs a start"),
        (FIRST, "--explain --x0 2,2,4 --method self-dual", 2, "affine, karmarkar, barrier, simplex"),
        (FIRST, "--explain-steps -1 --x0 2,2,4", 2, "--explain-steps is -1"),
        (FIRST, "--explain --x0 1/0,2,4", 2, "--x0"),
        ("min " + " + ".join(f"x{j}" for j in range(61)) + "\nend", "--explain --x0 1", 2, "too large"),
        (SQUARE, "--exact", 2, "--exact is for linear programs"),
        (SQUARE, "--explain --x0 2", 2, "--explain is for linear programs"),
        ("max x\nend", "--exact", 3, "no exact optimum"),
        ("min x\nst\n 3 x = 1\n x = 0.3333333333333333\nend", "--exact", 3, "it is infeasible"),
    ],
    ids=range(9),
)
def test_what_cannot_be_done_is_said(run, text, options, code, words):
    found, _, err = run("solve", "-", *options.split(), stdin=text)
    assert (found, words in err) == (code, True)


def test_the_time_limit_covers_the_fractions(run, monkeypatch):
    monkeypatch.setattr("dikin._cli.textbook.time", SimpleNamespace(perf_counter=count(0, 1e4).__next__))
    code, out, err = run("solve", "-", "--exact", "--time-limit", "1000", stdin=THIRDS)
    assert (code, out.split()[:2], "--time-limit was reached" in err) == (4, ["status", "optimal"], True)


SWAPPED = "min -x2\nst\n -x1 + x2 <= 0\n x1 + x2 <= 1\nend"


def test_a_start_is_taken_by_name_and_echoed(run):
    code, out, err = run("solve", "-", "--method", "affine", "--x0", "x1=0.1, x2=1/20", stdin=SWAPPED)
    assert (code, "start          x2 = 1/20, x1 = 0.1\n" in out, err) == (0, True, "")
    code, _, err = run("solve", "-", "--method", "affine", "--x0", "0.05,0.1", stdin=SWAPPED)
    assert (code, "order of the columns, so x2 = 0.05, x1 = 0.1" in err) == (0, True)


@pytest.mark.parametrize(
    ("x0", "words"),
    [
        ("x1=1", "no value for x2"),
        ("x1=1,x3=2", "'x3', but the variables are x2, x1"),
        ("x1=1,x1=2", "repeats a name"),
        ("1,x2=2", "'1' has no name"),
        ("1,2,3", "3 values, but needs one for each of x2, x1"),
    ],
)
def test_a_start_that_does_not_fit(run, x0, words):
    code, _, err = run("solve", "-", "--x0", x0, stdin=SWAPPED)
    assert (code, words in err) == (2, True)


@pytest.mark.parametrize("explain", [[], ["--explain"]])
def test_a_sign_condition_among_the_rows_is_pointed_out(run, explain):
    text = SWAPPED.replace("end", " x1 >= 0\nend")
    _, out, err = run("solve", "-", "--x0", "x1=0.1,x2=0.05", *explain, stdin=text)
    assert "repeats a sign condition that is a bound already: r2 (x1 >= 0)" in (out if explain else err)


@pytest.mark.parametrize("text", [FIRST, THIRDS, SWAPPED, "min x1 + x2, 3 x1 + 7 x2 = 0.1, x1, x2 >= 0"])
def test_the_start_that_explain_suggests_is_accepted(run, text):
    code, _, err = run("solve", "-", "--explain", stdin=text)
    assert code == 2
    code, out, _ = run("solve", "-", "--explain", *err.split()[-2:], stdin=text)
    assert (code, "Step 1" in out) == (0, True)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (THIRDS, "--method simplex --exact", "[3]"),
        (THIRDS, "--rule bland", "first negative"),
        (FIRST, "--method barrier --x0 2,2,4", "Newton step"),
        (FIRST, "--step-rule short --exact --x0 2,2,4", "gamma / ||p||"),
        (FIRST, "--start two-phase --x0 1,1,1", "Step 1, Phase I"),
        ("min x1, x1 + x2 = 1, x1, x2 >= 0", "--method karmarkar --optimum 0", "(0.5, 0.5)"),
    ],
)
def test_explain_for_each_method(run, text, options, words):
    code, out, _ = run("solve", "-", "--explain", *options.split(), stdin=text)
    assert (code, words in out) == (0, True)
