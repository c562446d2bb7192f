"""Runs in Orekit's own Python, which need not have burnproof: JSON in, JSON out.

A job is a `Scenario` to fly, or asks for Orekit's own Moon or air. Jobs are in km, and Orekit is in metres.
"""

import json
import math
import sys
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

Record = dict[str, Any]

KM = 1000.0
ASTRONOMICAL_UNIT = 149_597_870_700.0
MOON_SPAN = 4 * 86400.0
PACKAGES = {"orekit_jpype": "orekit-jpype", "nstk_data": "nstk-data"}


def java(name: str) -> Any:
    import jpype

    return jpype.JClass(name)


def orekit(name: str) -> Any:
    return java(f"org.orekit.{name}")


def geometry(name: str) -> Any:
    return java(f"org.hipparchus.geometry.euclidean.threed.{name}")


def implement(interface: str, **methods: Any) -> Any:
    import jpype

    return jpype.JProxy(orekit(interface), dict=methods)


def vector(parts: list[float], scale: float = 1.0) -> Any:
    return geometry("Vector3D")(*(scale * part for part in parts))


def celestial(name: str) -> Any:
    return orekit("bodies.CelestialBodyFactory").getBody(name)


def moment(days: float) -> Any:
    return orekit("time.AbsoluteDate").J2000_EPOCH.shiftedBy(days * 86400.0)


def load_data() -> None:
    """Leap seconds and DE440. The IERS's measurements are left out: like burnproof, Orekit then takes UT1 as UTC."""
    import nstk_data

    folder = nstk_data.get_orekit_data_dir()
    providers = orekit("data.DataContext").getDefault().getDataProvidersManager()
    providers.addProvider(orekit("data.FilesListCrawler")(java("java.io.File")(str(folder / "tai-utc.dat"))))
    for ephemerides in folder.glob("DE-*"):
        providers.addProvider(orekit("data.DirectoryCrawler")(java("java.io.File")(str(ephemerides))))


def real_earth() -> Any:
    return orekit("frames.FramesFactory").getTIRF(orekit("utils.IERSConventions").IERS_2010, True)


