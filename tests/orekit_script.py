"""Run one of the tests' Orekit scripts in a process of its own, as each starts a JVM."""

import json
import os
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).parent


def run_orekit_script(name, jobs):
    done = subprocess.run(
        [sys.executable, TESTS / name],
        input=json.dumps(jobs),
        env=os.environ | {"PYTHONPATH": str(TESTS.parent)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
