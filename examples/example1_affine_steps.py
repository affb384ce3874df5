"""Affine scaling by hand: maximise x₁ + 2x₂ over x₁ + x₂ + x₃ = 8, going half way to the boundary."""

import dikin

problem = dikin.parse("max x1 + 2x2, x1 + x2 + x3 = 8, x >= 0")
result = dikin.solve(problem, method="affine", x0=[2, 2, 4], step=0.5, history=True)

for iterate in result.history[:4]:
    print(f"{iterate.iteration}  x = {iterate.x}  objective = {iterate.objective:.6f}")
print(result)
