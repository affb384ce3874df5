import dikin
import numpy as np
import pytest
import scipy.sparse as sp
from classical_cases import CLASSICAL, EXAMPLES, HARD, OPTIMA, mixed_lp, true_optimum
from numpy.testing import assert_allclose

RUNS = [
    *({"method": method} for method in CLASSICAL),
    {"method": "ellipsoid"},
    {"method": "affine", "start": "two-phase"},
]
each_run = pytest.mark.parametrize("run", RUNS, ids=lambda run: "-".join(run.values()))


def path(problem, method, **options):
    result = dikin.solve(problem, method=method, history=True, **options)
    assert result.status == "optimal"
    return np.array([iterate.x for iterate in result.history]), result


@pytest.mark.parametrize(
    ("number", "step", "iterates"),
    [
        (1, 0.5, [(2, 2, 4), (2.5, 3.5, 2), (1365 / 656, 3227 / 656, 1)]),
        (2, 0.5, [(1, 1, 1), (1.5, 1, 0.5), (93 / 44, 7 / 11, 1 / 4)]),
        (
            3,
            0.9,
            [
                (0.1, 0.05, 0.05, 0.85),
                (0.27454545, 0.26954545, 0.005, 0.45590909),
                (0.47964586, 0.47476323, 0.00488262, 0.04559091),
            ],
        ),
    ],
)
def test_affine_iterates_are_the_worked_examples(number, step, iterates):
    points, result = path(EXAMPLES[number], "affine", x0=iterates[0], step=step)
    assert_allclose(points[:3], iterates, atol=5e-9, rtol=0)
    assert_allclose(result.x, OPTIMA[number], atol=1e-6)


def test_affine_gaps_of_example_3():
    _, result = path(EXAMPLES[3], "affine", x0=(0.1, 0.05, 0.05, 0.85), step=0.9)
    assert_allclose([it.gap for it in result.history[:3]], [0.04487179, 0.06161156, 0.02296484], atol=5e-9)


@pytest.mark.parametrize("step", [0.5, 0.9])
def test_example_5_from_its_start(step):
    _, result = path(EXAMPLES[5], "affine", x0=(0.1, 0.1), step=step)
    assert_allclose(result.x, OPTIMA[5], atol=1e-6)
    assert np.flatnonzero(result.duals > 1e-4).tolist() == [14, 15]


@pytest.mark.parametrize("run", [*RUNS, {"method": "primal-dual"}], ids=lambda run: "-".join(run.values()))
@pytest.mark.parametrize("number", EXAMPLES)
def test_every_method_finds_every_optimum_from_its_own_start(run, number):
    result = dikin.solve(EXAMPLES[number], presolve=False, **run)
    assert result.status == "optimal"
    assert_allclose(result.x, OPTIMA[number], rtol=1e-6, atol=1e-6)


def karmarkar_by_the_formulas(B, a, c, v, steps):
    n, points = len(v), [v]
    for _ in range(steps):
        mu = np.linalg.solve(B * v**2 @ B.T, B * v**2 @ c)
        d = (np.eye(n) - 1 / n) @ (v * (B.T @ mu - c))
        w = 1 / n + d / (3 * np.sqrt(n * (n - 1)) * np.linalg.norm(d))
        v = v * w / (a @ (v * w))
        points.append(v)
    return np.array(points)


@pytest.mark.parametrize(("number", "x0"), [(1, (2, 2, 4)), (2, (1, 1, 1)), (3, (0.1, 0.05, 0.05, 0.85))])
def test_karmarkar_iterates_are_the_formulas(number, x0):
    problem = EXAMPLES[number]
    n, best, sense = len(x0), problem.c @ OPTIMA[number], -1 if problem.maximize else 1
    B, c = np.c_[problem.A, -problem.row_lower], sense * np.r_[problem.c, -best]
    expected = karmarkar_by_the_formulas(B, np.eye(n + 1)[n], c, np.r_[x0, 1], 25)
    points, result = path(problem, "karmarkar", x0=x0, optimum=best, step=1 / 3)
    assert_allclose(points[:26], expected[:, :n], rtol=1e-8)
    potentials = [iterate.potential for iterate in result.history]
    assert_allclose(potentials[:26], (n + 1) * np.log(expected @ c) - np.log(expected).sum(axis=1), atol=1e-7)
    assert np.diff(potentials).max() < -0.2


