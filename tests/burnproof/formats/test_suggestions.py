"""What an unknown word is answered with."""

import re

import pytest

import burnproof as bp

LEO = {"altitude": "300 km"}


def refusal(**tables):
    with pytest.raises(bp.InputError, match="unknown") as error:
        bp.Mission(**{"start": LEO, **tables})
    return str(error.value)


def in_step(do, key):
    return refusal(steps=[{"do": do, key: "1 km"}])


def guesses(message):
    found = re.search(r"Did you mean (.*?)\?", message)
    return re.findall('"(.*?)"', found[1]) if found else []


@pytest.mark.parametrize(
    ("do", "key", "meant"),
    [
        ("wait", "duraton", ["duration"]),
        ("wait", "untill", ["until"]),
        ("transfer", "altitdue", ["altitude"]),
        ("transfer", "inklinaton", ["inclination"]),
        ("transfer", "apoge_altitude", ["apogee_altitude"]),
        ("transfer", "planechange", ["plane_change"]),
        ("transfer", "inc", ["inclination"]),
        ("transfer", "arg_of_perigee", ["argument_of_perigee"]),
        ("transfer", "altitude_km", ["altitude"]),
        ("transfer", "via", ["via_altitude", "via_radius"]),
        ("burn", "centered", ["centred"]),
        ("rendezvous", "perigee_altitude", []),
        ("rendezvous", "min_altitude", []),
        ("relocate", "duration", []),
        ("relocate", "latitude", []),
        ("relocate", "dv", []),
        ("transfer", "declination", []),
        ("launch", "eccentricity", []),
        ("dispose", "apogee_altitude", []),
    ],
)
def test_a_key_is_offered_only_if_it_is_near(do, key, meant):
    assert guesses(in_step(do, key)) == meant


def test_a_word_of_another_meaning_is_not_offered():
    assert guesses(refusal(limits={"max_altitude": "1 km"})) == []
    assert guesses(refusal(forces=["j3"])) == []
    assert guesses(refusal(body={"name": "mimas"})) == []


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        (
            {"steps": [{"do": "relocate", "duration": "1 h"}]},
            "in a wait, rendezvous, stay, keep or burn step.",
        ),
        ({"steps": [{"do": "wait", "box": "1 deg"}]}, '"box" belongs in a keep step.'),
        ({"steps": [{"do": "wait", "total_dv": "1 m/s"}]}, "belongs in a claim under expect."),
        ({"steps": [{"do": "wait", "forces": ["j2"]}]}, "belongs at the top of the file"),
        ({"spacecraft": {"max_dv": "1 m/s"}}, "belongs in [limits]."),
        ({"start": {**LEO, "lead": "1 deg"}}, "belongs in [targets.NAME]."),
        ({"start": {**LEO, "limits": {}}}, "belongs in a heading of its own, [limits]."),
        ({"isp": "300 s"}, "belongs in [spacecraft], or in a step."),
    ],
)
def test_a_key_of_another_table_is_sent_there(tables, said):
    assert said in refusal(**tables)


def test_a_key_of_no_table_is_sent_nowhere():
    assert "belongs" not in in_step("wait", "colour")
