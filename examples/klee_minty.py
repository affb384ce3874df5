"""The Klee–Minty cube: a simplex method can visit all 2ⁿ corners, where an interior path cuts through."""

import dikin
import numpy as np


def cube(n, squash=1 / 3):
    """Maximise xₙ over 0 ≤ x₁ ≤ 1 and squash·xⱼ₋₁ ≤ xⱼ ≤ 1 − squash·xⱼ₋₁."""
    own, previous = np.eye(n), squash * np.eye(n, k=-1)
    A = np.vstack([previous - own, previous + own])
    return dikin.Problem(own[-1], A, row_upper=np.repeat([0, 1], n), lower=-np.inf, maximize=True)


methods = ("affine", "dual-affine", "karmarkar", "barrier", "primal-dual")
print(f"{'n':>3}{'corners':>15}" + "".join(f"{method:>13}" for method in methods))
for n in (3, 10, 20, 40):
    results = [dikin.solve(cube(n), method=method, presolve=False) for method in methods]
    print(f"{n:3}{2**n:15}" + "".join(f"{result.iterations:13}" for result in results))

start = [0.7, 0.35, 0.2]
paths = [dikin.solve(cube(3), method=method, x0=start, history=True) for method in ("affine", "barrier")]
ax = dikin.plot.region3d(*paths)
ax.view_init(elev=18, azim=62)
ax.figure.savefig("klee_minty.png", dpi=150)
