"""Minimise x₁ + 2x₂ + 3x₃ over the triangle x₁ + x₂ + x₃ = 3, and draw two paths on its plane."""

import dikin

problem = dikin.parse("min x1 + 2x2 + 3x3, x1 + x2 + x3 = 3, x >= 0")
affine = dikin.solve(problem, method="affine", x0=[1, 1, 1], step=0.5, history=True)
karmarkar = dikin.solve(problem, method="karmarkar", x0=[1, 1, 1], optimum=3, step=1 / 3, history=True)

for iterate in affine.history[:4]:
    print(f"{iterate.iteration}  x = {iterate.x}")
print(affine)

dikin.plot.region3d(affine, karmarkar).figure.savefig("example2.png", dpi=150)
