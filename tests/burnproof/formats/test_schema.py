"""The JSON Schema, as jsonschema reads it, against the reader."""

import re
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft4Validator

import burnproof as bp
from burnproof.formats.mission_file.schema import mission_schema

ROOT = Path(__file__).parents[3]
SCHEMA = mission_schema()
START = '[start]\naltitude = "300 km"\n[targets.a]\naltitude = "400 km"\n'
WAIT = '[[steps]]\ndo = "wait"\nduration = "1 h"\n'


def problems(text):
    return [error.message for error in Draft4Validator(SCHEMA).iter_errors(tomllib.loads(text))]


def step(do, keys=""):
    return f'{START}[[steps]]\ndo = "{do}"\n{keys}\n'


def test_the_command_prints_a_draft_4_schema(cli):
    printed = cli("schema").json
    Draft4Validator.check_schema(printed)
    assert printed == SCHEMA


def test_every_key_is_described_in_the_schema_and_named_in_the_manual():
    def described(schema):
        for name, inner in schema.get("properties", {}).items():
            yield name, inner.get("description")
            yield from described(inner)

    tables = [
        SCHEMA,
        SCHEMA["properties"]["targets"]["additionalProperties"],
        *SCHEMA["definitions"].values(),
    ]
    keys = [pair for table in tables for pair in described(table)]
    page = " ".join(re.findall(r"`[^`\n]+`", (ROOT / "docs/mission-file.md").read_text("utf-8")))
    assert len(keys) > 200
    assert [name for name, meaning in keys if not meaning or not re.search(rf"\b{name}\b", page)] == []


def test_the_bundled_and_the_released_missions_are_valid():
    stored = [
        path for path in ROOT.glob("tests/release/*/stored/*.toml") if not path.stem.startswith("cases")
    ]
    paths = [*ROOT.glob("burnproof/examples/*.toml"), *stored]
    assert len(paths) > 12
    assert {path.name: found for path in paths if (found := problems(path.read_text("utf-8")))} == {}


def test_what_the_tool_writes_is_valid(main_verdict):
    opms = [bp.load(path) for path in ROOT.glob("tests/release/*/stored/*.opm")]
    for mission in [main_verdict.as_burns(), bp.optimize("slot-move").mission, *opms]:
        assert problems(mission.to_toml()) == []


def test_a_loosely_spelt_mission_is_written_as_the_schema_has_it():
    loose = bp.Mission(
        Forces="Moon, J2",
        finite="false",
        start={"Semi Major-Axis": "7000 km", "eccentricity": "0.01", "inclination": "SSO"},
    )
    loose = loose.step("Wait", until="Ascending Node", expect={"Eccentricity": "0.01", "within": "1e-3"})
    loose = loose.transfer(altitude="GEO", burns=3.0).burn(direction=["1", 0, 0], frame="vnb", duration="1 s")
    text = loose.to_toml()
    assert problems(text) == []
    written = tomllib.loads(text)
    assert (written["forces"], written["finite"]) == (["j2", "moon"], False)
    assert written["start"] == {"semi_major_axis": "7000 km", "eccentricity": 0.01, "inclination": "sso"}
    assert written["steps"] == [
        {"do": "wait", "until": "ascending_node", "expect": [{"eccentricity": 0.01, "within": 0.001}]},
        {"do": "transfer", "altitude": "geo", "burns": 3},
        {"do": "burn", "frame": "VNB", "direction": [1, 0, 0], "duration": "1 s"},
    ]


@pytest.mark.parametrize(
    "text",
    [
        "epoch = 2026-03-20T12:00:00Z\n" + START + WAIT,
        'forces = "j2, sun"\n' + START + WAIT,
        '[start]\naltitude = "600km"\ninclination = "sso"\nltan = 10:30:00\n' + WAIT,
        '[start]\nlatitude = "−5.2°"\n' + WAIT,
        step("transfer", 'inclination = "1e1 deg"\nplane_change = ".5 deg"'),
        step("dispose", 'expect = { distance_to = "a", behind = "1 km", within = "5 m" }'),
    ],
)
def test_the_rarer_forms_suit_both_the_reader_and_the_schema(text):
    bp.Mission.from_toml(text)
    assert problems(text) == []


@pytest.mark.parametrize(
    "text",
    [
        # Unknown keys, and keys of another table.
        "colour = 1\n" + START + WAIT,
        START + WAIT + '[limits]\nmass = "1 kg"',
        '[start]\naltitude = "300 km"\nlead = "1 deg"\n' + WAIT,
        START + 'latitude = "1 deg"\n' + WAIT,
        START + WAIT + 'altitude = "400 km"',
        step("spiral", 'altitude = "geo"\nltan = "10:30"'),
        step("dispose", 'expect = [{ height = "1 km", within = "1 km" }]'),
        step("hover"),
        # Wrong types and values.
        "format = 2\n" + START + WAIT,
        "epoch = 2026\n" + START + WAIT,
        'forces = ["j3"]\n' + START + WAIT,
        'forces = "j2,j3"\n' + START + WAIT,
        "finite = 1\n" + START + WAIT,
        "[start]\naltitude = 300\n" + WAIT,
        '[start]\naltitude = "300"\n' + WAIT,
        '[start]\naltitude = "3e2"\n' + WAIT,
        '[start]\naltitude = "35,786 km"\n' + WAIT,
        '[start]\naltitude = "300 km"\nltan = "25:00"\n' + WAIT,
        START + '[steps]\ndo = "dispose"',
        step("wait", 'until = "noon"'),
        step("transfer", 'altitude = "geo"\nburns = 2.5'),
        step("transfer", 'altitude = "geo"\nlongitude = "0 deg"\nphasing = "separate"'),
        step("burn", 'dv = ["1 m/s", "0 m/s"]\nframe = "VNB"'),
        step("dispose", 'expect = [{ altitude = "1 km", within = 1 }]'),
        step("dispose", 'expect = [{ eccentricity = 0, within = "1 km" }]'),
        # What is missing.
        WAIT,
        START,
        "[start]\n" + WAIT,
        '[start]\nperigee_altitude = "300 km"\n' + WAIT,
        '[start]\nposition = ["7000 km", "0 km", "0 km"]\n' + WAIT,
        START + '[[steps]]\nduration = "1 h"',
        *map(
            step, ["wait", "launch", "transfer", "rendezvous", "stay", "relocate", "spiral", "keep", "burn"]
        ),
        step("burn", 'dv = ["1 m/s", "0 m/s", "0 m/s"]'),
        step("burn", 'direction = "prograde"'),
        step("transfer", 'altitude = "geo"\nrevolutions = 2'),
        step("dispose", 'expect = [{ altitude = "1 km" }]'),
        # What cannot go together.
        START + WAIT + "revolutions = 1",
        '[start]\naltitude = "300 km"\nradius = "7000 km"\n' + WAIT,
        step("transfer", 'altitude = "geo"\nperigee_altitude = "300 km"'),
    ],
)
def test_what_verify_refuses_the_schema_refuses(text):
    with pytest.raises(bp.InputError):
        bp.verify(bp.Mission.from_toml(text))
    assert problems(text)
