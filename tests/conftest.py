import json
from dataclasses import dataclass

import pytest

import burnproof as bp
from burnproof.cli import run
from sim.engines.scipy_engine import ScipyEngine


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def mission_file(tmp_path):
    def write(content, name="mission.toml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def engine():
    return ScipyEngine()


@pytest.fixture(scope="session")
def main_verdict():
    return bp.verify("two-rendezvous")
