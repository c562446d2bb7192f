"""Choose one set of elements from a file of many. Only that one is read, so only its faults can refuse the file."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import NamedTuple

from burnproof.formats.orbit_data.element_sets import ElementSet
from burnproof.formats.values.epochs import to_epoch
from sim.errors import InputError

_ALPHA_5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # for 10 to 33, in a five-digit field
_MOST_NAMED, _MOST_TIED = 5, 20


class Listing(NamedTuple):
    """A set, as far as is needed to choose it. `designator` is like 1998-067A, and `epoch` is in ISO 8601."""

    name: str
    number: str
    designator: str
    epoch: str
    read: Callable[[], ElementSet]

    @property
    def identity(self) -> str:
        return catalogue_number(self.number) or self.designator or self.name

    def __str__(self) -> str:
        number = catalogue_number(self.number)
        return f'"{self.name[:40]}" ({number})' if self.name and number else number or f'"{self.name[:40]}"'


class History:
    """The sets of the one object that is `wanted`, by name, number or designator."""

    def __init__(self, listings: list[Listing], wanted: str | None) -> None:
        self.listings = _of_one_object(listings, wanted)
        self._read: dict[int, ElementSet] = {}
        self._epochs = [_epoch_of(one) for one in self.listings] if len(self.listings) > 1 else []

    def nearest(self, epoch: datetime | None) -> ElementSet:
        """The set nearest `epoch`, or else the newest. A tie goes to the last made, or else the last in the file."""
        sets = [self._set(index) for index in reversed(self._tied(epoch))]
        return max(sets, key=lambda one: one.message.text("CREATION_DATE", "") if one.message else "")

    def notes(self, epoch: datetime) -> list[str]:
        if not self._epochs:
            return []
        which = f"Of the {len(self.listings):,} sets of {self.listings[0]}, the nearest the epoch is used"
        tie = " Several have that epoch: it is the last made, or else the last in the file."
        used = f"{which}: that of {self.nearest(epoch).epoch:%Y-%m-%dT%H:%M:%S}Z."
        return [used + tie if len(self._tied(epoch)) > 1 else used]

    def _tied(self, epoch: datetime | None) -> list[int]:
        if not (epochs := self._epochs):
            return [0]
        moment = epoch or max(epochs)
        nearest = min(reversed(epochs), key=lambda one: abs(one - moment))
        return [index for index, one in enumerate(epochs) if one == nearest][-_MOST_TIED:]

    def _set(self, index: int) -> ElementSet:
        if index not in self._read:
            self._read[index] = self.listings[index].read()
        return self._read[index]


def catalogue_number(text: str) -> str:
    """The catalogue number in plain digits, or "" if the text is not one."""
    plain = re.sub(r"[,.'\s](?=\d{3}\b)|\.0+$", "", text.strip().upper()) if not text.isdecimal() else text
    if len(plain) == 5 and plain[0] in _ALPHA_5:
        plain = f"{10 + _ALPHA_5.index(plain[0])}{plain[1:]}"
    return plain.lstrip("0") if plain.isdecimal() else ""


def _plain(name: str) -> str:
    return " ".join(name.split()).casefold()


def _of_one_object(listings: list[Listing], wanted: str | None) -> list[Listing]:
    if not listings:
        raise InputError("there are no element sets. Check that it is the right file, and whole.")
    found = listings
    if wanted is not None:
        name, number = _plain(wanted), catalogue_number(wanted)
        found = [one for one in listings if number and catalogue_number(one.number) == number]
        found = found or [one for one in listings if name in (_plain(one.name), one.designator.casefold())]
        if not found:
            raise InputError(f'there are no element sets for "{wanted[:40]}". {_offer(listings, name)}')
    objects = {one.identity: one for one in found}
    if len(objects) > 1:
        choice = 'Choose one with object = "NAME or NUMBER"' if wanted is None else "Choose one by its number"
        which = "" if wanted is None else f' called "{wanted[:40]}"'
        raise InputError(f"there are {len(objects):,} objects{which}: {_some(objects.values())}. {choice}.")
    # An object may have been renamed since its first sets.
    return [one for one in listings if one.identity in objects] if found is not listings else found


def _offer(listings: list[Listing], name: str) -> str:
    if any(re.search(r"\dE\+\d", one.number) for one in listings):
        return "A spreadsheet has rounded the catalogue numbers. Choose by name, or download the file again."
    starts_a_word = re.compile(rf"(?<![^\W_]){re.escape(name)}")  # "ISS" is not near "SWISSCUBE"
    alike = {one.identity: one for one in listings if name and starts_a_word.search(one.name.casefold())}
    if alike:
        return f"Did you mean {_some(alike.values())}?"
    return f"The file has {_some({one.identity: one for one in listings}.values())}."


def _some(listings: Iterable[Listing]) -> str:
    every = list(listings)
    more = f" and {len(every) - _MOST_NAMED:,} more" if len(every) > _MOST_NAMED else ""
    return ", ".join(map(str, every[:_MOST_NAMED])) + more


def _epoch_of(listing: Listing) -> datetime:
    try:
        return to_epoch(listing.epoch)
    except InputError:
        return listing.read().epoch  # which says what is wrong, and where
