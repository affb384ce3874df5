from itertools import combinations

import dikin
import matplotlib
import numpy as np
import pytest
from classical_cases import EXAMPLES, mixed_lp
from dikin import plot
from dikin.plot._central_path import central_path
from dikin.plot._objective import objective_in
from dikin.plot._shadow import faces
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull

matplotlib.use("Agg")

UNBOUNDED = dikin.Problem([1, 1], [[1, -1], [-2, 1]], row_upper=[1, 2], maximize=True)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def line(ax, label):
    return next(found for found in ax.lines if found.get_label() == label)


def labels(ax):
    """The box of each label that is drawn."""
    ax.figure.draw_without_rendering()
    texts = [text for artist in ax.artists for text in artist.get_children() if text.get_visible()]
    return {text.get_text(): text.get_window_extent() for text in texts}


def area(ax):
    return ConvexHull(ax.patches[0].get_xy()).volume


def assert_contours_are_of(ax, objective):
    assert ax.texts
    for text in ax.texts:
        assert float(text.get_text()) == pytest.approx(objective(*text.get_position()), rel=1e-6, abs=1e-6)


def test_region_draws_the_polygon_and_the_path_on_the_given_axes():
    result = dikin.solve(EXAMPLES[4], method="affine", x0=[100, 100], history=True)
    ax = Figure().add_subplot()
    assert plot.region(result, ax=ax) is ax
    assert area(ax) == pytest.approx(475_000)
    assert_allclose(line(ax, "affine").get_xydata(), [iterate.x for iterate in result.history])


def test_constraints_corners_and_the_first_iterates_are_labelled():
    problem = dikin.parse("max 5x + 6y s.t. wood: x + y <= 1000, 4x + 5y <= 4500, x + y <= 5000, x, y >= 0")
    result = dikin.solve(problem, "affine", x0=[100, 100], step=0.4, history=True)
    shown = labels(plot.region(result))
    corners = {"(0, 0)", "(1000, 0)", "(500, 500)", "(0, 900)"}
    assert {text for text in shown if not text.isdigit()} == {
        "wood",
        "4 x + 5 y ≤ 4500",
        "x ≥ 0",
        "y ≥ 0",
        *corners,
    }
    assert {"0", "1", "2", "3"} <= shown.keys()
    level = [box for text, box in shown.items() if text.isdigit() or text in corners]
    assert not any(a.overlaps(b) for a, b in combinations(level, 2))
    assert not labels(plot.region(result, annotate=False))


def test_a_solid_has_labels_on_the_faces_that_it_shows():
    ax = plot.region3d(dikin.parse("max x + y + z s.t. roof: x + y + z <= 4, x, y, z >= 0"))
    assert labels(ax).keys() == {"roof", "(0, 0, 0)", "(4, 0, 0)", "(0, 4, 0)", "(0, 0, 4)"}
    ax.view_init(-24, 212)
    assert ("roof" in labels(ax), "z ≥ 0" in labels(ax)) == (False, True)


def test_the_potential_is_drawn_for_a_method_that_has_one():
    result = dikin.solve(EXAMPLES[2], "karmarkar", x0=[1, 1, 1], optimum=3, step=1 / 3, history=True)
    ax = plot.convergence(result, measure="potential")
    assert_allclose(line(ax, "karmarkar").get_ydata(), [iterate.potential for iterate in result.history])
    assert ax.get_yscale() == "linear"
    with pytest.raises(ValueError, match="'affine' has no potential"):
        plot.convergence(dikin.solve(EXAMPLES[2], "affine", history=True), measure="potential")


def test_a_standard_form_is_drawn_on_two_chosen_variables_with_true_contours():
    ax = plot.region(EXAMPLES[2], variables=(2, 1))
    assert area(ax) == pytest.approx(4.5)
    assert_contours_are_of(ax, lambda x2, x1: 3 + x1 + 2 * x2)


def test_a_shadow_that_does_not_determine_the_objective_has_no_contours():
    ax = plot.region(dikin.Problem([1, 1, 1], [[1, 1, 1]], row_upper=1))
    assert area(ax) == pytest.approx(0.5)
    assert not ax.texts


