"""What the catalogues serve. The right states come from the sgp4 package and astropy."""

import csv
import io
import json

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import TEME, TETE, CartesianRepresentation
from astropy.time import Time
from sgp4 import omm
from sgp4.api import Satrec

import burnproof as bp

STATION = {
    "OBJECT_NAME": "STATION (A & B)",
    "OBJECT_ID": "1998-067A",
    "EPOCH": "2026-03-26T05:19:34.116960",
    "MEAN_MOTION": "15.50103472",
    "ECCENTRICITY": ".0004873",
    "INCLINATION": "51.6371",
    "RA_OF_ASC_NODE": "103.8412",
    "ARG_OF_PERICENTER": "20.5317",
    "MEAN_ANOMALY": "339.5871",
    "EPHEMERIS_TYPE": "0",
    "CLASSIFICATION_TYPE": "U",
    "NORAD_CAT_ID": "25544",
    "ELEMENT_SET_NO": "999",
    "REV_AT_EPOCH": "50232",
    "BSTAR": ".45123E-3",
    "MEAN_MOTION_DOT": ".00025",
    "MEAN_MOTION_DDOT": "0",
}
LATER = STATION | {"EPOCH": "2026-03-29T01:00:00.250000", "MEAN_ANOMALY": "12.3456"}
NEW = STATION | {
    "OBJECT_NAME": "DEB",
    "OBJECT_ID": "2026-001B",
    "NORAD_CAT_ID": "270000123",
    "INCLINATION": "97.4321",
}
OTHER = NEW | {"OBJECT_ID": "2026-001C", "NORAD_CAT_ID": "105544", "RA_OF_ASC_NODE": "5.1234"}
IMPLIED = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC", "MEAN_ELEMENT_THEORY": "SGP4"}


def as_csv(records, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows([records[0], *(one.values() for one in records)])
    return text.getvalue()


def as_kvn(records):
    lines = (
        f"{key} = {value}"
        for one in records
        for key, value in ({"CCSDS_OMM_VERS": 2} | IMPLIED | one).items()
    )
    return "\n".join(lines)


def as_xml(records):
    def message(one):
        fields = "".join(
            f"<{key}>{value.replace('&', '&amp;')}</{key}>" for key, value in (IMPLIED | one).items()
        )
        return f'<omm xsi:type="a" id="CCSDS_OMM_VERS"><body>{fields}</body></omm>'

    return f'<?xml version="1.0"?><!-- <omm> --><ndm xmlns:xsi="urn:x">{"".join(map(message, records))}</ndm>'


def as_space_track(records):
    more = {
        "CCSDS_OMM_VERS": "3.0",
        "COMMENT": "a",
        "SEMIMAJOR_AXIS": "6795.1",
        "DECAY_DATE": None,
        "TLE_LINE0": "0 A",
    }
    return json.dumps([more | IMPLIED | one for one in records])


FORMS = {
    "csv": as_csv,
    "quoted csv": lambda records: as_csv(records, quoting=csv.QUOTE_ALL),
    "continental csv": lambda records: "sep=;\n" + as_csv(records, delimiter=";").replace(".", ","),
    "json": as_space_track,
    "kvn": as_kvn,
    "xml": as_xml,
}


def position(record, when=None):
    satellite, time = Satrec(), Time(when or record["EPOCH"])
    omm.initialize(satellite, record | {"NORAD_CAT_ID": "1"})
    place = CartesianRepresentation(satellite.sgp4(time.jd1, time.jd2)[1] * units.km)
    return TEME(place, obstime=time).transform_to(TETE(obstime=time)).cartesian.xyz.value


@pytest.fixture
def opened(mission_file):
    def verdict(text, wanted=None, **tables):
        start = {"omm": mission_file(text, "catalogue"), "object": wanted}
        return bp.verify(bp.Mission(start=start, **tables).wait(duration="1 s"))

    return verdict


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("wanted", "record"),
    [
        ("station (a & b)", STATION),
        (25544, STATION),
        ("270000123", NEW),
        ("A5544", OTHER),
        ("2026-001C", OTHER),
    ],
)
def test_an_object_is_chosen_in_every_form(opened, form, wanted, record):
    verdict = opened(FORMS[form]([NEW, STATION, OTHER]), wanted)
    assert verdict.at("0 s").r_km == pytest.approx(position(record), abs=1e-3)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("epoch", "record"), [("2026-03-27", STATION), ("2026-03-28", LATER), (None, LATER)])
def test_of_a_history_the_nearest_set_is_taken_and_named(opened, form, epoch, record):
    verdict = opened(FORMS[form]([LATER, STATION]), epoch=epoch)
    assert verdict.at("0 s").r_km == pytest.approx(position(record, epoch), abs=1e-3)
    assert f"the nearest the epoch is used: that of {record['EPOCH'][:19]}Z" in " ".join(verdict.notes)


def test_another_epoch_chooses_again(opened):
    mission = opened(as_csv([LATER, STATION])).mission.replace(epoch="2026-03-26")
    assert bp.verify(mission).at("0 s").r_km == pytest.approx(position(STATION, "2026-03-26"), abs=1e-3)


