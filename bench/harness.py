"""What the benchmarks share: a folder of LPs, a solve measured in a fresh process, and tables."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import os
import platform
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import checking
import dikin
import peers
from dikin import _core
from dikin._core import cores

# A short solve is repeated for about this long and its best time kept, as one run is mostly noise.
_REPEAT_SECONDS = 0.3
# A solver gets this long past its limit to stop by itself.
_GRACE_SECONDS = 2.0
_AMPLE_SECONDS = 3600.0
_ENDINGS = tuple(kind + packed for kind in (".mps", ".lp") for packed in ("", ".gz", ".bz2", ".xz"))


@dataclass
class Run:
    answer: peers.Answer
    seconds: float = float("nan")
    peak_bytes: int | None = None  # above what the process held with the model loaded; Linux only


def lp_files(place: str | Path) -> list[Path]:
    """The MPS and LP files of a folder, or the one file that `place` is."""
    place = Path(place)
    if place.is_file():
        return [place]
    paths = [path for path in sorted(place.glob("*")) if path.name.lower().endswith(_ENDINGS)]
    if not paths:
        raise SystemExit(f"{place} is neither a file nor a folder with MPS or LP files")
    return paths


def load(place: str | Path) -> Iterator[tuple[str, dikin.Problem]]:
    """Each LP of a folder with its name, one at a time, and with integrality dropped."""
    for path in lp_files(place):
        try:
            with warnings.catch_warnings(action="ignore"):
                problem = dikin.read(path, relax=True)
        except ValueError as error:
            print(f"skipped {error}")
            continue
        ending = next((ending for ending in _ENDINGS if path.name.lower().endswith(ending)), "")
        yield path.name[: len(path.name) - len(ending)], problem


def measure(solver: str, problem: dikin.Problem, time_limit: float, threads: int, **options: Any) -> Run:
    """One solver on one LP, in a process of its own, so that a hang or a crash costs only this run."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["dikin", "scipy.sparse", *peers.packages()])
    ours, theirs = context.Pipe(duplex=False)
    worker = context.Process(target=_work, args=(theirs, solver, problem, time_limit, threads, options))
    worker.start()
    theirs.close()
    try:
        run = ours.recv()  # None once the model is loaded, which the limit does not cover
        if run is None and ours.poll(time_limit + _GRACE_SECONDS):
            run = ours.recv()
    except EOFError:
        run = Run(peers.Answer("crashed"))
    finally:
        worker.kill()
        worker.join()
        ours.close()
    if run is None or run.seconds > time_limit:
        return Run(peers.Answer("time_limit"))
    return run


def measure_optimum(problem: dikin.Problem, threads: int) -> Run:
    """dikin's run on an LP that has an optimum. The benchmark ends if the answer does not hold up."""
    run = measure("dikin", problem, _AMPLE_SECONDS, threads)
    fault = checking.faults(problem, {"dikin": run.answer})["dikin"]
    if fault or run.answer.status != "optimal":
        raise SystemExit(f"dikin found no optimum of {problem}: {fault or run.answer.status}")
    return run


def _work(
    pipe: Connection,
    solver: str,
    problem: dikin.Problem,
    time_limit: float,
    threads: int,
    options: dict[str, Any],
) -> None:
    def prepare(given: dikin.Problem) -> peers.Prepared:
        return peers.SOLVERS[solver].prepare(given, time_limit, threads, **options)

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiPO prints a banner even when told to be quiet
    try:
        prepare(_warm_up_lp()).solve()  # so that loading the solver's code counts as neither time nor memory
        prepared = prepare(problem)
        pipe.send(None)
        before = reset_peak()
        started = time.perf_counter()
        outcome = prepared.solve()
        seconds = time.perf_counter() - started
        peak = None if before is None else status_bytes("VmHWM") - before
        answer = prepared.answer(outcome)
        while time.perf_counter() + seconds < started + _REPEAT_SECONDS:
            prepared = prepare(problem)
            again = time.perf_counter()
            outcome = prepared.solve()
            if (taken := time.perf_counter() - again) < seconds:
                seconds, answer = taken, prepared.answer(outcome)
        pipe.send(Run(answer, seconds, peak))
    except Exception as error:
        pipe.send(Run(peers.Answer(f"{type(error).__name__}: {error}")))


def _warm_up_lp() -> dikin.Problem:
    return dikin.Problem([-2, -3, -4], [[3, 2, 1], [2, 5, 3], [1, 1, 4]], row_upper=[10, 15, 12])


def reset_peak() -> int | None:
    """Starts the kernel's record of the peak afresh, and returns the bytes that are resident now."""
    gc.collect()
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)  # or the solve would reuse freed memory unseen
    try:
        Path("/proc/self/clear_refs").write_text("5")
        return status_bytes("VmHWM")
    except OSError:
        return None


def status_bytes(key: str) -> int:
    words = Path("/proc/self/status").read_text().split()
    return 1024 * int(words[words.index(f"{key}:") + 1])


def machine() -> str:
    """The hardware, to print beside figures."""
    name = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        name = next(line for line in lines if line.startswith("model name")).partition(":")[2].strip()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{name}, {cores()} cores, {memory:.0f} GiB, {_core.instruction_set()} kernels"


def megabytes(size: int | None) -> str:
    return "-" if size is None else f"{size / 1e6:.1f}"


def print_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table whose columns line up: the first flush left, and the rest flush right."""
    lines = [list(heading), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    for first, *rest in lines:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print(f"| {' | '.join(cells)} |")
    print()


def meets(label: str, value: float, *, at_least: float = 0, at_most: float = float("inf")) -> bool:
    """Prints a figure beside its target, and returns whether it meets it."""
    met = at_least <= value <= at_most
    target = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    print(f"{label}: {value:.2f} (target: {target}; {'met' if met else 'MISSED'})")
    return met
