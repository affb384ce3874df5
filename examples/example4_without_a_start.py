"""No start is needed: maximise 5x + 6y over x + y ≤ 1000 and 4x + 5y ≤ 4500, by every method."""

import dikin

problem = dikin.parse("max 5x + 6y, x + y <= 1000, 4x + 5y <= 4500, x, y >= 0")
runs = {
    "affine, big-M": {"method": "affine", "start": "big-m"},
    "affine, two-phase": {"method": "affine", "start": "two-phase"},
    "dual affine": {"method": "dual-affine"},
    "Karmarkar": {"method": "karmarkar"},
    "barrier": {"method": "barrier"},
    "primal-dual": {"method": "primal-dual"},
}
results = [dikin.solve(problem, history=True, **options) for options in runs.values()]

for name, result in zip(runs, results, strict=True):
    print(f"{name:18} {result.objective:.4f} at {result.x.round(3)} in {result.iterations} iterations")

dikin.plot.convergence(*results, labels=list(runs)).figure.savefig("example4.png", dpi=150)
