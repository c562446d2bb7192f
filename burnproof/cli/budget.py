import click

from burnproof.cli.common import as_flags, json_option, pass_or_fail, print_json, typed

_PLANES = {
    "inclination": "Inclination at the start.  [default: 0]",
    "to-inclination": "Inclination at the end.  [default: 0]",
    "raan-change": "How far the node moves.  [default: 0]",
}
_CIRCLE = {
    "altitude": 'Altitude of the circle, or "geo".',
    "orbit-radius": "Its radius, in place of the altitude.",
}
_GEO = {"geo-radius": "A textbook's radius of GEO, in place of the true one."}
_PARKING = {"parking-altitude": "Altitude of the parking orbit.  [default: 300]"}
_COMMON = {
    "mass": "Mass before the first burn, for propellant.",
    "isp": "Specific impulse, for propellant.",
    "mu": "The body's gravitational parameter.  [default: Earth's]",
    "radius": "The body's radius.  [default: Earth's]",
    "rotation-rate": "The body's rate of turn.  [default: Earth's]",
}

# For each kind: what it is, an example, and its flags. A flag that ends in "!" is required.
_KINDS: dict[str, tuple[str, str, dict[str, str]]] = {
    "launch": (
        "The ideal ascent from the ground to a circular orbit.",
        "--altitude 500 --latitude 28.5 --inclination 51.6",
        {
            **_CIRCLE,
            "latitude": "Latitude of the pad.  [default: 0]",
            "inclination": "Inclination to reach.  [default: due east]",
            "azimuth": "Heading from north, in place of the inclination.",
            "elevation": "Flight-path angle at lift-off.  [default: 0]",
            "gravity-loss": 'An allowance, such as "1200 m/s".',
            "burn-time": "Allow g times this for gravity loss.",
            "drag-loss": 'An allowance, such as "150 m/s".',
            "drag-share": 'Allow this share of the orbit\'s speed for drag, such as "5 %".',
        },
    ),
    "transfer": (
        "Hohmann and bi-elliptic, with the plane change placed each way.\n\n"
        "For a plane change off an apsis, see `budget plane-change`.",
        "--from-altitude 300 --to-altitude geo --inclination 28.5",
        {
            "from-altitude": 'Altitude of the first circle, or "geo".',
            "from-radius": "Its radius, in place of the altitude.",
            "to-altitude": 'Altitude of the second circle, or "geo".',
            "to-radius": "Its radius, in place of the altitude.",
            **_PLANES,
            "via-altitude": "Far point of the bi-elliptic.  [default: twice the larger radius]",
            "via-radius": "Its radius, in place of the altitude.",
            "departure-turn": "Add a row that turns this much at departure.",
        },
    ),
    "plane-change": (
        "One burn that turns the plane, on or off an apsis.",
        "--perigee 300 --apogee 20000 --true-anomaly 150 --inclination 10",
        {
            **_CIRCLE,
            "perigee": "Perigee altitude, for an ellipse.",
            "apogee": "Apogee altitude.",
            "true-anomaly": "Where the planes meet.  [default: 0]",
            **_PLANES,
            "to-perigee": "New perigee altitude, to reshape the orbit in the same burn.",
            "to-apogee": "New apogee altitude.",
        },
    ),
    "spiral": (
        "Low thrust to a circle: the least time, Edelbaum's formula, and a chemical transfer.",
        '--from-altitude 622 --inclination 28.5 --mass 1000 --thrust "0.5 N" --isp 3000',
        {
            "thrust!": 'Thrust, such as "0.3 N".',
            "from-altitude": "Altitude of a circle to start from.",
            "perigee": "Perigee altitude, for an ellipse.",
            "apogee": "Apogee altitude.",
            "inclination": "Inclination at the start.  [default: 0]",
            "raan": "Its node.  [default: 0]",
            "argument-of-perigee": "Its perigee.  [default: 0]",
            "to-altitude": "Altitude of the circle to reach.  [default: geo]",
            "to-inclination": "Inclination at the end.  [default: 0]",
            "epoch": "The start, in UTC.  [default: 2026-01-01]",
            "j2": "true allows for J2.  [default: false]",
            "eclipses": "true stops the engine in shadow.  [default: false]",
            "chemical-isp": "Of the engine to compare with.  [default: 320]",
        },
    ),
    "gto": (
        "What is left to GEO from a transfer orbit.",
        "--perigee 300 --apogee 80000 --inclination 28.5",
        {
            "perigee!": "Perigee altitude.",
            "apogee!": 'Apogee altitude, or "geo".',
            "inclination!": "Inclination.",
            "argument-of-perigee": "For apsides off the equator.",
            **_GEO,
        },
    ),
    "injection": (
        "The apogee and inclination that leave least to GEO.",
        '--stage-dv "2700 m/s" --max-apogee 90000 --inclination 28.5',
        {
            "stage-dv!": "What the upper stage can give.",
            "max-apogee!": 'Highest apogee altitude allowed, or "geo".',
            "inclination!": "Inclination of the parking orbit.",
            **_PARKING,
            **_GEO,
        },
    ),
    "phasing": (
        "Moving along a circle, and departure windows.",
        "--angle 50",
        {
            "angle": "How far to move; positive is ahead.",
            **_CIRCLE,
            "revolutions": "The counts to list.  [default: 1,2,3,4,5,6,12,24]",
            "min-altitude": "A loop below this is infeasible.  [default: 100]",
            "lead": "For windows: the target's lead while you are on the ascending node.",
            "parking-altitude": "For windows: the orbit that you wait in.",
            "tolerance": "The gap on arrival that counts as a window.  [default: 1]",
            "wait": "Leave after so many revolutions.  [default: the first window]",
        },
    ),
    "geo": (
        "From the ground to GEO, by every route.",
        "--latitude 28.5",
        {"latitude!": "Latitude of the pad.", **_PARKING, **_GEO},
    ),
    "life": (
        "A whole life at GEO: the propellant statement, and the years that the tank allows.",
        "--longitude 19.2 --epoch 2027-01-01 --years 15 --mass 3400 --dry-mass 2400 --isp 290",
        {
            "longitude!": "The slot, east positive.",
            "years!": "Time on station, up to 30.",
            "epoch": "The date on which it starts.  [default: 2026-01-01]",
            "perigee": "Perigee altitude at injection.  [default: it starts on station]",
            "apogee": 'Apogee altitude at injection, or "geo".',
            "inclination": "Inclination at injection.",
            "argument-of-perigee": "For apsides off the equator.",
            "box": "Half-width in longitude and latitude.  [default: 0.05]",
            "north-south": '"false" lets the orbit tilt.  [default: true]',
            "relocations": "How many moves, out and back by turns.  [default: 0]",
            "relocation-angle": "How far the first goes, east positive.  [default: 10]",
            "drift-rate": "How fast, in degrees a day.  [default: 1]",
            "dry-mass": "Mass with an empty tank, for the life that it allows.",
            "apogee-isp": "Specific impulse in the transfer.  [default: --isp]",
            "area": "Sunlit area in m², for radiation pressure and the graveyard.",
            "reflectivity": "Its coefficient of radiation pressure.  [default: 1.3]",
            "dv-margin": 'The share added to every Δv, such as "5 %".  [default: 0]',
            "residuals": 'The share added to the propellant, such as "2 %".  [default: 0]',
        },
    ),
}


