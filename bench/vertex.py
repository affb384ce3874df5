"""Crossover on a folder of LPs: is a vertex reached, does HiGHS accept its basis, and what does it cost?

python bench/vertex.py FOLDER [--time-limit 120] [--threads N]
"""

from __future__ import annotations

import argparse
import math
import statistics
import warnings
from typing import Any

import dikin
import harness
import highspy
import peers

HANDFUL = 5  # pivots
REPEAT_SECONDS, MOST_REPEATS = 0.5, 9  # a quick solve is repeated, and its best time kept
STATUS = highspy.HighsBasisStatus
PLACES = {"basic": STATUS.kBasic, "lower": STATUS.kLower, "upper": STATUS.kUpper, "free": STATUS.kZero}


def highs_simplex(problem: dikin.Problem, time_limit: float = math.inf) -> Any:
    """HiGHS with the problem loaded, set to use its simplex method alone."""
    return peers.highs_model(problem, solver="simplex", presolve="off", time_limit=float(time_limit))


def highs_pivots(result: dikin.Result, time_limit: float = math.inf) -> int | None:
    """The pivots that HiGHS needs from a result's basis; None if it refuses the basis or finds no optimum."""
    highs, basis = highs_simplex(result.problem, time_limit), highspy.HighsBasis()
    basis.col_status, basis.row_status = ([PLACES[place] for place in part] for part in result.basis)
    basis.valid, basis.alien = True, False
    if highs.setBasis(basis) != highspy.HighsStatus.kOk:
        return None
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().simplex_iteration_count if solved else None


def compare(problem: dikin.Problem, **options: Any) -> tuple[float, float, dikin.Result]:
    """The best times without and with a vertex, taken in turns, and the result with one."""
    plain, crossed = [], []
    while sum(crossed) < REPEAT_SECONDS and len(crossed) < MOST_REPEATS:
        plain.append(dikin.solve(problem, **options).seconds)
        result = dikin.solve(problem, vertex=True, **options)
        crossed.append(result.seconds)
    return min(plain), min(crossed), result


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", help="MPS or LP files, or one file")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--threads", type=int)
    args = parser.parse_args(arguments)

    warnings.filterwarnings("ignore", "no vertex was reached")
    ratios, reached, accepted = [], 0, 0
    print(f"{'LP':<20}{'without, ms':>12}{'with, ms':>12}{'ratio':>7}  HiGHS's pivots")
    for name, problem in harness.load(args.folder):
        plain, crossed, result = compare(problem, time_limit=args.time_limit, threads=args.threads)
        ratios.append(crossed / plain)
        outcome = f"no vertex ({result.status})"
        if result.basis:
            pivots = highs_pivots(result, args.time_limit)
            reached += 1
            accepted += pivots is not None and pivots <= HANDFUL
            outcome = "not accepted" if pivots is None else pivots
        print(f"{name:<20}{plain * 1e3:12.2f}{crossed * 1e3:12.2f}{ratios[-1]:7.2f}  {outcome}", flush=True)
    print(f"A vertex on {reached} of {len(ratios)}. HiGHS needs at most {HANDFUL} pivots on {accepted}.")
    print(f"Time with a vertex over time without: {statistics.geometric_mean(ratios):.2f} (geometric mean).")


if __name__ == "__main__":
    main()