def test_an_unbounded_region_shows_its_corners_and_runs_out_of_the_view():
    ax = plot.region(dikin.Problem([2, 3], [[1, 2], [3, 1]], row_lower=[4, 6]), central_path=True)
    assert 4 < ax.get_xlim()[1] < ax.patches[0].get_xy()[:, 0].max()
    assert 6 < ax.get_ylim()[1] < ax.patches[0].get_xy()[:, 1].max()
    assert_allclose(line(ax, "central path").get_xydata()[-1], [1.6, 1.2], atol=1e-3)


@pytest.mark.parametrize("stretch", [1, 1e4, 1e9])
def test_the_corner_between_two_nearly_parallel_edges_is_in_view(stretch):
    # The corners are (0, 1) and (100, 0), and few directions have the second as their farthest point.
    ax = plot.region(dikin.Problem([1, 1 / stretch], [[0.01, 1 / stretch]], row_lower=1))
    assert 100 < ax.get_xlim()[1] < 200
    assert stretch < ax.get_ylim()[1] < 2 * stretch


@pytest.mark.parametrize("seed", [12, 36, 60])
def test_an_unbounded_solid_shows_every_corner(seed):
    random = np.random.default_rng(seed)
    A = random.integers(-4, 5, (random.integers(1, 5), 3))
    b = np.ceil(A @ (3 * random.random(3) + 0.1) + 0.01) + random.integers(0, 3, len(A))
    low, high = np.reshape(plot.region3d(dikin.Problem([1, 1, 1], A, row_upper=b)).get_w_lims(), (3, 2)).T
    G, h = np.vstack([A, -np.eye(3)]), np.append(b, np.zeros(3))
    bases = [rows for rows in map(list, combinations(range(len(G)), 3)) if abs(np.linalg.det(G[rows])) > 0.5]
    points = np.array([np.linalg.solve(G[rows], h[rows]) for rows in bases])
    corners = points[(points @ G.T <= h + 1e-9).all(axis=1)]
    assert (low < corners.min(axis=0)).all()
    assert (corners.max(axis=0) < high).all()


def test_an_unbounded_problem_shows_a_ray_inside_its_region():
    problem = UNBOUNDED
    ax = plot.region(problem)
    ray = line(ax, "unbounded ray").get_xydata()
    assert (ray @ problem.A.T <= problem.row_upper + 1e-6).all()
    assert (np.diff(ray @ problem.c) > 0).all()
    assert ax.viewLim.contains(*ray[0])
    assert not ax.viewLim.contains(*ray[-1])


def test_each_face_of_a_solid_is_convex():
    own, previous = np.eye(3), np.eye(3, k=-1) / 3
    rows = np.vstack([previous - own, previous + own])
    cube = dikin.Problem(own[2], rows, row_upper=[0, 0, 0, 1, 1, 1], lower=-np.inf)
    sides = faces(cube, [0, 1, 2], np.tile([-0.02, 1.02], (3, 1)))
    assert len(sides) == 6
    for corners in sides:
        edges = np.roll(corners, -1, axis=0) - corners
        turns = np.cross(edges, np.roll(edges, -1, axis=0))
        assert (turns @ turns.sum(axis=0) > -1e-6).all()


def test_faces_that_are_turned_away_are_faint():
    ax = plot.region3d(dikin.Problem([1, 2, 3], [[1, 1, 1]], row_upper=1))
    for view, in_front in (((24, 32), 1), ((-24, 212), 3)):
        ax.view_init(*view)
        ax.figure.draw_without_rendering()
        assert sum(face.get_edgecolor()[0][3] == 1 for face in ax.collections) == in_front


def test_the_central_path_is_central():
    box = dikin.Problem([1, 2], np.zeros((0, 2)), upper=1)
    x = line(plot.region(box, central_path=True), "central path").get_xydata()
    assert_allclose(x[0], 0.5, atol=1e-3)
    gradient = (1 / x - 1 / (1 - x))[50:]
    assert_allclose(gradient[:, 1] / gradient[:, 0], 2, rtol=1e-2)


