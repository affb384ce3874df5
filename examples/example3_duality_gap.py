"""Watch the dual estimate close the gap: minimise −x₂ over −x₁ + x₂ + x₃ = 0 and x₁ + x₂ + x₄ = 1."""

import dikin

problem = dikin.parse("min -x2, -x1 + x2 + x3 = 0, x1 + x2 + x4 = 1, x >= 0")
result = dikin.solve(problem, method="affine", x0=[0.1, 0.05, 0.05, 0.85], step=0.9, history=True)

for iterate in result.history[:5]:
    print(f"{iterate.iteration}  x = {iterate.x}  y = {iterate.duals}  gap = {iterate.gap:.8f}")
print(result)

# x₃ and x₄ are slacks, so x₁ and x₂ show everything.
dikin.plot.region(result, variables=("x1", "x2"), central_path=True).figure.savefig("example3.png", dpi=150)
