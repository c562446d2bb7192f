"""With another's plan too, a key that the judge holds is checked or named. `every_key.py` has the table."""

import copy
import re

import pytest
from every_key import MISSIONS, ROWS

import burnproof as bp

# A plan of burns cannot hold a spiral's steering, and the other rows need files.
HELD = [
    (name, key, value)
    for name, key, value, _, letters in ROWS
    if letters[0] == "C" and key.startswith(("steps.", "limits.")) and "spiral" not in str(MISSIONS[name])
]
# A step that lasts a set time is flown for that time, or is a plain wait and gives way with a note.
NAMED = dict.fromkeys(["duration", "until", "revolutions", "frame"], "wait")


def changed(name, key, value):
    tables = place = copy.deepcopy(MISSIONS[name])
    *way, last = key.split(".")
    for part in way:
        place = place[int(part)] if part.isdigit() else place.setdefault(part, {})
    place[last] = value
    return bp.Mission(**tables)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "key", "value"), HELD, ids=lambda part: str(part)[:20])
def test_the_old_plan_fails_the_new_key_or_the_key_is_named(name, key, value, tmp_path, monkeypatch):
    monkeypatch.setattr("burnproof.api.given._our_cost", lambda *_: None)
    old = bp.Mission(**MISSIONS[name])
    (plan,) = bp.export(bp.verify(old, engine="taylor"), opm=tmp_path / "plan.opm")
    before = bp.verify(old, plan=plan, within="100 m", engine="taylor")
    assert before.passed
    verdict = bp.verify(changed(name, key, value), plan=plan, within="100 m", engine="taylor")
    word = key.split(".")[-1]
    is_named = re.search(rf"\b({word}|{NAMED.get(word, word)})\b", " ".join(verdict.notes))
    ends, old_ends = ([step["t_s"] for step in one.to_dict()["steps"]] for one in (verdict, before))
    is_flown_otherwise = word in NAMED and ends != pytest.approx(old_ends)
    assert not verdict.passed or is_named or is_flown_otherwise