def test_karmarkar_solves_a_canonical_problem_as_it_stands():
    B, c, centre = np.array([[1.0, -2, 1]]), np.array([0.0, 2, -1]), np.full(3, 1 / 3)
    problem = dikin.Problem.standard(c, np.vstack([B, np.ones(3)]), [0, 1])
    points, _ = path(problem, "karmarkar", x0=centre, optimum=0, step=1 / 3)
    assert_allclose(points[:11], karmarkar_by_the_formulas(B, np.ones(3), c, centre, 10), rtol=1e-9)
    for options in ({"x0": centre}, {}):
        assert_allclose(path(problem, "karmarkar", **options)[1].x, [0, 1 / 3, 2 / 3], atol=1e-7)


@pytest.mark.parametrize("optimum", [-1e12, 0, 2.999, 3.001, 5, 6, 100, 1e300])
@pytest.mark.parametrize("options", [{}, {"x0": (1, 1, 1)}, {"x0": (1, 1, 1), "step": 1 / 3}], ids=str)
def test_a_wrong_optimum_does_not_decide_the_answer(optimum, options):
    _, result = path(EXAMPLES[2], "karmarkar", optimum=optimum, max_iterations=1000, **options)
    assert result.objective == pytest.approx(3)


@pytest.mark.parametrize("method", ["affine", "dual-affine", "karmarkar"])
@pytest.mark.parametrize("step", [0.01, 0.99])
def test_any_step_fraction_arrives(method, step):
    assert path(EXAMPLES[4], method, step=step)[1].objective == pytest.approx(5500)


@each_run
@pytest.mark.parametrize("seed", range(10))
def test_every_kind_of_row_and_bound(run, seed):
    problem, _ = mixed_lp(seed, 15, 20)
    result = dikin.solve(problem, presolve=seed < 3, **run)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(true_optimum(problem), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("method", ["affine", "karmarkar", "barrier"])
@pytest.mark.parametrize("seed", range(4))
def test_a_path_from_x0_stays_feasible(method, seed):
    problem, x0 = mixed_lp(seed)
    points, result = path(problem, method, x0=x0)
    assert_allclose(points[0], x0)
    assert max(iterate.residuals.primal for iterate in result.history) < 1e-8
    assert result.objective == pytest.approx(true_optimum(problem), rel=1e-7, abs=1e-7)


def test_barrier_parameter_falls_and_dual_affine_ascends():
    parameters = [iterate.barrier for iterate in path(EXAMPLES[5], "barrier", x0=(0.1, 0.1))[1].history]
    assert (np.diff(parameters) <= 0).all()
    assert parameters[-1] < 1e-6 * parameters[0]
    history = path(EXAMPLES[2], "dual-affine")[1].history
    assert (np.diff([iterate.duals[0] for iterate in history[-5:]]) > 0).all()


@pytest.mark.parametrize("seed", range(4))
def test_potential_reduction_lowers_the_potential_at_every_step(seed):
    history = path(mixed_lp(seed)[0], "potential-reduction")[1].history
    assert np.diff([iterate.potential for iterate in history]).max() < -0.2


@pytest.mark.parametrize("seed", [0, 1, 2, 13, 16, 17])
def test_potential_reduction_keeps_the_digits_of_free_variables_in_a_badly_scaled_lp(seed):
    rng, m, n = np.random.default_rng(seed), 20, 30
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < 0.3) * 10.0 ** rng.uniform(-4, 4, (m, n))
    x = 10.0 ** rng.uniform(-4, 4, n) * (np.arange(n) < m)
    reduced_costs = np.r_[np.zeros(m), rng.random(n - m)]
    c, lower = A.T @ rng.normal(size=m) + reduced_costs, np.where(np.arange(n) < 10, -np.inf, 0)
    problem = dikin.Problem(c, A, row_lower=A @ x, row_upper=A @ x, lower=lower)
    result = dikin.solve(problem, "potential-reduction", tol=1e-6)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(c @ x, rel=1e-5)


