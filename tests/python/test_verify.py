"""`verify` accepts the proofs that solves give, and no forgery."""

from dataclasses import replace

import dikin
import numpy as np
import pytest
from classical_cases import EXAMPLES
from dikin import Problem, Status
from random_lps import random_case

INF, NAN = np.inf, np.nan
WORKSHOP = EXAMPLES[4]
CONFLICT = Problem([1, 1], [[1, 1], [1, 2]], row_lower=[3, -INF], row_upper=[INF, 2])
STRIP = Problem([1, -2], [[1, -1]], row_lower=1, row_upper=2)


def claim(problem, status, **vectors):
    """A result with these vectors, whose own figures say that all is well."""
    m, n = problem.shape
    fields = {"x": np.zeros(n), "duals": np.zeros(m), "certificate": None, "status": Status(status)}
    fields |= {name: np.array(value, float) for name, value in vectors.items()}
    fields.setdefault("objective", np.nan_to_num(fields["x"], posinf=0) @ problem.c)
    return replace(dikin.solve(WORKSHOP), problem=problem, residuals=dikin.Residuals(0, 0, 0), **fields)


def test_every_verdict_of_a_solve_is_proved():
    for seed in range(200):
        problem = random_case(seed).problem
        result = dikin.solve(problem)
        assert bool(dikin.verify(problem, result)) == (result.status != "stalled"), seed


@pytest.mark.parametrize(
    ("problem", "status", "vectors"),
    [
        (WORKSHOP, "optimal", {"x": [500, 500], "duals": [1, 1]}),
        (CONFLICT, "infeasible", {"certificate": [1, -1]}),
        (STRIP, "unbounded", {"x": [1, 0], "certificate": [1, 1]}),
        (Problem([1], [], lower=2, upper=1), "infeasible", {}),
    ],
)
def test_a_proof_from_elsewhere_is_accepted(problem, status, vectors):
    verification = dikin.verify(problem, claim(problem, status, **vectors))
    assert verification
    assert repr(verification).startswith("<proved to 1e-08")


FORGED_OPTIMA = {
    "a violated row": (WORKSHOP, {"x": [494, 505], "duals": [1, 1]}),
    "a violated bound": (Problem([0], []), {"x": [-1e-6]}),
    "a worse vertex": (WORKSHOP, {"x": [0, 900], "duals": [0, 1.2]}),
    "a gap": (WORKSHOP, {"x": [499.99, 500], "duals": [1, 1]}),
    "duals of the wrong sign": (WORKSHOP, {"x": [500, 500], "duals": [-1, -1]}),
    "no duals": (WORKSHOP, {"x": [500, 500]}),
    "another objective": (WORKSHOP, {"x": [500, 500], "duals": [1, 1], "objective": 5501}),
    "NaN as the objective": (WORKSHOP, {"x": [500, 500], "duals": [1, 1], "objective": NAN}),
    "NaN in x": (WORKSHOP, {"x": [NAN, 500], "duals": [1, 1]}),
    "NaN in the duals": (WORKSHOP, {"x": [500, 500], "duals": [1, NAN]}),
    "a diverging point": (Problem.standard([0, 0], [[1, -1], [1, -1]], [0, 1]), {"x": [1e17, 1e17]}),
    "a point far along a ray": (STRIP, {"x": [1e12 + 1, 1e12], "duals": [1]}),
    "a huge cost beside a ray": (Problem([1e15, -1], []), {"x": [0, 0]}),
    "a huge bound beside a violation": (Problem([0], [[1]], row_lower=1, row_upper=1e19), {"x": [0.5]}),
    "tiny costs": (Problem([-1e-12], [], upper=1), {"x": [0]}),
    "crossed bounds": (Problem([0], [], lower=1e-12, upper=0), {"x": [0]}),
}

FORGED_FARKAS = {
    "zero": (CONFLICT, [0, 0]),
    "the wrong sign": (CONFLICT, [-1, 1]),
    "half a proof": (CONFLICT, [1, 0]),
    "NaN": (CONFLICT, [1, NAN]),
    "infinity": (CONFLICT, [INF, -1]),
    "a huge right-hand side": (Problem([1], [[1]], row_lower=1e15), [1e-15]),
    "a tiny coefficient": (Problem([1, 1], [[-1, 1e-12]], row_lower=1), [1]),
    "rounded data": (Problem.standard([0, 0], [[1, 0], [0, 1], [1, 1]], [0.1, 0.2, 0.3]), [1, 1, -1]),
}

FORGED_RAYS = {
    "zero": (STRIP, [1, 0], [0, 0]),
    "the wrong way": (STRIP, [1, 0], [-1, -1]),
    "through a row": (STRIP, [1, 0], [1, 1.0001]),
    "from an infeasible point": (STRIP, [0, 0], [1, 1]),
    "NaN": (STRIP, [1, 0], [1, NAN]),
    "no gain": (Problem([1, -1], [[1, -1]], row_lower=0), [0, 0], [1, 1]),
    "a huge cost": (Problem([-1e15], [[1]], row_upper=1), [0], [1e-15]),
    "a huge bound": (Problem([-1], [], upper=1e19), [0], [1]),
    "a tiny coefficient": (Problem([-1, 0], [[1e-12, 1]], row_upper=1), [0, 0], [1, 0]),
    "from a diverging point": (Problem.standard([-1, 0], [[1, -1], [1, -1]], [0, 1]), [1e17, 1e17], [1, 1]),
}


@pytest.mark.parametrize("name", FORGED_OPTIMA)
def test_a_forged_optimum_is_rejected(name):
    problem, vectors = FORGED_OPTIMA[name]
    assert not dikin.verify(problem, claim(problem, "optimal", **vectors))


@pytest.mark.parametrize("name", FORGED_FARKAS)
def test_a_forged_farkas_vector_is_rejected(name):
    problem, y = FORGED_FARKAS[name]
    assert not dikin.verify(problem, claim(problem, "infeasible", certificate=y))


@pytest.mark.parametrize("name", FORGED_RAYS)
def test_a_forged_ray_is_rejected(name):
    problem, x, ray = FORGED_RAYS[name]
    assert not dikin.verify(problem, claim(problem, "unbounded", x=x, certificate=ray))


@pytest.mark.parametrize("status", [status for status in Status if status != "optimal"])
def test_an_optimal_point_proves_no_other_status(status):
    assert not dikin.verify(WORKSHOP, claim(WORKSHOP, status, x=[500, 500], duals=[1, 1]))


def test_the_problem_given_is_the_one_that_counts():
    other = Problem(WORKSHOP.c, WORKSHOP.A, row_upper=[1000, 4600], maximize=True)
    assert not dikin.verify(other, dikin.solve(WORKSHOP))


def test_tol_is_the_solves_unless_given():
    result = replace(claim(WORKSHOP, "optimal", x=[499.99, 500], duals=[1, 1]), tol=1e-3)
    assert dikin.verify(WORKSHOP, result)
    strict = dikin.verify(WORKSHOP, result, tol=1e-6)
    assert not strict
    assert strict.errors["gap"] == pytest.approx(0.05 / 5500, rel=0.01)


def test_bad_arguments_are_named():
    result = dikin.solve(WORKSHOP)
    with pytest.raises(TypeError, match="a Result and a Problem"):
        dikin.verify(result, WORKSHOP)
    with pytest.raises(ValueError, match=r"result\.x has shape \(2,\)"):
        dikin.verify(EXAMPLES[1], result)
    with pytest.raises(ValueError, match="tol is 0"):
        dikin.verify(WORKSHOP, result, tol=0)
