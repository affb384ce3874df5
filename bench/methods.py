"""Compares the five methods on a folder of LP files, and prints a Markdown table.

    python bench/methods.py FOLDER --tol 1e-6

An LP counts as solved when the method reaches a proved verdict. Iterations and times are taken over the LPs
that every method solved, so that giving up early earns nothing.
"""

import argparse
import statistics
import sys
from pathlib import Path

import dikin

METHODS = ("primal-dual", "affine", "dual-affine", "karmarkar", "barrier")
VERDICTS = ("optimal", "infeasible", "unbounded")


def run(files, methods, **options):
    """For each method, the iterations and seconds of each LP that it solved."""
    solved = {method: {} for method in methods}
    for file in files:
        problem, cells = dikin.read(file, relax=True), []
        for method in methods:
            result = dikin.solve(problem, method=method, **options)
            if result.status in VERDICTS:
                solved[method][file] = (result.iterations, result.seconds)
            cells.append(f"{result.status:>11}{result.iterations:5}{result.seconds:8.3f} s")
        print(f"{file.name:24}", *cells, file=sys.stderr, flush=True)
    return solved


def table(solved, files):
    common = [file for file in files if all(file in runs for runs in solved.values())]
    lines = [
        f"| Method | Solved, of {len(files)} | Median iterations | Geometric mean time | Not solved |",
        "|---|---|---|---|---|",
    ]
    for method, runs in solved.items():
        iterations = f"{statistics.median(runs[file][0] for file in common):g}" if common else ""
        time = f"{1e3 * statistics.geometric_mean(runs[file][1] for file in common):.1f} ms" if common else ""
        missed = ", ".join(file.name.split(".")[0] for file in files if file not in runs)
        lines.append(f"| `{method}` | {len(runs)} | {iterations} | {time} | {missed} |")
    return "\n".join(lines)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--tol", type=float, default=1e-6)
    parser.add_argument("--limit", type=float, default=60, help="seconds for one solve")
    parser.add_argument("--threads", type=int)
    args = parser.parse_args(arguments)
    files = sorted(file for file in args.folder.glob("*") if {".mps", ".lp"} & set(file.suffixes))
    if not files:
        parser.error(f"{args.folder} holds no .mps or .lp files")
    print(table(run(files, args.methods, tol=args.tol, time_limit=args.limit, threads=args.threads), files))


if __name__ == "__main__":
    main()