def test_self_dual_starts_at_all_ones_and_its_residual_falls_in_a_line():
    A = np.array([[1, 1, 1, 0], [0, 1, -1, -1]])
    points, _ = path(dikin.Problem.standard([1, 1, 1, 1], A, [1, 0]), "self-dual")
    assert_allclose(points[0], 1)
    residuals = points[:3] @ A.T - [1, 0]
    assert_allclose(residuals[:, 0], -2 * residuals[:, 1], rtol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_self_dual_finds_a_farkas_vector_in_its_first_run(seed):
    rng = np.random.default_rng(seed)
    A, y = rng.normal(size=(8, 14)), rng.normal(size=8)
    A *= -np.sign(y @ A)
    result = dikin.solve(dikin.Problem.standard(rng.random(14), A, y), "self-dual", presolve=False)
    assert (result.status, [stage.name for stage in result.stages]) == ("infeasible", ["self-dual"])


@each_run
@pytest.mark.parametrize("name", HARD)
def test_lps_that_break_the_textbook_versions(run, name):
    problem, best = HARD[name]
    result = dikin.solve(problem, presolve=False, **run)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best, rel=1e-6, abs=1e-7)


@each_run
@pytest.mark.parametrize("sides", [([-np.inf, 3], [1, np.inf]), ([1, 3], [1, 3])], ids=["rows", "equations"])
def test_infeasible_has_a_farkas_vector(run, sides):
    problem = dikin.Problem([1, -1], [[1, 1], [1, 1]], row_lower=sides[0], row_upper=sides[1])
    result = dikin.solve(problem, presolve=False, **run)
    assert result.status == "infeasible"
    assert (result.certificate @ problem.A <= 1e-9).all()
    assert result.certificate @ [1, 3] > 0


@pytest.mark.parametrize(
    "run", [*RUNS, *({"method": m, "x0": (1, 1, 1)} for m in CLASSICAL if m != "dual-affine")], ids=str
)
def test_unbounded_has_a_ray_and_a_feasible_point(run):
    problem = dikin.Problem([-1, -1, 1], [[1, -1, 0], [0, 0, 1]], row_lower=[-1, -5], row_upper=[1, 2])
    result = dikin.solve(problem, presolve=False, **run)
    assert result.status == "unbounded"
    assert_allclose(result.certificate / result.certificate[0], [1, 1, 0], atol=1e-7)
    assert result.slacks.min() > -1e-7


@pytest.mark.parametrize("method", CLASSICAL)
def test_dense_columns_do_not_fill_the_factor(method):
    # A filled factor of this order would hold 2·10⁸ numbers.
    m, rng = 20_000, np.random.default_rng(0)
    A = sp.hstack([np.ones((m, 1)), sp.eye(m), -sp.eye(m)])
    b = rng.random(m)
    problem = dikin.Problem.standard(np.r_[0, np.ones(2 * m)], A, b)
    result = dikin.solve(problem, method=method, presolve=False, tol=1e-4, threads=1, time_limit=60)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(np.abs(b - np.median(b)).sum(), rel=1e-3)


@each_run
def test_an_impossible_tolerance_ends(run):
    result = dikin.solve(mixed_lp(0)[0], presolve=False, tol=1e-30, max_iterations=200_000, **run)
    assert result.status == "stalled"
    assert max(result.residuals) < 1e-8