@click.group()
def budget() -> None:
    """Price one manoeuvre, or a life at GEO. A bare number is km or degrees."""


def _add_kind(kind: str, summary: str, example: str, flags: dict[str, str]) -> None:
    options: list[click.Parameter] = [
        click.Option([f"--{flag.rstrip('!')}"], required=flag.endswith("!"), help=text, metavar="VALUE")
        for flag, text in (flags | _COMMON).items()
    ]
    epilog = f"\b\nExample:\n  burnproof budget {kind} {example}"

    @budget.command(kind, params=options, help=summary, epilog=epilog)
    @click.option("--verify", is_flag=True, help="Fly the answer, and check it.")
    @click.option("--plot", metavar="FILE", help="Draw the trade, as .png, .svg or .pdf.")
    @json_option
    def command(verify: bool, plot: str | None, as_json: bool, **values: str | None) -> int:
        return _run(kind, values, verify, plot, as_json)


def _run(kind: str, values: dict[str, str | None], verify: bool, plot: str | None, as_json: bool) -> int:
    from burnproof import budget as budgets
    from burnproof.api.verify import record_of
    from burnproof.report.terminal.budget import budget_report, flown_report
    from burnproof.report.terminal.console import show_report

    given = {key: typed(value) for key, value in values.items() if value is not None}
    if "revolutions" in given:
        given["revolutions"] = given["revolutions"].replace(",", " ").split()
    with as_flags(values):
        result: budgets.Budget = getattr(budgets, kind.replace("-", "_"))(**given)
    if plot is not None:
        from burnproof.plot.trades import trade
        from burnproof.report.drawing.canvas import save_figure

        save_figure(trade(result), plot)
    verdict = result.verify() if verify else None
    if as_json:
        flown = {} if verdict is None else {"verdict": pass_or_fail(verdict), "flown": verdict.to_dict()}
        print_json(result.to_dict() | flown)
    else:
        show_report([*budget_report(result), *([] if verdict is None else flown_report(record_of(verdict)))])
    return 0 if verdict is None or verdict.passed else 1


for _kind, _description in _KINDS.items():
    _add_kind(_kind, *_description)
