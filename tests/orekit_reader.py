"""Orekit reads OPMs and OEMs with its own parsers, and is told nothing else. JSON in and out, in km and EME2000.

It runs as a script, so that no JVM lives on in the tests' process.
"""

import json
import math
import sys

import orekit_jpype

from validation.peers.orekit_driver import KM, java, load_data, orekit, propagate


def parsed(kind, path):
    parser = getattr(orekit("files.ccsds.ndm.ParserBuilder")(), f"build{kind}Parser")()
    return parser.parseMessage(orekit("data.DataSource")(path))


def row(moving):
    return [part / KM for part in (*moving.getPosition().toArray(), *moving.getVelocity().toArray())]


def fire(state, manoeuvre, gravity):
    dv, lasts, frame = manoeuvre.getDV(), manoeuvre.getDuration(), manoeuvre.getReferenceFrame()
    if not dv.getNorm():
        return state
    speed = -dv.getNorm() / math.log1p(manoeuvre.getDeltaMass() / state.getMass())
    isp = speed / orekit("utils.Constants").G0_STANDARD_GRAVITY
    if local := frame.asOrbitRelativeFrame():
        axes = orekit("attitudes.LofOffset")(state.getFrame(), local.getLofType())
    else:
        axes = orekit("attitudes.FrameAlignedProvider")(frame.asFrame())
    if lasts:
        force = -manoeuvre.getDeltaMass() / lasts * speed
        engine = orekit("forces.maneuvers.ConstantThrustManeuver")(
            state.getDate().shiftedBy(-1.0), lasts + 2.0, force, isp, axes, dv.normalize()
        )
        return propagate(state, state.getDate().shiftedBy(lasts), [gravity, engine], 1e-14)
    impulse = orekit("forces.maneuvers.ImpulseManeuver")(
        orekit("propagation.events.DateDetector")(state.getDate()), axes, dv, isp
    )
    impulse.init(state, state.getDate().shiftedBy(1.0))
    return impulse.getHandler().resetState(impulse, state)


def read_opm(path):
    """Its state, the state that its Keplerian elements give, and where its manoeuvres end in two-body flight."""
    opm = parsed("Opm", path)
    data, frame = opm.getData(), opm.getMetadata().getFrame()
    start = opm.getPVCoordinates()
    found = {"name": str(opm.getMetadata().getObjectName()), "start": row(start)}
    if not data.getKeplerianElementsBlock():
        return found
    orbit = opm.generateKeplerianOrbit()
    gravity = orekit("forces.gravity.NewtonianAttraction")(orbit.getMu())
    place = orekit("utils.AbsolutePVCoordinates")(frame, start)
    state = orekit("propagation.SpacecraftState")(place).withMass(data.getMass())
    for manoeuvre in opm.getManeuvers():
        if manoeuvre.getEpochIgnition().isAfter(state):
            state = propagate(state, manoeuvre.getEpochIgnition(), [gravity], 1e-14)
        state = fire(state, manoeuvre, gravity)
    flown = {"end": row(state.getPVCoordinates()), "mass": state.getMass()}
    return found | flown | {"from_elements": row(orbit.getPVCoordinates())}


def read_oem(path, epoch, times):
    """Its states, interpolated as it says, at these seconds after the epoch."""
    (satellite,) = parsed("Oem", path).getSatellites().values()
    start = orekit("time.AbsoluteDate")(epoch, orekit("time.TimeScalesFactory").getUTC())
    ephemeris, frame = satellite.getPropagator(), orekit("frames.FramesFactory").getEME2000()
    return [row(ephemeris.getPVCoordinates(start.shiftedBy(float(time)), frame)) for time in times]


def answer(job):
    try:
        return {"opm": read_opm(job["opm"]), "oem": read_oem(job["oem"], job["epoch"], job["times"])}
    except java("java.lang.RuntimeException") as error:
        return {"refused": str(error)}


if __name__ == "__main__":
    orekit_jpype.initVM()
    load_data()
    print(json.dumps({name: answer(job) for name, job in json.load(sys.stdin).items()}))
