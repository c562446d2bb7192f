"""What an editor shows is what the reader takes."""

import inspect
import pydoc
import re
from typing import Literal, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from astropy import units as u

import burnproof as bp
from burnproof.api.steps import StepMethods

LOW = {"altitude": "300 km", "inclination": "28.5 deg"}
BASE = bp.Mission(start=LOW, targets={"a": {"altitude": "geo"}})
STEPS = [name for name in vars(StepMethods) if name[0] != "_"]


def refusal(attempt):
    with pytest.raises(bp.InputError) as caught:
        attempt()
    return str(caught.value)


def offered(attempt):
    """The choices that the reader names as it refuses a word."""
    return set(re.search(r"The choices are: (.*?)\.", refusal(attempt))[1].split(", "))


def keywords(method):
    return {name.rstrip("_") for name in inspect.signature(method).parameters} - {"self"}


def words(hint):
    return set(get_args(hint)) if get_origin(hint) is Literal else set().union(*map(words, get_args(hint)))


def test_every_step_has_a_method():
    assert set(STEPS) == offered(lambda: BASE.step("zzz"))


@pytest.mark.parametrize("do", STEPS)
def test_a_steps_keywords_are_the_readers(do):
    assert keywords(getattr(BASE, do)) == offered(lambda: BASE.step(do, zzz=1)) - {"do"}


@pytest.mark.parametrize(
    ("do", "key"),
    [
        (do, key)
        for do in STEPS
        for key, hint in get_type_hints(getattr(bp.Mission, do)).items()
        if words(hint)
    ],
)
def test_a_keywords_choices_are_the_readers(do, key):
    needed = {
        "transfer": {"altitude": "geo", "longitude": "0 deg"},
        "rendezvous": {"target": "a"},
        "relocate": {"longitude": "0 deg"},
        "burn": {"direction": "prograde", "duration": "1 s"},
    }.get(do, {})
    typed = words(get_type_hints(getattr(bp.Mission, do))[key])
    assert typed == offered(lambda: BASE.step(do, **needed | {key: "zzz"}))


@pytest.mark.parametrize("method", [bp.Mission, bp.Mission.replace])
def test_a_missions_keywords_are_the_readers(method):
    assert keywords(method) == offered(lambda: BASE.replace(zzz=1)) - {"format"}


@pytest.mark.parametrize("name", bp.keys.__all__)
def test_a_typed_tables_keys_are_the_readers(name):
    wrong = {"zzz": 1}
    tables = {
        "BodyKeys": {"body": wrong},
        "ClaimKeys": {"steps": [{"do": "wait", "duration": "1 h", "expect": [wrong]}]},
        "DispersionKeys": {"dispersions": wrong},
        "LimitKeys": {"limits": wrong},
        "MarginKeys": {"margins": wrong},
        "SpacecraftKeys": {"spacecraft": wrong},
        "StartKeys": {"start": wrong},
        "TargetKeys": {"targets": {"a": wrong}},
    }[name]
    assert set(get_type_hints(getattr(bp.keys, name))) == offered(lambda: BASE.replace(**tables))


def test_the_bodies_names_are_the_readers():
    typed = words(get_type_hints(bp.keys.BodyKeys)["name"])
    assert typed == offered(lambda: BASE.replace(body={"name": "zzz"}))


def test_help_shows_the_keywords_and_their_types():
    shown = pydoc.render_doc(BASE.transfer, renderer=pydoc.plaintext)
    assert "via_altitude: 'Length | None' = None" in shown
    assert "**" not in shown


def test_a_misspelt_keyword_is_an_input_error_that_names_the_right_one():
    assert 'step 1 (transfer): unknown key "altitud". Did you mean "altitude"?' in refusal(
        lambda: BASE.transfer(altitud="geo")
    )
    assert 'Did you mean "spacecraft"?' in refusal(lambda: bp.Mission(start=LOW, spacecaft={}))


@pytest.mark.parametrize(
    "keys",
    [
        {"from_": "apoapsis"},
        {"from": "apoapsis"},
        {"from": "apoapsis", "from_": None, "node": None, "no_such_key": None},
    ],
)
def test_from_may_be_spelt_either_way_and_none_is_left_out(keys):
    text = BASE.transfer(Inclination=0 * u.deg, altitude="geo", **keys).to_toml()
    assert text.endswith('do = "transfer"\nInclination = "0.0 deg"\naltitude = "geo"\nfrom = "apoapsis"\n')


def test_from_in_both_spellings_is_refused():
    both = {"from": "apoapsis", "from_": "periapsis"}
    assert 'step 1 (transfer): the key "from" is given twice' in refusal(lambda: BASE.transfer(**both))


def test_arguments_by_place_and_by_name_are_the_same():
    dv = np.array([10, 0, 0]) * u.m / u.s
    assert BASE.burn(dv, "VNB").to_toml() == BASE.burn(frame="VNB", dv=dv).to_toml()
    assert BASE.rendezvous("a").to_toml() == BASE.rendezvous(target="a").to_toml()
    for wrong in (BASE.rendezvous, lambda: BASE.wait("1 h"), lambda: BASE.rendezvous("a", target="a")):
        with pytest.raises(TypeError, match=r"Mission\.\w+\(\)"):
            wrong()


def test_replace_removes_a_table_given_as_none_and_keeps_one_left_out():
    assert "[targets.a]" in BASE.replace(name="Other").to_toml()
    assert "[targets.a]" not in BASE.replace(targets=None).to_toml()


def test_a_subclass_stays_itself_and_its_own_step_is_used():
    class Electric(bp.Mission):
        def __init__(self):
            super().__init__("Own", start=LOW)

        def step(self, do, **keys):
            return super().step(do, isp="1800 s", **keys)

    made = Electric().wait(duration="1 h").replace(name="Renamed")
    assert type(made) is Electric
    assert 'isp = "1800 s"' in made.to_toml()
