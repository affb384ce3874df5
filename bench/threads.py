"""The gain from threads: measured with two, and predicted for more from the graph of a solve's tasks."""

from __future__ import annotations

import argparse
import sys
from functools import partial
from statistics import geometric_mean
from typing import NamedTuple

import dikin
import harness
from bench_build import require_bench_build
from dikin import _core


class Rehearsal(NamedTuple):
    """Processor seconds of one solve, whose tasks ran one by one as they would be cut for the cores."""

    work: float
    serial: float  # outside all tasks
    predicted: float  # with each task given to the first free core, and every wait kept
    critical_path: float


def rehearse(problem: dikin.Problem, threads: int) -> Rehearsal:
    solve = partial(dikin.solve, problem, "primal-dual", threads=threads)  # no simplex method runs beside it
    return Rehearsal(*_core.rehearse(solve, threads))


def predict(place: str, cores: int) -> None:
    """The gain is over a true run with one thread, so the extra work of sharing counts against it."""
    print(f"## A prediction for primal-dual on {cores} cores, without the limits of memory\n")
    rows, gains = [], []
    for name, problem in harness.load(place):
        shared, alone = rehearse(problem, cores), rehearse(problem, 1)
        gains.append(alone.work / shared.predicted)
        seconds = (f"{value:.3f}" for value in (alone.work, shared.work, shared.critical_path))
        rows.append([name, *seconds, f"{100 * shared.serial / shared.work:.1f}", f"{gains[-1]:.1f}"])
    harness.print_table(["LP", "one thread, s", "work, s", "critical path, s", "serial, %", "gain"], rows)
    if gains:
        mean = geometric_mean(gains)
        print(f"The predicted gain is {mean:.1f} as a geometric mean, and {max(gains):.1f} at most.\n")


def measure(place: str, repeats: int) -> bool:
    print("## One thread against two\n")
    outcomes = []
    for name, problem in harness.load(place):
        # The counts take turns, so that a slow spell of the machine falls on both.
        rounds = [[harness.measure_optimum(problem, n) for n in (1, 2)] for _ in range(repeats)]
        one, two = (min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
        rows = [[count, run.answer.iterations, f"{run.seconds:.3f}"] for count, run in ((1, one), (2, two))]
        harness.print_table(["threads", "iterations", "seconds"], rows)
        outcomes.append(harness.meets(f"speed-up on {name}", one.seconds / two.seconds, at_least=1.6))
    return bool(outcomes) and all(outcomes)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("file", help="an MPS or LP file, or a folder; it takes a large factor for threads to pay")
    add("--repeats", type=int, default=3, help="the best is kept; 0 only predicts (default: %(default)s)")
    add("--cores", type=int, default=16, help="for the prediction (default: %(default)s)")
    given = parser.parse_args(arguments)
    if given.cores < 1 or given.repeats < 0:
        parser.error("the cores must be positive, and the repeats not negative")

    require_bench_build()
    print(f"{harness.machine()}\n")
    predict(given.file, given.cores)
    return int(given.repeats > 0 and not measure(given.file, given.repeats))


if __name__ == "__main__":
    sys.exit(main())
