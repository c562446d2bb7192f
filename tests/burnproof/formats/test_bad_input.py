"""Bad input gets status 2 and a message with the place, the cause and the fix."""

import pytest

GEO = '[start]\naltitude = "geo"\n'
LEO = '[start]\naltitude = "300 km"\n'
STEP = "[[steps]]\ndo = "
WAIT = STEP + '"wait"\nrevolutions = 1\n'


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        (
            GEO + STEP + '"relocate"\nby = "220 deg"\nrevolutions = 1',
            [
                "step 1 (relocate)",
                "3,714 km below min_altitude",
                "revolutions = 2 or more",
                'by = "-140 deg"',
            ],
        ),
        (GEO + STEP + '"relocate"\nby = "300 deg"\nrevolutions = 1', ["shorter period", "revolutions = 2"]),
        (LEO + STEP + '"wait"\nuntil = "node"', ["step 1 (wait)", "equatorial", "Wait for a duration"]),
        (LEO + STEP + '"wait"\nuntil = "apoapsis"', ["circular", "Wait for a duration"]),
        (
            '[start]\nradius = "300 km"\n' + WAIT,
            ["[start], radius", "inside the body", 'altitude = "300 km"'],
        ),
        (
            LEO + STEP + '"transfer"\naltitude = "42164 km"',
            ["step 1 (transfer)", "radius, not its altitude", '"geo"'],
        ),
        (LEO + STEP + '"transfer"\naltitude = "50 km"', ["below min_altitude", "[limits]"]),
        (LEO + 'inclinaton = "5 deg"\n' + WAIT, ["[start]", '"inclinaton"', 'Did you mean "inclination"']),
        ('[start]\naltitude = "300 kg"\n' + WAIT, ["altitude", '"kg" is the wrong unit', "km"]),
        ("[start]\naltitude = 300\n" + WAIT, ["no unit", '"300 km"']),
        ('[start]\naltitude = "nan km"\n' + WAIT, ["finite"]),
        ('[start]\naltitude = "1e999 km"\n' + WAIT, ["finite"]),
        (LEO + STEP + '"wait"\nrevolutions = nan', ["revolutions", "out of range"]),
        (LEO + 'radius = "7000 km"\n' + WAIT, ["altitude and radius cannot both"]),
        (LEO + 'inclination = "200 deg"\n' + WAIT, ["0° to 180°"]),
        (
            '[start]\nperigee_altitude = "900 km"\napogee_altitude = "300 km"\n' + WAIT,
            ["above apogee_altitude", "Swap"],
        ),
        (LEO + STEP + '"tranfser"', ["step 1", 'Did you mean "transfer"']),
        (LEO + STEP + '"rendezvous"\ntarget = "x"', ['no target "x"', "[targets.NAME]"]),
        (LEO + STEP + '"stay"\nrevolutions = 1', ["no target to stay beside"]),
        (LEO + STEP + '"relocate"\nlongitude = "5 deg"', ["stationary"]),
        (LEO + STEP + '"relocate"\nby = "5 deg"\nrevolutions = 1.5', ["whole number", "1 or 2"]),
        (LEO + STEP + '"burn"\ndv = ["1 m/s"]\nframe = "VNB"', ["dv", "three values"]),
        (LEO + STEP + '"transfer"\naltitude = "geo"\nplane_change = "5 deg"', ["only 0° apart"]),
        (LEO + WAIT + 'expect = [{ radius = "7000 km" }]', ["expect 1", "within is missing"]),
        (LEO + STEP + '"wait"\nduration = "-1 s"', ["duration", "zero or more"]),
        (LEO + STEP + '"wait"\nduration = "32 yr"', ["the limit is 11,323"]),
        (LEO, ["no steps"]),
        (WAIT, ["[start]", "missing"]),
        ("format = 2\n" + LEO + WAIT, ["format 2", "Upgrade"]),
        ("[start]\naltitude = 300 km\n", ["line 2", "straight quotes"]),
    ],
)
def test_bad_mission(cli, mission_file, text, phrases):
    result = cli("verify", mission_file(text), "--json")
    assert (result.status, result.out) == (2, "")
    for phrase in ["mission.toml", *phrases]:
        assert phrase in result.err


def test_misspelt_example_gets_the_nearest(cli):
    result = cli("verify", "two-rendevous")
    assert result.status == 2
    assert 'Did you mean "two-rendezvous"' in result.err


def test_missing_file_and_folder_are_named(cli, tmp_path):
    for command, path in [("verify", tmp_path / "absent.toml"), ("replay", tmp_path)]:
        result = cli(command, path)
        assert result.status == 2
        assert f"{path}: cannot read" in result.err
