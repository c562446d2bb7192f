"""A method for each step. A test holds their keywords to the keys that the mission file's reader takes."""

# mypy: disable-error-code="empty-body"
from __future__ import annotations  # so that help() shows `Length`, and not what it stands for

from collections.abc import Sequence
from typing import Literal, TypeVar

from burnproof.api.signatures import Method, hands_keys_to, with_meanings
from burnproof.formats.mission_file.step_keys import STEPS
from burnproof.keys import Amount, Angle, Claims, Components, Duration, Length, TimeOfDay, Variables
from sim.mission.terms import Placement

# Not Self, after which Jedi, the completer of IPython and many editors, forgets the subclass.
AnyMission = TypeVar("AnyMission", bound="StepMethods")


def _adds_its_step(method: Method) -> Method:
    described = with_meanings(method, STEPS[method.__name__].keys)
    return hands_keys_to(lambda mission, do, keys: mission.step(do, **keys))(described)


class StepMethods:
    """Each hands its keys to the mission's `step`."""

    @_adds_its_step
    def wait(
        self: AnyMission,
        *,
        duration: Duration | None = None,
        revolutions: float | None = None,
        until: Literal["apoapsis", "periapsis", "ascending_node", "descending_node", "node"] | None = None,
        frame: Literal["EME2000", "GCRF"] | None = None,
        vary: Variables | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Coast for a `duration`, for `revolutions`, or `until` the next apsis or node. Give one of the three."""

    @_adds_its_step
    def launch(
        self: AnyMission,
        *,
        altitude: Length | None = None,
        radius: Length | None = None,
        inclination: Angle | None = None,
        azimuth: Angle | None = None,
        elevation: Angle | None = None,
        raan: Angle | None = None,
        ltan: TimeOfDay | None = None,
        target: str | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Rise from the pad to a circle at `altitude` or `radius`: due east, or by `inclination` or `azimuth`.

        With `raan`, `ltan` ("10:30") or a `target`, it first waits on the pad for that plane.
        """

    @_adds_its_step
    def transfer(
        self: AnyMission,
        *,
        altitude: Length | None = None,
        radius: Length | None = None,
        perigee_altitude: Length | None = None,
        apogee_altitude: Length | None = None,
        argument_of_perigee: Angle | None = None,
        inclination: Angle | None = None,
        raan: Angle | None = None,
        ltan: TimeOfDay | None = None,
        longitude: Angle | None = None,
        burns: int | None = None,
        plane_change: Placement | Angle | None = None,
        via_altitude: Length | None = None,
        via_radius: Length | None = None,
        node: Literal["ascending", "descending"] | None = None,
        from_: Literal["periapsis", "apoapsis"] | None = None,
        phasing: Literal["departure", "arrival"] | None = None,
        revolutions: int | None = None,
        loop_period: Duration | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Go to a circle at `altitude` ("geo" will do) or `radius`, or to an ellipse. What is left out is kept.

        `burns` is how many firings do the work, and `via_altitude` makes it bi-elliptic. It leaves `from_` an apsis
        or at a `node`. `plane_change` is the angle to turn at departure, or one of "optimal", "with_departure",
        "with_arrival", "before", "before_arrival" and "after". With `longitude` it arrives over that meridian, and
        `phasing`, `revolutions` and `loop_period` shape the loop that brings it there.
        """

    @_adds_its_step
    def rendezvous(
        self: AnyMission,
        target: str,
        *,
        behind: Length | None = None,
        duration: Duration | None = None,
        revolutions: int | None = None,
        direction: Literal["shortest", "ahead", "behind"] | None = None,
        burns: int | None = None,
        plane_change: Placement | Angle | None = None,
        via_altitude: Length | None = None,
        via_radius: Length | None = None,
        node: Literal["ascending", "descending"] | None = None,
        phasing: Literal["separate", "departure", "arrival"] | None = None,
        loop_period: Duration | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Meet a target, or a point `behind` it, in so many phasing `revolutions` or in a set `duration`.

        From another orbit it includes the transfer, and takes that step's keys for the route.
        """

    @_adds_its_step
    def stay(
        self: AnyMission,
        *,
        duration: Duration | None = None,
        revolutions: float | None = None,
        target: str | None = None,
        behind: Length | None = None,
        within: Length | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Remain `within` a distance of the target or hold point last met, for a `duration` or `revolutions`."""

    @_adds_its_step
    def relocate(
        self: AnyMission,
        *,
        by: Angle | None = None,
        longitude: Angle | None = None,
        revolutions: int | None = None,
        direction: Literal["shortest", "ahead", "behind"] | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Move along the orbit in so many `revolutions`: forwards `by` an angle, or to a `longitude`."""

    @_adds_its_step
    def spiral(
        self: AnyMission,
        *,
        altitude: Length | None = None,
        radius: Length | None = None,
        perigee_altitude: Length | None = None,
        apogee_altitude: Length | None = None,
        argument_of_perigee: Angle | None = None,
        inclination: Angle | None = None,
        raan: Angle | None = None,
        longitude: Angle | None = None,
        eclipses: bool | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Climb on low thrust to a transfer's goal, with the engine off in shadow unless `eclipses` is false."""

    @_adds_its_step
    def keep(
        self: AnyMission,
        *,
        duration: Duration | None = None,
        box: Angle | None = None,
        longitude: Angle | None = None,
        north_south: bool | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Hold a GEO slot for a `duration`, within ± `box` of its `longitude`: by default, the present one.

        It holds the latitude too, unless `north_south` is false.
        """

    @_adds_its_step
    def dispose(
        self: AnyMission,
        *,
        perigee_altitude: Length | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Go to the graveyard or, from a lower orbit, bring the perigee down to `perigee_altitude`."""

    @_adds_its_step
    def burn(
        self: AnyMission,
        dv: Components | None = None,
        frame: Literal["VNB", "RTN", "inertial", "EME2000", "GCRF"] | None = None,
        *,
        direction: Literal["prograde", "retrograde", "normal", "antinormal"] | Sequence[float] | None = None,
        duration: Duration | None = None,
        centred: bool | None = None,
        label: str | None = None,
        vary: Variables | None = None,
        thrust: Amount | None = None,
        isp: Duration | None = None,
        expect: Claims | None = None,
    ) -> AnyMission:
        """Fire three components of Δv in a `frame`, or in a `direction` for a `duration`.

        `centred` puts the burn's middle, and not its ignition, at the end of the wait before it.
        """
