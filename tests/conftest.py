import json
from dataclasses import dataclass

import pytest
from astropy.utils import iers

import burnproof as bp
from burnproof.cli import run
from sim.engines import ENGINES, engine_named, has_fast_engine

# The tests use astropy themselves, and it must not go looking for newer tables.
iers.conf.auto_download = False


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


@pytest.fixture(params=ENGINES)
def engine(request):
    if request.param == "taylor" and not has_fast_engine():
        pytest.skip("heyoka is not installed")
    return engine_named(request.param)


@pytest.fixture(scope="session")
def main_verdict():
    return bp.verify("two-rendezvous")
