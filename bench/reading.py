"""Times dikin's reader beside HiGHS's on a folder of files, or shows how it grows with generated ones."""

from __future__ import annotations

import argparse
import multiprocessing
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import dikin
import harness
import highspy
import numpy as np
from scipy.sparse import csc_array

_ENTRIES_IN_COLUMN = 5
_SPEEDUP = 2
# Growth as a power of the file's size. A little over 1 is still linear: the names outgrow the cache.
_STEEPEST = 1.2


def read_with_dikin(path: Path) -> dikin.Problem:
    with warnings.catch_warnings(action="ignore"):
        return dikin.read(path, relax=True)


def read_with_highs(path: Path) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError(f"{path}: HiGHS cannot read it")
    return highs


def seconds(read: Callable[[Path], object], path: Path, repeats: int) -> float:
    """The least processor time of some runs, unpacking included. Both readers use one thread."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        model = read(path)
        times.append(time.process_time() - started)
        del model
    return min(times)


def compare(folder: str, repeats: int) -> bool:
    rows = []
    for path in harness.lp_files(folder):
        try:
            rows.append(
                (path.name, *(seconds(read, path, repeats) for read in (read_with_dikin, read_with_highs)))
            )
        except ValueError as error:
            print(f"skipped {error}")
    if not rows:
        return False
    mean = statistics.geometric_mean(theirs / ours for _, ours, theirs in rows)
    rows.append(("total", sum(row[1] for row in rows), sum(row[2] for row in rows)))
    harness.print_table(
        ["file", "dikin, s", "HiGHS, s", "ratio"],
        [(name, f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.1f}") for name, ours, theirs in rows],
    )
    return harness.meets("HiGHS's time over dikin's, geometric mean", mean, at_least=_SPEEDUP)


def scattered(columns: int) -> dikin.Problem:
    """Rows are hit at random, which is the worst case for looking up their names."""
    random = np.random.default_rng(0)
    m, size = columns // 2, columns * _ENTRIES_IN_COLUMN
    places = random.integers(m, size=size), np.arange(size) // _ENTRIES_IN_COLUMN
    A = csc_array((random.normal(size=size).round(6), places), shape=(m, columns))
    return dikin.Problem(random.normal(size=columns), A, row_upper=random.random(m), upper=10)


def time_and_peak(path: Path, repeats: int) -> tuple[float, int | None]:
    read = dikin.read  # loads the reader's code, which is no part of the peak
    before = harness.reset_peak()
    read(path)
    peak = None if before is None else harness.status_bytes("VmHWM") - before
    return seconds(read_with_dikin, path, repeats), peak


def growth(sizes: list[int], kind: str, repeats: int) -> bool:
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{kind}")
        for size in sizes:
            scattered(size).write(path)
            with multiprocessing.get_context("spawn").Pool(1) as fresh:
                runs.append((path.stat().st_size, *fresh.apply(time_and_peak, (path, repeats))))
    harness.print_table(
        [f"{kind.upper()} file, MB", "seconds", "MB/s", "peak MB"],
        [
            (harness.megabytes(size), f"{taken:.3f}", f"{size / taken / 1e6:.0f}", harness.megabytes(peak))
            for size, taken, peak in runs
        ],
    )
    file_bytes, times, peaks = zip(*runs, strict=True)
    verdicts = [
        harness.meets(
            f"{label} grows as size to the power",
            np.polyfit(np.log(file_bytes), np.log(values), 1)[0],
            at_most=_STEEPEST,
        )
        for label, values in (("time", times), ("memory", peaks))
        if all(values) and len(values) > 1
    ]
    print()
    return all(verdicts)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", help="MPS and LP files; without it, growth is measured")
    parser.add_argument("--columns", type=int, nargs="+", default=[30_000, 100_000, 300_000, 1_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print(harness.machine(), end="\n\n")
    if arguments.folder:
        return compare(arguments.folder, arguments.repeats)
    verdicts = [growth(arguments.columns, kind, arguments.repeats) for kind in ("mps", "lp")]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
