from dataclasses import asdict

import click

from burnproof.cli.common import as_flags, json_option, pass_or_fail, print_json, typed
from burnproof.cli.flying import Flying, flying_options, plan_option, within_option
from sim.errors import InputError, at_place

_PLAY_SECONDS = 20


@click.command()
@click.argument("mission")
@click.option("--at", metavar="TIME", help='Show one moment: "10 h", "1d 02:30:00", a UTC time, or "end".')
@click.option("--play", is_flag=True, help="Run it live in the terminal.")
@click.option("--speed", metavar="N", help=f"Play at N times real time.  [default: all in {_PLAY_SECONDS} s]")
@click.option("--html", metavar="FILE", help="Write a self-contained page with a player.")
@click.option("--gif", metavar="FILE", help="Write an animation.")
@plan_option
@within_option
@flying_options
@json_option
def replay(
    mission: str,
    at: str | None,
    play: bool,
    speed: str | None,
    html: str | None,
    gif: str | None,
    plan: str | None,
    within: str | None,
    flying: Flying,
    as_json: bool,
) -> int:
    """Show a mission's timeline, as it was flown."""
    from burnproof.api.verify import record_of
    from burnproof.formats.values.table import Table
    from burnproof.report.terminal import replay as reports
    from burnproof.report.terminal.console import line, show_report
    from burnproof.report.topics.events import events_of

    if (play or speed) and (as_json or at is not None):
        raise InputError("--play runs the whole mission in the terminal. Leave out --at and --json.")
    with as_flags(["speed"]):
        rate = Table({"speed": speed and speed.rstrip("xX×")}).number("speed", 0.01, 1e12)
    written = [path for path in (html, gif) if path is not None]
    verdict = flying.verify(mission, *written, plan=plan, within=typed(within))
    record = record_of(verdict)
    with at_place("--at"):
        now = None if at is None else verdict.at(typed(at))
    if html is not None:
        verdict.save_html(html)
    if gif is not None:
        verdict.save_gif(gif)

    if not as_json:
        show_report(line(f"Wrote {path}") for path in written)
    if play or speed:
        reports.play(record, rate or max(verdict.duration_s / _PLAY_SECONDS, 1.0))
    elif as_json:
        shown = now.to_dict() if now else {"events": [asdict(event) for event in events_of(record)]}
        outcome = {"name": verdict.mission.name, "verdict": pass_or_fail(verdict), "files": written}
        print_json({"format": 1, **outcome, **shown})
    else:
        show_report(reports.snapshot_report(record, now) if now else reports.timeline_report(record))
    return 0 if verdict else 1
