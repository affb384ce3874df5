"""Small LPs and files of the kinds that have drawn wrong answers from solvers."""

import dikin
import numpy as np
import pytest
from dikin import Problem
from proofs import assert_proved


@pytest.fixture(params=[True, False], ids=["presolve", "as-given"])
def solved(request):
    def solve(problem, status="optimal"):
        result = dikin.solve(problem, presolve=request.param)
        assert_proved(problem, result, status)
        return result

    return solve


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "model.mps"
        path.write_text(text)
        return dikin.read(path)

    return read


def test_a_split_free_variable_can_be_the_ray(solved):
    result = solved(Problem.standard([3, -3, 1], [[2, -2, 4]], [-7]), "unbounded")
    assert result.certificate[1] > result.certificate[0]


def test_huge_right_hand_sides_with_dependent_rows_are_feasible(solved):
    A = np.array([[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1], [1, 1, 1, 1]])
    x = np.array([3e11 + 1, 0, 5, 7e11 + 3])
    result = solved(Problem.standard([-2, 0, 0, -3], A, A @ x))
    assert result.objective == pytest.approx(-2 * x[0] - 3 * x[3], rel=1e-8)


def test_a_balanced_transport_problem_has_one_row_too_many(solved):
    supply, demand = [4100, 9300, 2600], [5000, 3500, 1500, 6000]
    A = np.r_[np.kron(np.eye(3), np.ones(4)), np.kron(np.ones(3), np.eye(4))]
    distance = np.abs(np.subtract.outer([0, 1, 3], [0, 1, 2, 3]))
    # On a line, the cost is the sum of the net flows over its three links.
    result = solved(Problem.standard(distance.ravel(), A, supply + demand))
    assert result.objective == pytest.approx(900 + 4900 + 3400, rel=1e-8)


def test_tiny_coefficients_are_not_dropped(solved):
    problem = Problem([1, 0, 0], [[0.01, 2e-10, 5e-11]], row_lower=0.05, upper=[100, 1e8, 2e8])
    assert solved(problem).objective == pytest.approx(2, rel=1e-7)


@pytest.mark.parametrize("parts", [7, 10, 49])
def test_rounded_shares_still_make_a_whole(solved, parts):
    A, b = np.r_[np.eye(parts), np.ones((1, parts))], np.r_[np.full(parts, 1 / parts), 1]
    assert solved(Problem.standard(np.full(parts, 2), A, b)).objective == pytest.approx(2, rel=1e-8)


def test_twin_free_columns_are_not_a_ray(solved):
    result = solved(Problem([6, 6, -3], [[2, 2, -1]], row_lower=4, lower=-np.inf))
    assert result.objective == pytest.approx(12, rel=1e-8)
    assert np.abs(result.x).max() < 1e3


def test_sections_without_set_names(solved, read):
    problem = read("""\
NAME
ROWS
 N  PRICE
 G  NEED
COLUMNS
    OATS      PRICE     2              NEED      1
    RYE       PRICE     -1             NEED      1
RHS
              NEED      6
RANGES
              NEED      2
BOUNDS
 LO           OATS      3
ENDATA
""")
    assert solved(problem).x_by_name == pytest.approx({"OATS": 3, "RYE": 5})


@pytest.mark.filterwarnings("ignore:.*note")
def test_a_second_objective_row_does_not_shift_the_ranges(solved, read):
    problem = read("""\
NAME
ROWS
 N price
 N note
 L first
 E second
COLUMNS
 u price 1 first 1
 u note -9
 v price 1 second 1
RHS
 b first 20 second 11
RANGES
 r first 6 second -4
ENDATA
""")
    assert solved(problem).x_by_name == pytest.approx({"u": 14, "v": 7})


def test_names_that_are_section_keywords(solved, read):
    problem = read("""\
NAME
ROWS
 N OBJSENSE
 G RHS
COLUMNS
 ENDATA OBJSENSE 1 RHS 1
 ROWS OBJSENSE 3 RHS 2
RHS
 RANGES RHS 12
BOUNDS
 UP BOUNDS ENDATA 4
ENDATA
""")
    assert solved(problem).x_by_name == pytest.approx({"ENDATA": 4, "ROWS": 4})