class Environment:
    """A scenario's frames, and the forces on each of its vehicles."""

    def __init__(self, scenario: Record) -> None:
        self.scenario, self.body = scenario, scenario["body"]
        self.epoch = moment(scenario["epoch"])
        frames = orekit("frames.FramesFactory")
        of_date = frames.getTOD(orekit("utils.IERSConventions").IERS_2010, True)
        self.frame = of_date.getFrozenFrame(frames.getGCRF(), self.epoch, "working")
        self.turning = real_earth()
        if scenario["frozen_pole"] or not scenario["own_earth"]:
            turns = {"tesseral", "drag"}.intersection(scenario["forces"])
            self.turning = self.evenly_turning() if turns else self.frame

    def evenly_turning(self) -> Any:
        pole, rate = vector([0.0, 0.0, 1.0]), self.body["rotation_rate"]
        convention = geometry("RotationConvention").FRAME_TRANSFORM
        facing = geometry("Rotation")(pole, self.body["prime_meridian"], convention)
        if self.scenario["own_earth"]:
            # Orekit's own angle and rate, so that a fault in ours is not allowed for.
            real = self.frame.getTransformTo(real_earth(), self.epoch)
            facing, rate = real.getRotation(), real.getRotationRate().getZ()
        at_epoch = orekit("frames.Transform")(self.epoch, facing, pole.scalarMultiply(rate))
        methods = {"getTransform": lambda date: at_epoch.shiftedBy(date.durationFrom(self.epoch))}
        return orekit("frames.Frame")(self.frame, implement("frames.TransformProvider", **methods), "body")

    def forces(self, craft: Record) -> list[Any]:
        scenario, mu = self.scenario, self.body["mu"] * KM**3
        sphere = orekit("bodies.OneAxisEllipsoid")(self.body["radius"] * KM, 0.0, self.turning)
        area = (craft["area"] or 0.0) * KM**2
        forces = [orekit("forces.gravity.NewtonianAttraction")(mu)]
        if scenario["harmonics"]:
            forces.append(self.gravity_field())
        for name, its_mu in scenario["third_bodies"].items():
            place = self.tabulated_moon() if name == "moon" and scenario["moon"] else celestial(name)
            if name == "sun" and scenario["sun_turn"]:
                place = self.turned_sun()
            forces.append(orekit("forces.gravity.ThirdBodyAttraction")(place, name, its_mu * KM**3))
        if pressure := scenario["sunlight"]:
            lit = orekit("forces.radiation.IsotropicRadiationSingleCoefficient")(area, craft["reflectivity"])
            light = orekit("forces.radiation.SolarRadiationPressure")
            forces.append(light(ASTRONOMICAL_UNIT, pressure, celestial("sun"), sphere, lit))
        if scenario["air"]:
            shape = orekit("forces.drag.IsotropicDrag")(area, craft["drag_coefficient"])
            forces.append(orekit("forces.drag.DragForce")(self.tabulated_air(sphere), shape))
        return forces

    def gravity_field(self) -> Any:
        harmonics = self.scenario["harmonics"]
        sizes = range(1, max(degree for degree, *_ in harmonics) + 2)
        cosines, sines = [[0.0] * size for size in sizes], [[0.0] * size for size in sizes]
        for degree, order, c, s in harmonics:
            cosines[degree][order], sines[degree][order] = c, s
        field = orekit("forces.gravity.potential.GravityFieldFactory").getNormalizedProvider(
            self.body["radius"] * KM,
            self.body["mu"] * KM**3,
            orekit("forces.gravity.potential.TideSystem").UNKNOWN,
            table(cosines),
            table(sines),
        )
        return orekit("forces.gravity.HolmesFeatherstoneAttractionModel")(self.turning, field)

    def turned_sun(self) -> Any:
        """Orekit's own Sun, as it is seen from axes that are turned the other way."""
        gcrf, sun = orekit("frames.FramesFactory").getGCRF(), celestial("sun")
        turn = geometry("Rotation")(table(self.scenario["sun_turn"]), 1e-10)
        both = gcrf.getTransformTo(self.frame, self.epoch).getRotation().applyTo(turn)
        axes = orekit("frames.Frame")(gcrf, orekit("frames.Transform")(self.epoch, both), "turned", True)
        methods = {"getPosition": lambda date, _working_frame: sun.getPosition(date, axes)}
        return implement("utils.ExtendedPositionProvider", **methods)

    def tabulated_moon(self) -> Any:
        import numpy as np

        starts, series = zip(*self.scenario["moon"], strict=True)
        turn = orekit("frames.FramesFactory").getGCRF().getTransformTo(self.frame, self.epoch).getRotation()
        matrices = KM * np.array(turn.getMatrix()) @ np.array(series)
        origin, degrees = moment(starts[0]), np.arange(matrices.shape[2])
        new_vector = geometry("Vector3D")

        def position(date: Any, _working_frame: Any) -> Any:
            index, share = divmod(date.durationFrom(origin) / MOON_SPAN, 1.0)
            return new_vector(*(matrices[int(index)] @ np.cos(degrees * math.acos(2 * share - 1))).tolist())

        return implement("utils.ExtendedPositionProvider", getPosition=position)

    def tabulated_air(self, sphere: Any) -> Any:
        """With one density for day and night, Harris and Priester's model is a plain exponential table."""
        rows = [[altitude * KM, density, density] for altitude, density in self.scenario["air"]]
        return orekit("models.earth.atmosphere.HarrisPriester")(celestial("sun"), sphere, table(rows))


def table(rows: list[list[float]]) -> Any:
    import jpype

    return jpype.JArray(jpype.JDouble, 2)(rows)


def fly(scenario: Record) -> list[list[list[float]]]:
    """For each waypoint and each vehicle: position, velocity and mass."""
    if scenario["third_bodies"] or scenario["sunlight"] or scenario["air"]:
        require_ephemeris(scenario["epoch"])
    environment = Environment(scenario)
    tracks = [track(environment, vehicle) for vehicle in scenario["vehicles"]]
    return [list(states) for states in zip(*tracks, strict=True)]


def require_ephemeris(day: float) -> None:
    import jpype

    try:
        celestial("sun").getPosition(moment(day), orekit("frames.FramesFactory").getGCRF())
    except jpype.JException:
        cause = "these forces need the Sun or the Moon, and its ephemeris runs from 1990 to 2149"
        raise java("java.lang.IllegalArgumentException")(cause) from None


def track(environment: Environment, vehicle: Record) -> list[list[float]]:
    craft, start = vehicle["craft"], vehicle["start"]
    forces = environment.forces(craft)
    # Unlike an orbit, plain coordinates hold on the pad and in vertical flight.
    place = orekit("utils.AbsolutePVCoordinates")(
        environment.frame, environment.epoch, vector(start[:3], KM), vector(start[3:], KM)
    )
    state = orekit("propagation.SpacecraftState")(place).withMass(craft["mass"])
    rows = []
    for waypoint in environment.scenario["waypoints"]:
        until = environment.epoch.shiftedBy(float(waypoint["time"]))
        firing = waypoint["firing"] if vehicle["name"] is None else None
        if until.isAfter(state):
            engine = [thrust(firing, state, until)] if firing and firing["thrust"] else []
            state = propagate(state, until, [*forces, *engine], environment.scenario["accuracy"])
        if firing and not firing["thrust"]:
            state = kick(firing, state)
        moving = state.getPVCoordinates()
        parts = [*moving.getPosition().toArray(), *moving.getVelocity().toArray()]
        rows.append([*(part / KM for part in parts), state.getMass()])
    return rows


