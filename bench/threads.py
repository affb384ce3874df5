"""One thread against two, on one LP. It takes a large factor for the second to pay."""

from __future__ import annotations

import argparse
import sys

import harness


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="an MPS or LP file")
    parser.add_argument("--repeats", type=int, default=3, help="the best is kept (default: %(default)s)")
    given = parser.parse_args(arguments)

    print(f"{harness.machine()}\n")
    outcomes = []
    for name, problem in harness.load(given.file):
        # The counts take turns, so that a slow spell of the machine falls on both.
        rounds = [[harness.measure_optimum(problem, n) for n in (1, 2)] for _ in range(max(1, given.repeats))]
        one, two = (min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
        rows = [[count, run.answer.iterations, f"{run.seconds:.3f}"] for count, run in ((1, one), (2, two))]
        harness.print_table(["threads", "iterations", "seconds"], rows)
        outcomes.append(harness.meets(f"speed-up on {name}", one.seconds / two.seconds, at_least=1.6))
    return int(not (outcomes and all(outcomes)))


if __name__ == "__main__":
    sys.exit(main())
