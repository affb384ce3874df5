"""Runs code in a new interpreter, for tests that need a whole process."""

import os
import subprocess
import sys
from pathlib import Path


def run_python(code, **environment):
    """What the code prints. It can import the modules of this folder."""
    prefix = f"import sys; sys.path.append({str(Path(__file__).parent)!r})\n"
    command = [sys.executable, "-c", prefix + code]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
