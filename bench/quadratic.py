"""Time and peak memory beside PIQP, on portfolio, lasso and control QPs at two sizes, ten times apart.

With --dense, portfolios with a dense Q beside PIQP's dense solver. Each time then runs from NumPy arrays to
the answer, so dikin's includes making the Problem, the test of convexity and polish.
"""

from __future__ import annotations

import argparse
import sys
import time
from typing import Any

import checking
import dikin
import harness
import numpy as np
import peers
from dikin._core import cores
from quadratic_families import DENSE_FAMILIES, FAMILIES

_DENSE_ASSETS = (500, 1000, 2000)
_DENSE_REPEATS = 3  # the best time counts, since one run is mostly noise


def _dense_by_dikin(data: dict[str, Any], threads: int) -> tuple[float, peers.Answer]:
    started = time.perf_counter()
    result = dikin.solve(dikin.Problem(**data), threads=threads)
    return time.perf_counter() - started, peers.dikin_answer(result)


def _dense_by_piqp(problem: dikin.Problem) -> tuple[float, peers.Answer]:
    """Its arrays are put in its own layout before the clock starts."""
    prepared = peers.SOLVERS["piqp"].prepare(problem, np.inf, 1)
    started = time.perf_counter()
    status = prepared.solve()
    return time.perf_counter() - started, prepared.answer(status)


def compare_dense(sizes: list[int], threads: int) -> bool:
    """Prints the table, and returns whether dikin was right and ahead each time."""
    table, ratios, is_right = [], [], True
    for family, make in DENSE_FAMILIES.items():
        for assets in sizes:
            data = make(assets)
            problem = dikin.Problem(**data)
            pairs = [(_dense_by_dikin(data, threads), _dense_by_piqp(problem)) for _ in range(_DENSE_REPEATS)]
            ours, theirs = (min(runs, key=lambda run: run[0]) for runs in zip(*pairs, strict=True))
            faults = checking.faults(problem, {"dikin": ours[1], "piqp": theirs[1]})
            is_right &= faults["dikin"] is None
            ratios.append(theirs[0] / ours[0])
            times = [f"{1000 * seconds:.0f} ({answer.iterations})" for seconds, answer in (ours, theirs)]
            table.append([family, assets, faults["dikin"] or times[0], times[1], f"{ratios[-1]:.2f}"])
    print(f"{harness.machine()}; {threads} threads\n")
    harness.print_table(["QP", "assets", "dikin ms (iterations)", "piqp ms (iterations)", "ratio"], table)
    return harness.meets("least ratio", min(ratios), at_least=1) and is_right


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--columns", type=int, default=5000, help="of the smaller QPs (default: %(default)s)")
    parser.add_argument("--limit", type=float, default=120, help="seconds for one solve")
    parser.add_argument("--threads", type=int, default=cores())
    parser.add_argument(
        "--dense", type=int, nargs="*", metavar="ASSETS", help="by default 500, 1000 and 2000"
    )
    given = parser.parse_args(arguments)
    if given.dense is not None:
        return int(not compare_dense(given.dense or list(_DENSE_ASSETS), given.threads))

    solvers = [name for name in ("dikin", "piqp") if name in peers.installed()]
    table, is_right = [], True
    for family, make in FAMILIES.items():
        for columns in (given.columns, 10 * given.columns):
            problem = make(columns)
            runs = {name: harness.measure(name, problem, given.limit, given.threads) for name in solvers}
            faults = checking.faults(problem, {name: run.answer for name, run in runs.items()})
            is_right &= faults["dikin"] is None
            table.append([family, *problem.shape])
            for name, run in runs.items():
                taken = f"{1000 * run.seconds:.1f} ({run.answer.iterations})"
                table[-1] += [faults[name] or taken, harness.megabytes(run.peak_bytes)]
    print(f"{harness.machine()}; {given.threads} threads\n")
    measures = [f"{name} {what}" for name in solvers for what in ("ms (iterations)", "MB")]
    harness.print_table(["QP", "rows", "columns", *measures], table)
    return int(not is_right)


if __name__ == "__main__":
    sys.exit(main())