def test_a_quadratic_objective_keeps_its_curvature():
    Q = np.array([[2, 1, 0], [1, 2, 0], [0, 0, 4]])
    problem = dikin.Problem.standard([1, 0, -1], [[1, 1, 1]], [3]).replace(Q=Q, offset=5)
    x = np.random.default_rng(0).dirichlet(np.ones(3), 5) * 3
    assert_allclose(objective_in(problem, [0, 1])(x[:, :2]), x @ problem.c + (x @ Q * x).sum(axis=1) / 2 + 5)
    assert objective_in(dikin.Problem([1, 1, 0], [[1, 1, 1]], row_upper=3, Q=Q), [0, 1]) is None
    # On the central path, the gradients of the objective and the barrier are parallel within the plane.
    path = central_path(problem, 10.0)[40:120]
    slopes, pushes = np.diff(problem.c + path @ Q), np.diff(1 / path)
    assert_allclose(slopes[:, 0] / slopes[:, 1], pushes[:, 0] / pushes[:, 1], rtol=1e-2, atol=1e-2)


def test_the_contours_of_a_quadratic_objective_are_curved():
    problem = dikin.Problem([-4, -6], [[1, 1]], row_upper=4, Q=2 * np.eye(2), offset=13)
    ax = plot.region(dikin.solve(problem, history=True), central_path=True)
    assert len(ax.texts) > 3
    for text in ax.texts:
        x, y = text.get_position()
        assert float(text.get_text()) == pytest.approx((x - 2) ** 2 + (y - 3) ** 2, abs=0.01)
    assert_allclose(line(ax, "central path").get_xydata()[-1], [1.5, 2.5], atol=1e-3)


def test_region3d_draws_a_solid_or_a_polygon():
    assert len(plot.region3d(dikin.Problem([1, 2, 3], [[1, 1, 1]], row_upper=2.5, upper=1)).collections) == 7
    assert len(plot.region3d(dikin.Problem([1, 2, 3], [[1, 1, 1]], row_lower=1)).collections) == 4
    result = dikin.solve(EXAMPLES[2], method="affine", x0=[1, 1, 1], history=True)
    ax = plot.region3d(result)
    assert len(ax.collections) == 1
    assert_allclose(np.transpose(line(ax, "affine").get_data_3d()), [iterate.x for iterate in result.history])


def test_convergence_has_a_line_for_each_result():
    results = [dikin.solve(EXAMPLES[4], method=method, history=True) for method in ("barrier", "karmarkar")]
    ax = plot.convergence(*results)
    assert ax.get_yscale() == "log"
    assert_allclose(line(ax, "barrier").get_ydata(), [max(it.residuals) for it in results[0].history])
    assert line(ax, "karmarkar").get_ydata()[-1] <= 1e-8


@pytest.mark.parametrize(
    "problem",
    [
        EXAMPLES[2],
        EXAMPLES[3],
        mixed_lp(0)[0],
        dikin.Problem([1], [[1]], row_lower=1),
        dikin.Problem([1, 1], [[1, 1]], row_upper=-1),
        dikin.Problem([-1, 1], [[1, 1]], row_lower=1),
        dikin.Problem.standard([1, 2], [[1, 1]], [1]),
        dikin.Problem([1, 2], [[1, 1]], lower=1, upper=1),
    ],
    ids=["space", "plane", "large", "one variable", "infeasible", "unbounded", "segment", "point"],
)
def test_the_commands_picture_suits_any_problem(problem, tmp_path):
    plot._saver("out.svg")(dikin.solve(problem, history=True), tmp_path / "out.svg")
    assert "</svg>" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.region(dikin.solve(EXAMPLES[4])), "history=True"),
        (lambda: plot.region(EXAMPLES[4], variables=(0, 2)), "variables is"),
        (lambda: plot.region(EXAMPLES[4], limits=[(0, 1), (1, 0)]), "limits is"),
        (lambda: plot.region(EXAMPLES[4], labels=["one"]), "labels is"),
        (lambda: plot.region3d(EXAMPLES[4]), "needs 3 variables"),
        (lambda: plot.region(dikin.Problem([1, 1], [[1, 1]], row_upper=-1)), "infeasible"),
        (lambda: plot.region(dikin.Problem([1, 0], [[1, 1]]), central_path=True), "no central path"),
        (lambda: plot.region(dikin.Problem([1, -1], [[1, 0]]), central_path=True), "no central path"),
        (lambda: plot.convergence(measure="speed"), "measure is"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "problem",
    [
        dikin.Problem.standard([1, 2], [[1, 1]], [1]),
        dikin.Problem([1, 2], [[1, 1]], row_upper=3, lower=[0, 1], upper=[9, 1]),
        dikin.Problem.standard([0, 1, -1], [[1, 1, 0], [1, 1, 1]], [1, 4]).replace(offset=4),
    ],
    ids=["equation", "fixed variable", "beside a slack"],
)
def test_the_contours_across_a_segment_are_the_objectives(problem):
    assert_contours_are_of(plot.region(problem), lambda x, y: x + 2 * y)


