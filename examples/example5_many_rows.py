"""Maximise x + y inside 51 tangents of an ellipse. The dual has two rows, so it is the cheaper to solve."""

import dikin
import numpy as np

problem = dikin.parse("""
    max x + y
    x·cos φ + 2y·sin φ ≤ 1 for each φ in linspace(0, π/2, 51)
    x, y ≥ 0
""")

short, long = (dikin.solve(problem, method="affine", x0=[0.1, 0.1], step=s, history=True) for s in (0.5, 0.9))
print(short)

dual = problem.dual()
x, duals = dual.recover(dikin.solve(dual.problem, method="affine"))
print(f"from the dual, of shape {dual.problem.shape}: x = {x}, active rows {np.flatnonzero(duals > 1e-4)}")

ax = dikin.plot.region(short, long, labels=["step 0.5", "step 0.9"], central_path=True)
ax.figure.savefig("example5.png", dpi=150)
