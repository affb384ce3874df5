"""The simplex method, explained as tableaux."""

from fractions import Fraction as F

import dikin
import numpy as np
import pytest
from classical_cases import HARD, mixed_lp

WYNDOR = "max z = 3x1 + 5x2 s.t. x1 <= 4, 2x2 <= 12, 3x1 + 2x2 <= 18, x1, x2 >= 0"
BEALE = """
min -3/4 x1 + 150 x2 - 1/50 x3 + 6 x4
1/4 x1 - 60 x2 - 1/25 x3 + 9 x4 <= 0
1/2 x1 - 90 x2 - 1/50 x3 + 3 x4 <= 0
x3 <= 1, x >= 0
"""


def explained(problem, rule="dantzig", exact=True):
    result = dikin.solve(
        dikin.parse(problem) if isinstance(problem, str) else problem, rule=rule, history=True
    )
    return result, dikin.explain(result, exact=exact)


def test_the_tableaux_of_a_textbook_problem():
    _, (first, second) = _, steps = explained(WYNDOR)
    assert (first.entering, first.leaving, second.entering, second.leaving) == (1, 3, 0, 4)
    assert second.tableau.tolist() == [
        [1, 0, 1, 0, 0, 4],
        [0, 1, 0, F(1, 2), 0, 6],
        [3, 0, 0, -1, 1, 6],
        [-3, 0, 0, F(5, 2), 0, 30],
    ]
    assert (list(second.original_x), second.objective) == ([2, 6], 36)
    assert "z 0 0 0 3/2 1 36 No entry in the row of z is negative" in " ".join(str(steps).split())
    assert r"\boxed{2}" in first.to_latex()


def test_blands_rule_ends_a_cycle():
    _, steps = explained(BEALE)
    assert (steps[-1].objective, "Bland's rule takes over" in str(steps)) == (F(-1, 20), True)


@pytest.mark.parametrize("rule", ["dantzig", "bland"])
@pytest.mark.parametrize("seed", range(25))
def test_the_pivots_and_the_verdict_are_the_solvers(seed, rule):
    rng = np.random.default_rng(seed)
    A, b, kinds = rng.integers(-9, 30, (3, 4)), rng.integers(1, 99, 3), rng.integers(0, 4, 3)
    sides = {"row_lower": np.where(kinds < 2, b, -np.inf), "row_upper": np.where(kinds > 0, b, np.inf)}
    result, steps = explained(
        dikin.Problem(rng.integers(-40, 40, 4), A, maximize=seed % 2 == 0, **sides), rule
    )
    assert len(steps) == result.pivots
    for pivot, iterate in zip(steps, result.history[1:], strict=True):
        assert pivot.original_x.astype(float) == pytest.approx(iterate.x)
    assert ("the point is optimal" if result.status == "optimal" else f"problem is {result.status}") in str(
        steps
    )


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    "problem", [*(mixed_lp(seed, 5, 5)[0] for seed in range(3)), *(p for p, _ in HARD.values())]
)
def test_every_kind_of_row_and_bound_reaches_the_optimum(problem, exact):
    result, steps = explained(problem, exact=exact)
    assert "the point is optimal" in str(steps)
    assert not steps or float(steps[-1].objective) == pytest.approx(result.objective, rel=1e-9, abs=1e-9)
