"""Rewrite the tables of docs/validation.md and docs/peers.md from a run: `python -m benchmarks.accuracy`."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import burnproof as bp
from validation.peers.process import title_of
from validation.suites.case import Case, Validation
from validation.wording import show

PAGES = [Path(__file__).parents[1] / "docs" / name for name in ("validation.md", "peers.md")]


def table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [titles, ["---"] * len(titles), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def suites(run: Validation) -> str:
    counts = Counter((case.suite, case.status) for case in run.cases)
    rows = [
        [f"`{name}`", source, *(counts[name, status] for status in ("agrees", "erratum", "fails"))]
        for name, source in run.sources.items()
    ]
    return table(["Suite", "Held against", "Agree", "Errata", "Fail"], rows)


def accuracy(run: Validation) -> str:
    def of(suite: str) -> list[Case]:
        return [case for case in run.cases if case.suite == suite]

    def off(case: Case) -> float:
        return abs((case.computed or 0) - (case.right or 0))

    spreads = [
        [case.name, *(show(float(case.details[key]), case.unit, 2) for key in ("median", "p95", "worst"))]
        for case in of("sweep")[1:]
    ]
    flights = [case for case in of("peer") if case.unit == "km"]
    count = of("sweep")[0].details["missions"]
    apart = show(max(map(off, flights)), "km", 2)
    peer = "{peer} {version}".format(**flights[0].details)
    errors = [
        [case.name, show(off(case), case.unit, 2), show(case.tolerance or 0, case.unit, 2)]
        for case in of("forces")
    ]
    return (
        f"Each mission's largest error, over the {count} random missions of seed 0 on the scipy engine.\n"
        "They include exact circles, equatorial and retrograde orbits, equal radii, and starts on a node.\n"
        "One in seven has a set time, a hold point or a launch window.\n\n"
        + table(["Error", "Median", "95 %", "Worst"], spreads)
        + f"\nOver {len(flights)} missions, {peer} stays within {apart} of our flight.\n"
        + "\nThe error at the end falls with the integrator's tolerance:\n\n"
        + table(["Flight", "Error"], ([case.name, show(off(case), "km", 2)] for case in of("convergence")))
        + "\nThe forces:\n\n"
        + table(["Case", "Off by", "Allowed"], errors)
    )


def references(run: Validation) -> str:
    farthest = [case for case in run.cases if case.suite == "references" and "Moon_km" in case.details]
    peers = {case.details["peer"]: case.details["version"] for case in farthest}
    missions: dict[float | str, list[Case]] = {}
    for case in farthest:
        missions.setdefault(case.details["mission"], []).append(case)
    rows = [
        [
            mission,
            *(show(case.computed or 0, "km", 2) for case in cases),
            show(max(float(case.details["Moon_km"]) for case in cases), "km", 2),
        ]
        for mission, cases in missions.items()
    ]
    titles = [f"{title_of(str(peer))} {version}" for peer, version in peers.items()]
    return table(["Mission", *titles, "JPL's Moon would move it"], rows)


def errata(run: Validation) -> Iterator[list[object]]:
    causes: dict[tuple[str, str], list[Case]] = {}
    for case in run.cases:
        if case.status == "erratum":
            causes.setdefault((case.suite, case.reason), []).append(case)
    for (suite, reason), (first, *rest) in causes.items():
        figures = (f"{value:.10g} {first.unit}".strip() for value in (first.printed, first.right))
        yield [f"`{suite}`", first.name + (f", and {len(rest)} more" if rest else ""), *figures, reason]


def main() -> None:
    run = bp.validate()
    if not run.passed or run.counts["skipped"]:
        raise SystemExit(
            "The run must pass with nothing skipped. Install Java and the extra `all`, on Python 3.12+."
        )
    parts = {
        "suites": suites(run),
        "accuracy": accuracy(run),
        "references": references(run),
        "errata": table(["Suite", "Case", "Printed", "Right", "Why"], errata(run)),
    }
    for page in PAGES:
        text = re.sub(
            r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
            lambda found: found[1] + parts[found[2]] + found[3],
            page.read_text("utf-8"),
            flags=re.S,
        )
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