@pytest.mark.parametrize(
    ("low", "size"), [((0, 0), (1, 1e7)), ((0, 0), (1e-7, 1)), ((0, 0), (1e9, 1e-3)), ((1e7, 0), (1, 1))]
)
def test_a_region_fills_the_view_however_unlike_its_sides(low, size):
    A = np.array([[1, 2], [2, 1]]) / size
    ax = plot.region(dikin.Problem([1, 1], A, row_upper=2 + A @ low, lower=low))
    corners = (ax.patches[0].get_xy()[:-1] - low) / size
    assert sorted(corners.round(4).tolist()) == [[0, 0], [0, 1], [0.6667, 0.6667], [1, 0]]
    assert_allclose(ax.viewLim.size / size, 1.14, rtol=1e-4)


def test_a_thin_cone_and_a_thin_solid_are_opened_out():
    cone = plot.region(dikin.Problem([1, 1], [[1e7, -1]], row_upper=0))
    assert area(cone) > 0.2 * cone.viewLim.size.prod()
    solid = plot.region3d(dikin.Problem([1, 1, 1], [[1e7, 1, 1]], row_upper=1e7))
    assert len(solid.collections) == 4
    assert solid.get_xlim()[1] < 1.1


@pytest.mark.parametrize("method", ["affine", "karmarkar", "barrier"])
def test_an_unbounded_path_stays_in_the_picture_and_an_inset_keeps_the_corners(method):
    result = dikin.solve(UNBOUNDED, method, history=True)
    ax = plot.region(result)
    assert all(ax.viewLim.contains(*iterate.x) for iterate in result.history)
    assert_allclose(line(ax, "unbounded ray").get_xydata()[0], result.x)
    (inset,) = ax.child_axes
    assert inset.viewLim.contains(0, 2)
    assert 1 < inset.get_xlim()[1] < 10


def test_a_path_in_space_is_whole_or_cut_where_it_leaves_the_limits():
    result = dikin.solve(dikin.Problem([1, 1, 1], [[1, -1, 0]], row_upper=1, maximize=True), history=True)
    points = np.array([iterate.x for iterate in result.history])
    assert_allclose(np.transpose(line(plot.region3d(result), result.method).get_data_3d()), points)
    half = points[:2].mean(axis=0)
    cut = line(plot.region3d(result, limits=np.c_[np.zeros(3), half]), result.method)
    assert_allclose(np.transpose(cut.get_data_3d())[cut.get_markevery()], points[:1])
    assert np.nanmax(cut.get_data_3d(), axis=1) == pytest.approx(half, rel=1e-4)


@pytest.mark.parametrize("normal", [(1, 1, 1), (1, -1.6, 0), (1, 1, -3)])
@pytest.mark.parametrize("is_given", [True, False])
def test_a_polygon_in_space_is_not_seen_edge_on(normal, is_given):
    problem = dikin.Problem.standard([1, 2, 3], [normal], [sum(normal) / 2]).replace(upper=1)
    ax = plot.region3d(problem, ax=Figure().add_subplot(projection="3d") if is_given else None)
    up, round_ = np.radians([ax.elev, ax.azim])
    eye = np.cos(up) * np.cos(round_), np.cos(up) * np.sin(round_), np.sin(up)
    facing = normal * np.ptp(np.reshape(ax.get_w_lims(), (3, 2)), axis=1) / ax.get_box_aspect()
    assert abs(facing @ eye) > 0.6 * np.linalg.norm(facing)


def test_a_view_that_the_user_chose_stays():
    ax = plot.region3d(EXAMPLES[2], ax=Figure().add_subplot(projection="3d", elev=5, azim=-40))
    assert (ax.elev, ax.azim) == (5, -40)


def test_variables_are_numbered_from_zero_and_names_stay_text():
    ax = plot.region(EXAMPLES[2], variables=("x2", 0))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$x_{2}$", "$x_{0}$")
    ax = plot.region(EXAMPLES[4].replace(column_names=["$a^^$", "b_1"]))
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"\$a^^\$", "b_1")
    ax.figure.draw_without_rendering()  # as mathematics, the first name is an error
