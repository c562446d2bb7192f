"""What an editor shows is what the reader takes."""

import inspect
import pydoc
from typing import Literal, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from astropy import units as u

import burnproof as bp
from burnproof.api.steps import StepMethods
from burnproof.formats.mission_file.schema import mission_schema

LOW = {"altitude": "300 km", "inclination": "28.5 deg"}
BASE = bp.Mission(start=LOW, targets={"a": {"altitude": "geo"}})
SCHEMA = mission_schema()
STEPS = [name for name in vars(StepMethods) if name[0] != "_"]


def refusal(attempt):
    with pytest.raises(bp.InputError) as caught:
        attempt()
    return str(caught.value)


def keywords(method):
    return {name.rstrip("_") for name in inspect.signature(method).parameters} - {"self"}


def words(hint):
    return set(get_args(hint)) if get_origin(hint) is Literal else set().union(*map(words, get_args(hint)))


def choices(key):
    return {word for form in key.get("anyOf", [key]) for word in form.get("enum", [])}


def hints(owner):
    return {
        name.rstrip("_"): hint
        for name, hint in get_type_hints(owner).items()
        if name not in ("self", "return")
    }


def assert_same_choices(owner, table):
    for name, hint in hints(owner).items():
        # A type that takes any quantity takes these words too.
        assert words(hint) == choices(table[name]) - {"geo", "sso", "sun_synchronous"}, name


def test_every_step_has_a_method():
    assert set(STEPS) == set(SCHEMA["definitions"]) - {"claim", "varied"}


@pytest.mark.parametrize("do", STEPS)
def test_a_steps_keywords_and_their_choices_are_the_readers(do):
    table = SCHEMA["definitions"][do]["properties"]
    assert keywords(getattr(BASE, do)) == set(table) - {"do"}
    assert_same_choices(getattr(bp.Mission, do), table)


@pytest.mark.parametrize("method", [bp.Mission, bp.Mission.replace])
def test_a_missions_keywords_are_the_readers(method):
    assert keywords(method) == set(SCHEMA["properties"]) - {"format"}


@pytest.mark.parametrize("name", bp.keys.__all__)
def test_a_typed_tables_keys_and_their_choices_are_the_readers(name):
    top, typed = SCHEMA["properties"], getattr(bp.keys, name)
    table = {
        "BodyKeys": top["body"],
        "ClaimKeys": SCHEMA["definitions"]["claim"],
        "DispersionKeys": top["dispersions"],
        "LimitKeys": top["limits"],
        "MarginKeys": top["margins"],
        "SpacecraftKeys": top["spacecraft"],
        "StartKeys": top["start"],
        "TargetKeys": top["targets"]["additionalProperties"],
        "VaryKeys": SCHEMA["definitions"]["varied"],
    }[name]["properties"]
    assert set(hints(typed)) == set(table)
    assert_same_choices(typed, table)


def test_a_completer_follows_a_chain_of_steps():
    jedi = pytest.importorskip("jedi")
    for typed, wanted in [("transfer(via_a", "via_altitude="), ("transfer().to_t", "to_toml")]:
        offers = jedi.Interpreter(f"BASE.wait().{typed}", [{"BASE": BASE}]).complete()
        assert [one.name for one in offers] == [wanted]


def test_help_shows_the_keywords_with_their_types_and_meanings():
    shown = pydoc.render_doc(BASE.transfer, renderer=pydoc.plaintext)
    assert "via_altitude: 'Length | None' = None" in shown
    assert "from_: " in shown.split("-> ")[1]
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
    assert text.endswith('do = "transfer"\ninclination = "0.0 deg"\naltitude = "geo"\nfrom = "apoapsis"\n')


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