@pytest.mark.parametrize("form", FORMS)
def test_a_fault_in_another_object_refuses_nothing(opened, form):
    assert opened(FORMS[form]([NEW | {"MEAN_MOTION": "x", "EPHEMERIS_TYPE": "4"}, STATION]), "25544").passed


@pytest.mark.parametrize(
    ("wanted", "phrase"),
    [
        (None, "there are 3 objects"),
        ("deb", r'2 objects called "deb": "DEB" \(270000123\), "DEB" \(105544\). Choose one by its number'),
        ("station", r'Did you mean "STATION \(A & B\)" \(25544\)'),
    ],
)
def test_an_unclear_choice_lists_the_objects(opened, wanted, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        opened(as_csv([STATION, NEW, OTHER]), wanted)


@pytest.mark.parametrize(
    "damage",
    [
        {"EPOCH": "3/26/2026 5:19"},
        {"EPOCH": "19:34.1"},
        {"EPOCH": "2026-03-26 05:19:34"},
        {"EPOCH": "46107.22192"},
        {"MEAN_MOTION": "15.501"},
        {"ECCENTRICITY": "0.00"},
        {"MEAN_MOTION": "1.550.103.472"},
    ],
    ids=str,
)
def test_digits_that_a_spreadsheet_lost_are_named(opened, damage):
    with pytest.raises(bp.InputError, match=r"line 2.*a spreadsheet has"):
        opened(as_csv([STATION | damage]))


def test_what_a_spreadsheet_only_respells_is_read(opened):
    saved = as_csv([STATION | {"ECCENTRICITY": "0.0004873", "BSTAR": "4.51E-04", "NORAD_CAT_ID": "25,544"}])
    verdict = opened(f"Downloaded today\n\n{saved},,,\n".encode("utf-8-sig"), 25544)
    assert verdict.at("0 s").r_km == pytest.approx(position(STATION), abs=1e-3)
    assert "rounded BSTAR" in " ".join(verdict.notes)


@pytest.mark.parametrize(
    ("change", "phrase"),
    [
        ({"BSTAR": ""}, "BSTAR is missing"),
        ({"MEAN_MOTION": "0.0676 [rad/min]"}, r"line 9 \(MEAN_MOTION\).*Give it in rev/day"),
        ({"ECCENTRICITY": "0.05 [%]"}, "with no unit"),
        ({"INCLINATION": "231.6"}, "231.6 deg is out of range. Give 0 to 180"),
        ({"MEAN_ANOMALY": "3395.871"}, "out of range"),
        ({"MASS": "-5"}, "Give 0 or more"),
        ({"DRAG_AREA": "4", "DRAG_COEFF": "-2"}, "out of range"),
        ({"EPHEMERIS_TYPE": "6"}, "special perturbations"),
        ({"MEAN_ELEMENT_THEORY": "SGP4-XP"}, "SGP4-XP"),
    ],
    ids=str,
)
def test_a_value_that_cannot_be_used_is_refused(opened, change, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        opened(as_kvn([STATION | change]))


@pytest.mark.parametrize(
    "change",
    [{"GM": "398000"}, {"SEMI_MAJOR_AXIS": "7000"}, {"REF_FRAME_EPOCH": "2000-01-01T00:00:00"}],
    ids=str,
)
def test_a_value_that_sgp4_has_no_use_for_is_named(opened, change):
    assert f"{next(iter(change))} is not used" in " ".join(opened(as_kvn([STATION | change])).notes)


def test_other_names_and_the_standards_units_are_read(opened):
    other = {
        "REF_FRAME": "TEMEOFDATE",
        "MEAN_ELEMENT_THEORY": "SDP4",
        "BSTAR": "4.5123e-4 [1/ER]",
        "BTERM": "0",
    }
    found = opened(as_kvn([STATION | other | {"MEAN_MOTION": "15.50103472 [rev/day]"}]), epoch="2026-03-28")
    assert np.array(found.at("0 s").r_km) == pytest.approx(position(STATION, "2026-03-28"), abs=1e-3)


def test_a_set_that_was_issued_again_replaces_the_first(opened):
    again = STATION | {"MEAN_ANOMALY": "344.5871"}
    sets = [
        again | {"CREATION_DATE": "2026-03-26T09:00:00"},
        STATION | {"CREATION_DATE": "2026-03-26T06:00:00"},
    ]
    assert opened(as_space_track(sets)).at("0 s").r_km == pytest.approx(position(again), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (json.dumps(STATION)[:-1] + ', "INCLINATION": 3}', "INCLINATION is given twice"),
        (as_csv([NEW]) + as_csv([dict(reversed(STATION.items()))]), "not those of the first line"),
    ],
    ids=["json", "csv"],
)
def test_a_file_that_says_two_things_is_refused(opened, text, phrase):
    with pytest.raises(bp.InputError, match=phrase):
        opened(text, 25544)


@pytest.mark.parametrize("damage", [{"MEAN_MOTION": "15.50000000"}, {"BSTAR": "0.0005"}], ids=str)
def test_a_suspiciously_round_value_is_named(opened, damage):
    assert "If a spreadsheet has rounded it" in " ".join(opened(as_csv([STATION | damage])).notes)
