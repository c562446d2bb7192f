"""Put questions to poliastro, or to its maintained fork boinor, in a process of its own."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sim.errors import InputError

_INSTALL_BOINOR = (
    'Install it with `pip install boinor`, or install burnproof with its extra: ".[crosscheck]".'
)
_INSTALL_POLIASTRO = (
    "To make an environment for poliastro: `python3.10 -m venv peer && peer/bin/pip install "
    '"poliastro==0.17.0" "astropy<6" "numpy<2"`, then pass --peer-python peer/bin/python.'
)


class PeerMissingError(InputError):
    """No peer could be found."""


@dataclass(frozen=True)
class Answers:
    peer: str
    version: str
    results: list[Any]


def ask_peer(jobs: Sequence[dict[str, Any]], python: str | None = None) -> Answers:
    """Run jobs of `poliastro_script`: on boinor beside burnproof, or on the peer that `python` has."""
    peers = ["boinor"] if python is None else ["poliastro", "boinor"]
    # Run as a plain script, it would have this folder on its path, hiding the peer's own modules.
    script = Path(__file__).with_name("poliastro_script.py")
    runner = "import runpy, sys; sys.path.pop(0); runpy.run_path(sys.argv[1], run_name='__main__')"
    try:
        done = subprocess.run(
            [python or sys.executable, "-c", runner, str(script)],
            input=json.dumps({"peers": peers, "jobs": list(jobs)}),
            # Compiling the peer's kernels takes ten seconds, far longer than running them uncompiled.
            env={**os.environ, "NUMBA_DISABLE_JIT": "1", "PYTHONSAFEPATH": ""},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    except OSError as error:
        raise PeerMissingError(f"cannot run {python} ({error.strerror}). {_INSTALL_POLIASTRO}") from None
    try:
        reply = json.loads(done.stdout.splitlines()[-1])
        if reply["peer"] is not None:
            return Answers(reply["peer"], reply["version"], reply["results"])
    except (IndexError, KeyError, TypeError, ValueError):
        last_words = (done.stderr.strip().splitlines() or ["it gave no answer"])[-1]
        fix = _INSTALL_BOINOR if python is None else _INSTALL_POLIASTRO
        raise InputError(f"the peer in {python or sys.executable} did not run: {last_words}. {fix}") from None
    if python is None:
        raise PeerMissingError(f"the cross-check needs boinor, which is not installed. {_INSTALL_BOINOR}")
    raise PeerMissingError(f"{python} has neither poliastro nor boinor. {_INSTALL_POLIASTRO}")
