"""dikin's LLᵀ of a dense matrix against dpotrf of the BLAS that SciPy comes with, each on one core."""

from __future__ import annotations

import argparse
import sys
import time

import harness
import numpy as np
from bench_build import require_bench_build
from dikin import _core
from scipy.linalg.lapack import dpotrf
from threadpoolctl import threadpool_info, threadpool_limits


def time_lapack(order: int) -> float:
    matrix = np.random.default_rng(0).random((order, order)).T  # in Fortran's order, so no copy is timed
    np.fill_diagonal(matrix, order)
    with threadpool_limits(1):
        started = time.perf_counter()
        _, failed_at = dpotrf(matrix, lower=True, clean=False, overwrite_a=True)
        seconds = time.perf_counter() - started
    if failed_at:
        raise SystemExit(f"dpotrf failed at column {failed_at}")
    return seconds


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--order", type=int, default=3000)
    parser.add_argument("--repeats", type=int, default=7, help="the best is kept (default: %(default)s)")
    given = parser.parse_args(arguments)

    require_bench_build()
    order = given.order
    rounds = [(_core.time_dense_factor(order, 1), time_lapack(order)) for _ in range(max(1, given.repeats))]
    ours, theirs = np.min(rounds, axis=0)
    blas = next((pool["internal_api"] for pool in threadpool_info() if pool["user_api"] == "blas"), "LAPACK")
    print(f"{harness.machine()}; order {order}\n")
    rows = [
        [name, f"{1000 * t:.1f}", f"{order**3 / 3e9 / t:.1f}"]
        for name, t in (("dikin", ours), (blas, theirs))
    ]
    harness.print_table(["factor", "ms", "GFLOP/s"], rows)
    return int(not harness.meets(f"dikin's time over {blas}'s", ours / theirs, at_most=1.3))


if __name__ == "__main__":
    sys.exit(main())
