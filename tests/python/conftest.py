import io
import signal
import sys

import pytest
from dikin._cli import main


@pytest.fixture(autouse=True, scope="session")
def _hear_ctrl_c():
    """A job in the background inherits SIGINT as ignored, and would pass that on to its own children."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs the command in an empty folder, and gives its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return main(list(map(str, arguments))), *capsys.readouterr()

    return run
