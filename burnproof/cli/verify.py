import click

from burnproof.cli.common import json_option, print_json


@click.command()
@click.argument("mission")
@click.option("--cross-check", is_flag=True, help="Have boinor, poliastro's fork, fly the same burns.")
@click.option("--peer-python", metavar="PATH", help="Cross-check with the poliastro of this Python.")
@click.option("--all-checks", is_flag=True, help="List every check, not only the worst of each kind.")
@json_option
def verify(mission: str, cross_check: bool, peer_python: str | None, all_checks: bool, as_json: bool) -> int:
    """Plan a mission, fly it, and say whether the plan is right.

    MISSION is a mission file, or the name of a bundled example.
    """
    from burnproof import verifying

    verdict = verifying.verify(mission, cross_check=cross_check, peer_python=peer_python)
    if as_json:
        print_json(verdict.to_dict())
    else:
        from burnproof.terminal.console import show_report
        from burnproof.terminal.verdict import verdict_report

        show_report(verdict_report(verdict._judged, all_checks))
    return 0 if verdict.passed else 1
