"""Crossover on a folder of LPs: is a vertex reached, does HiGHS accept its basis, and what does it cost?

python bench/vertex.py FOLDER [--time-limit 120] [--threads N] [--only NAME ...]
"""

import argparse
import statistics
import warnings
from pathlib import Path

import dikin
import highspy
import numpy as np
from scipy.sparse import csc_array

HANDFUL = 5  # pivots
REPEAT_SECONDS, MOST_REPEATS = 0.5, 9  # a quick solve is repeated, and its best time kept
STATUS = highspy.HighsBasisStatus
PLACES = {"basic": STATUS.kBasic, "lower": STATUS.kLower, "upper": STATUS.kUpper, "free": STATUS.kZero}


def highs_simplex(problem, time_limit=np.inf):
    """HiGHS with the problem loaded, set to use its simplex method alone."""
    A, lp = csc_array(problem.A), highspy.HighsLp()
    lp.num_row_, lp.num_col_ = problem.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = np.array([problem.c, problem.lower, problem.upper])
    lp.row_lower_, lp.row_upper_ = np.array([problem.row_lower, problem.row_upper])
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    lp.offset_ = problem.offset
    lp.sense_ = highspy.ObjSense.kMaximize if problem.maximize else highspy.ObjSense.kMinimize
    highs = highspy.Highs()
    highs.silent()
    for option, value in {"solver": "simplex", "presolve": "off", "time_limit": float(time_limit)}.items():
        highs.setOptionValue(option, value)
    highs.passModel(lp)
    return highs


def highs_pivots(result, time_limit=np.inf):
    """The pivots that HiGHS needs from a result's basis; None if it refuses the basis or finds no optimum."""
    highs, basis = highs_simplex(result.problem, time_limit), highspy.HighsBasis()
    basis.col_status, basis.row_status = ([PLACES[place] for place in part] for part in result.basis)
    basis.valid, basis.alien = True, False
    if highs.setBasis(basis) != highspy.HighsStatus.kOk:
        return None
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().simplex_iteration_count if solved else None


def compare(problem, **options):
    """The best times without and with a vertex, taken in turns, and the result with one."""
    plain, crossed = [], []
    while sum(crossed) < REPEAT_SECONDS and len(crossed) < MOST_REPEATS:
        plain.append(dikin.solve(problem, **options).seconds)
        result = dikin.solve(problem, vertex=True, **options)
        crossed.append(result.seconds)
    return min(plain), min(crossed), result


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    args = parser.parse_args()
    files = {
        path.name.split(".")[0]: path for path in args.folder.iterdir() if {".mps", ".lp"} & {*path.suffixes}
    }
    names = [name for name in sorted(files) if not args.only or name in args.only]
    if not names:
        parser.error(f"{args.folder} holds no such MPS or LP files")

    warnings.filterwarnings("ignore", "no vertex was reached")
    ratios, reached, accepted = [], 0, 0
    print(f"{'LP':<20}{'without, ms':>12}{'with, ms':>12}{'ratio':>7}  HiGHS's pivots")
    for name in names:
        problem = dikin.read(files[name], relax=True)
        plain, crossed, result = compare(problem, time_limit=args.time_limit, threads=args.threads)
        ratios.append(crossed / plain)
        outcome = f"no vertex ({result.status})"
        if result.basis:
            pivots = highs_pivots(result, args.time_limit)
            reached += 1
            accepted += pivots is not None and pivots <= HANDFUL
            outcome = "not accepted" if pivots is None else pivots
        print(f"{name:<20}{plain * 1e3:12.2f}{crossed * 1e3:12.2f}{ratios[-1]:7.2f}  {outcome}", flush=True)
    print(f"A vertex on {reached} of {len(names)}. HiGHS needs at most {HANDFUL} pivots on {accepted}.")
    print(f"Time with a vertex over time without: {statistics.geometric_mean(ratios):.2f} (geometric mean).")


if __name__ == "__main__":
    main()
