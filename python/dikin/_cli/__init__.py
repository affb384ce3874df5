"""The `dikin` command. Every way that it can end has an exit code, and none but a bug has a traceback."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence

from .arguments import parser
from .console import Exit, tell


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack the letters of a name
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            code = _run(argv)
        print(end="", flush=True)
    except KeyboardInterrupt:
        tell("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        _flush_or_discard()
        return Exit.BROKEN_PIPE
    except MemoryError as error:
        tell(f"error: out of memory{f': {error}' if str(error) else ''}")
        return Exit.FAILED
    except OSError as error:
        _flush_or_discard()
        tell(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return Exit.BAD_INPUT
    except (ValueError, ImportError) as error:
        tell(f"error: {error}")
        return Exit.BAD_INPUT
    return code


def _run(argv: Sequence[str] | None) -> int:
    try:
        arguments = parser().parse_args(argv)
    except SystemExit as stop:
        return Exit.BAD_INPUT if stop.code else Exit.DONE
    return int(arguments.run(arguments))


def _flush_or_discard() -> None:
    """Python flushes once more as it exits, and would report the same failure again."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
