"""All that a program can lean on. Run as a script, it pins a release: `python tests/release/surface.py FOLDER`."""

import inspect
import io
import json
import shlex
import sys
from contextlib import chdir, redirect_stdout
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import burnproof as bp
from burnproof.cli import cli, run

COMMANDS = [
    "verify two-rendezvous --cross-check",
    "verify reversed-phasing --forces j2",
    "verify super-synchronous --finite --correct",
    "export slot-move --oem a.oem --opm a.opm",
    "verify a.opm --against a.oem",
    "replay two-rendezvous",
    "replay two-rendezvous --at end",
    "optimize two-rendezvous",
    "optimize two-rendezvous --deadline '2 d'",
    "disperse two-rendezvous --runs 9",
    "disperse slot-move --runs 9",
    "plot super-synchronous -o . --format svg",
    "validate tools",
    "examples",
    "examples slot-move",
    "budget launch --altitude 500 --burn-time 120 --verify",
    "budget transfer --from-altitude 300 --to-altitude geo --inclination 28.5",
    "budget plane-change --altitude 300 --inclination 10",
    "budget gto --perigee 300 --apogee 80000 --inclination 28.5",
    "budget injection --stage-dv 2.7 --max-apogee 90000 --inclination 28.5",
    "budget phasing --lead -40 --parking-altitude 100",
    "budget geo --latitude 28.5",
    "verify servicer",
    "verify to-the-station",
    "verify comsat-to-slot",
    "verify electric",
    "budget life --longitude 19.2 --years 0.1 --mass 3000 --dry-mass 2200 --isp 290 --area 60 --verify",
    "budget spiral --perigee 20000 --apogee 20000 --inclination 5 --mass 2000 --thrust 1 --isp 1800",
]
# Programs match on the values of these keys too.
NAMING = {"verdict", "kind", "status", "cause", "unit", "bound", "chosen", "name", "files"}


def printed(command):
    with redirect_stdout(io.StringIO()) as output:
        run([*shlex.split(command), "--json"])
    return json.loads(output.getvalue())


def keys(value, path=""):
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in keys(item, f"{path}.{key}")} | {path}
    if isinstance(value, list):
        return {found for item in value for found in keys(item, path)} | {path}
    return {path, f"{path}={value}"} if path.rpartition(".")[2] in NAMING else {path}


def documents():
    with TemporaryDirectory() as folder, chdir(folder):
        return {command: keys(printed(command)) for command in COMMANDS}


def flags(command=cli, name="burnproof"):
    found = {name: {flag for one in command.params for flag in [*one.opts, *one.secondary_opts]}}
    for word, inner in getattr(command, "commands", {}).items():
        found |= flags(inner, f"{name} {word}")
    return found


def arguments(function):
    """Each by name, by place if it has one, and as optional if it is. The count of the required may not grow."""
    listed, found, required = inspect.signature(function).parameters.values(), set(), 0
    for place, one in enumerate(listed):
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            continue
        required += one.default is one.empty
        found |= {one.name, *[f"{place}:{one.name}"] * (one.kind != one.KEYWORD_ONLY)}
        found |= set() if one.default is one.empty else {f"{one.name}?"}
    return found | {f"needs at most {count}" for count in range(required, 4)}


def names():
    verdict, best = bp.verify("slot-move"), bp.optimize("slot-move")
    budget, suite = bp.budget.geo(latitude="5 deg"), bp.validate("tools")
    spread = bp.disperse("two-rendezvous", runs=9)
    results = {
        "Mission": verdict.mission,
        "Verdict": verdict,
        "Check": verdict.checks[0],
        "Snapshot": verdict.at("end"),
        "Verdict.burns": verdict.burns[0],
        "Rows": verdict.burns,
        "Trajectory": verdict.trajectory(),
        "Plan": verdict.plan,
        "Plan.burns": verdict.plan.burns[0],
        "Optimum": best,
        "Optimum.front": best.front[0],
        "Budget": budget,
        "Budget.options": budget.options["direct"],
        "Validation": suite,
        "Validation.cases": suite.cases[0],
        "Dispersion": spread,
        "Dispersion.rendezvous": spread.rendezvous[0],
        "Dispersion.total_dv_km_s": spread.total_dv_km_s,
        "Dispersion.limits": spread.limits["any"],
    }
    owners = {name: (one, [key for key in dir(one) if key[0] != "_"]) for name, one in results.items()}
    for module in map(import_module, ["burnproof", "burnproof.budget", "burnproof.plot"]):
        owners[module.__name__] = module, module.__all__
    found = {"Mission()": arguments(bp.Mission), "Dispersion.columns": set(spread.columns)}
    for title, (owner, public) in owners.items():
        found[title] = set(public)
        routines = [name for name in public if inspect.isroutine(getattr(owner, name))]
        found |= {f"{title}.{name}()": arguments(getattr(owner, name)) for name in routines}
    return found


def outcome(path):
    """What comes of a stored file."""
    if path.stem.startswith("cases"):
        return {case.name: [case.status, case.computed, case.flown] for case in bp.validate(path).cases}
    flown = bp.verify(path).to_dict()
    return {key: flown[key] for key in ("verdict", "total_dv_km_s", "duration_s")} | flown["final"]


PARTS = {"names": names, "flags": flags, "documents": documents}

if __name__ == "__main__":
    release = Path(sys.argv[1]).absolute()
    pinned = {part: {key: sorted(found) for key, found in find().items()} for part, find in PARTS.items()}
    pinned["outcomes"] = {path.name: outcome(path) for path in sorted((release / "stored").iterdir())}
    for part, entries in pinned.items():
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (release / f"{part}.json").write_text(f"{{\n{lines}\n}}\n")