def propagate(state: Any, until: Any, forces: list[Any], accuracy: float) -> Any:
    distance = accuracy * state.getPosition().getNorm()
    tolerances = [*[distance] * 3, *[distance * 1e-4] * 3, 1e-9]
    method = java("org.hipparchus.ode.nonstiff.DormandPrince853Integrator")
    integrator = method(1e-9, 86400.0, tolerances, [accuracy] * 7)
    propagator = orekit("propagation.numerical.NumericalPropagator")(integrator)
    propagator.setOrbitType(None)
    for force in forces:
        propagator.addForceModel(force)
    propagator.setInitialState(state)
    return propagator.propagate(until)


def attitude(firing: Record, state: Any) -> Any:
    """An attitude whose axes are the burn's frame."""
    if firing["frame"] == "inertial":
        return orekit("attitudes.FrameAlignedProvider")(state.getFrame())
    axes = orekit("frames.LOFType").valueOf({"VNB": "VNC", "RTN": "QSW"}[firing["frame"]])
    return orekit("attitudes.LofOffset")(state.getFrame(), axes)


def thrust(firing: Record, state: Any, until: Any) -> Any:
    # The window overhangs the arc, so that the engine runs throughout with no event to be found at either end.
    return orekit("forces.maneuvers.ConstantThrustManeuver")(
        state.getDate().shiftedBy(-1.0),
        until.durationFrom(state) + 2.0,
        firing["thrust"] * KM,
        firing["isp"] or math.inf,
        attitude(firing, state),
        vector(firing["dv"]).normalize(),
    )


def kick(firing: Record, state: Any) -> Any:
    """The handler is called outright, as an event is not found at time zero or twice at one time."""
    trigger = orekit("propagation.events.DateDetector")(state.getDate())
    impulse = orekit("forces.maneuvers.ImpulseManeuver")(
        trigger, attitude(firing, state), vector(firing["dv"], KM), firing["isp"] or math.inf
    )
    impulse.init(state, state.getDate().shiftedBy(1.0))
    return impulse.getHandler().resetState(impulse, state)


def moon(job: Record) -> list[list[float]]:
    """DE440's Moon, on celestial axes, at each day since J2000."""
    frame = orekit("frames.FramesFactory").getGCRF()
    places = [celestial("moon").getPosition(moment(day), frame) for day in job["days"]]
    return [[part / KM for part in place.toArray()] for place in places]


def densities(job: Record) -> list[float]:
    """NRLMSISE-00 in kg/m³, at each day since J2000 and position about a sphere."""
    import jpype

    dates = orekit("time.AbsoluteDate")
    methods = {
        "getMinDate": lambda: dates.PAST_INFINITY,
        "getMaxDate": lambda: dates.FUTURE_INFINITY,
        "getDailyFlux": lambda _: job["solar_flux"],
        "getAverageFlux": lambda _: job["solar_flux"],
        "getAp": lambda _: jpype.JArray(jpype.JDouble)([job["ap"]] * 7),
    }
    weather = implement("models.earth.atmosphere.NRLMSISE00InputParameters", **methods)
    sphere = orekit("bodies.OneAxisEllipsoid")(job["radius"] * KM, 0.0, real_earth())
    air = orekit("models.earth.atmosphere.NRLMSISE00")(weather, celestial("sun"), sphere)
    frame = orekit("frames.FramesFactory").getGCRF()
    return [air.getDensity(moment(day), vector(position, KM), frame) for day, *position in job["places"]]


def answer(jobs: list[Record]) -> Record:
    if absent := [name for module, name in PACKAGES.items() if not find_spec(module)]:
        return {"missing": absent[0]}
    import jpype
    import orekit_jpype

    try:
        orekit_jpype.initVM()
    except (OSError, RuntimeError, ValueError):
        return {"missing": "Java 11 or later"}
    try:
        if jobs:
            load_data()
        results = [{"fly": fly, "moon": moon, "densities": densities}[job["do"]](job) for job in jobs]
    except jpype.JException as error:
        return {"refused": str(error.getMessage() or error)}
    return {"peer": "orekit", "version": version("orekit-jpype"), "results": results}


if __name__ == "__main__":
    print(json.dumps(answer(json.load(sys.stdin)["jobs"])))
