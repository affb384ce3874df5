"""Four interior methods from one start, the simplex method along the edges, and how fast each converges.

This makes the picture in the README.
"""

import dikin
import matplotlib.pyplot as plt

A = [[-2, 1], [-1, 2], [1, 4], [1, 1], [3, 1], [1, -1]]
problem = dikin.Problem([1, 1.6], A, row_upper=[2, 7, 26, 11, 27, 7], maximize=True, count_from=1)
methods = ("affine", "karmarkar", "barrier", "primal-dual")
results = [dikin.solve(problem, method=method, x0=[0.6, 0.4], history=True) for method in methods]
results.append(dikin.solve(problem, method="simplex", rule="dantzig", history=True))

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.9), width_ratios=(5, 3), layout="constrained")
dikin.plot.region(*results, central_path=True, annotate=False, ax=left)
dikin.plot.convergence(*results, ax=right).get_legend().remove()
right.set_ylim(bottom=1e-9)  # the last vertex has no error at all
figure.savefig("paths.png", dpi=115)
