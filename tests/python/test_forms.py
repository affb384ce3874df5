import pickle

import dikin
import numpy as np
import pytest
from classical_cases import EXAMPLES, mixed_lp, true_optimum
from dikin.forms import inverse_projective_transform, projective_transform
from numpy.testing import assert_allclose, assert_array_equal


def test_standard_form_adds_slacks_and_negates_a_maximisation():
    lp = EXAMPLES[4].standard_form().problem
    assert_array_equal(lp.A, [[1, 1, 1, 0], [4, 5, 0, 1]])
    assert_array_equal([lp.row_lower, lp.row_upper], [[1000, 4500]] * 2)
    assert_array_equal(lp.c, [-5, -6, 0, 0])
    assert not lp.maximize


def test_a_standard_problem_is_its_own_standard_form():
    form = EXAMPLES[3].standard_form()
    assert_array_equal(form.problem.A, EXAMPLES[3].A)
    assert_array_equal(form.T.toarray(), np.eye(4))


def test_canonical_form_has_the_textbook_data():
    form = EXAMPLES[2].canonical_form(optimum=3)
    assert_array_equal(form.B, [[1, 1, 1, -3]])
    assert_array_equal(form.a, [0, 0, 0, 1])
    assert_array_equal(form.problem.c, [1, 2, 3, -3])


def test_a_canonical_problem_keeps_its_variables():
    simplex = dikin.Problem.standard([0, 2, -1], [[1, 1, 1], [1, -2, 1]], [1, 0])
    form = simplex.canonical_form()
    assert_array_equal(form.B, [[1, -2, 1]])
    assert_array_equal(form.a, [1, 1, 1])
    assert_allclose(form.recover(dikin.solve(form.problem))[1], dikin.solve(simplex).duals, atol=1e-6)
    assert EXAMPLES[2].canonical_form(3).problem.canonical_form(0).problem.shape == (2, 4)


def test_dual_is_the_textbook_dual():
    dual = EXAMPLES[4].dual().problem
    assert_array_equal(dual.A, [[1, 4], [1, 5]])
    assert_array_equal([dual.c, dual.row_lower, dual.lower], [[1000, 4500], [5, 6], [0, 0]])
    assert not dual.maximize
    assert_array_equal(dual.dual().problem.row_upper, [1000, 4500])


@pytest.mark.parametrize("seed", range(8))
def test_each_form_has_the_optimum_and_maps_it_back(seed):
    problem, _ = mixed_lp(seed)
    best, sense = true_optimum(problem), -1 if problem.maximize else 1
    for form, value in (
        (problem.standard_form(), sense * best),
        (problem.canonical_form(), sense * best),
        (problem.canonical_form(best), 0),
        (problem.dual(), best),
    ):
        assert true_optimum(form.problem) == pytest.approx(value, abs=1e-7)
        x, duals = form.recover(dikin.solve(form.problem))
        assert max(dikin._core.residuals(problem._lp, x, duals)) < 1e-5


@pytest.mark.parametrize("seed", range(4))
def test_an_interior_point_goes_there_and_back(seed):
    problem, x = mixed_lp(seed)
    for form in (problem.standard_form(), pickle.loads(pickle.dumps(problem.canonical_form()))):
        v = form.from_original(x)
        assert (v > 0).all()
        assert_allclose(form.problem.A @ v, form.problem.row_lower, atol=1e-12)
        assert_allclose(form.to_original(v), x)


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0)])
def test_forms_of_empty_problems(shape):
    problem = dikin.Problem(np.ones(shape[1]), np.zeros(shape), row_lower=0, row_upper=0)
    assert problem.standard_form().problem.shape == shape
    assert problem.canonical_form().problem.shape == (shape[0] + 1, shape[1] + 1)
    assert problem.dual().problem.shape == shape[::-1]


def test_projective_transform_centres_a_point_and_is_undone():
    form = EXAMPLES[2].canonical_form(3)
    center, points = form.from_original([0.5, 1, 1.5]), np.array([[3, 0, 0, 1], [1, 1, 1, 1]])
    assert_allclose(projective_transform(center, center), 1 / 4)
    images = projective_transform(points, center)
    assert_allclose(images[0], [6 / 7, 0, 0, 1 / 7])
    assert_allclose(inverse_projective_transform(images, center, form.a), points)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: projective_transform([1, 1], [1, 0]), r"center\[1\] is 0"),
        (lambda: projective_transform([1, 1], [1, 1, 1]), "lengths must agree"),
        (lambda: inverse_projective_transform([1, 0], [1, 1], [0, 1]), "w has no image"),
        (lambda: EXAMPLES[2].canonical_form(np.nan), "optimum is nan"),
        (lambda: EXAMPLES[4].standard_form().to_original([1, 2]), "v has shape"),
        (lambda: EXAMPLES[5].dual().recover(dikin.solve(EXAMPLES[5])), "another problem"),
        (lambda: dikin.Problem([1], [[1]], lower=np.inf).dual(), r"lower\[0\] is inf"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
