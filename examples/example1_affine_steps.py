"""Affine scaling by hand: maximise x₁ + 2x₂ over x₁ + x₂ + x₃ = 8, going half way to the boundary."""

import dikin

problem = dikin.Problem.standard([1, 2, 0], [[1, 1, 1]], [8], maximize=True)
result = dikin.solve(problem, method="affine", x0=[2, 2, 4], step=0.5, history=True)

for iterate in result.history[:4]:
    print(f"{iterate.iteration}  x = {iterate.x}  objective = {iterate.objective:.6f}")
print(result)
