"""Plant faults in the planner, one at a time, and look for a wrong PASS.

The exit status is 1 if there is a wrong pass, and 2 if the campaign cannot be run.
"""

import argparse
import os
import sys
import time
from collections.abc import Sequence

from benchmarks.mutants import report
from benchmarks.mutants.baseline import BaselineError, record, sound_verdict
from benchmarks.mutants.children import use_one_thread
from benchmarks.mutants.missions import MISSIONS
from benchmarks.mutants.sampling import choose_missions, choose_mutants, reachable_mutants
from benchmarks.mutants.spoiling import proofs
from benchmarks.mutants.trial import Ending, run_trials


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    missions = list(dict.fromkeys(options.mission or MISSIONS))
    try:
        return _check_judge(missions) if options.check_judge else _campaign(missions, options)
    except BaselineError as error:
        print(error, file=sys.stderr)
        return 2


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mutants", description=__doc__)
    add = parser.add_argument
    add("--count", type=_positive, default=600, help="the number of mutants (default: 600)")
    add("--seed", type=int, default=0, help="chooses the mutants and their missions (default: 0)")
    add(
        "--workers",
        type=_positive,
        default=os.cpu_count() or 1,
        help="processes (default: one for each core)",
    )
    add(
        "--flights",
        type=_positive,
        default=3,
        help="the number of missions that each mutant flies (default: 3)",
    )
    add("--path", default="", help="plant faults only in files whose path holds this text")
    add("--mission", action="append", choices=MISSIONS, metavar="NAME", help="fly only this; may be repeated")
    add("--only", metavar="FILE:LINE:RANK", help="fly this one mutant, on every mission that reaches it")
    add("--check-judge", action="store_true", help="show that each of the second judge's checks can fail")
    return parser


def _check_judge(missions: list[str]) -> int:
    proved = proofs({mission: sound_verdict(mission) for mission in missions})
    for check, change in proved.items():
        print(f"{check:34}{change or 'NEVER FAILED'}")
    print(f"\n{sum(map(bool, proved.values()))} of {len(proved)} checks were made to fail.")
    return 0 if all(proved.values()) else 1


def _campaign(missions: list[str], options: argparse.Namespace) -> int:
    began = time.monotonic()
    use_one_thread()
    baselines = record(missions, options.workers)
    candidates = [
        mutant
        for mutant in reachable_mutants(baselines)
        if options.path in mutant.path and options.only in (None, mutant.name)
    ]
    if not candidates:
        print("The missions reach no such fault. Check --path, --only and --mission.", file=sys.stderr)
        return 2
    lines = {(mutant.path, mutant.line) for mutant in candidates}
    print(
        f"Without a fault, every mission passes both judges ({len(missions)}, {time.monotonic() - began:.0f} s)."
    )
    print(f"Faults that they reach: {len(candidates):,}. Lines that hold them: {len(lines):,}.\n", flush=True)

    flights, began, trials = len(missions) if options.only else options.flights, time.monotonic(), []
    plans = {
        mutant: choose_missions(mutant, baselines, flights, options.seed)
        for mutant in choose_mutants(candidates, options.count, options.seed)
    }
    for trial in run_trials(plans, baselines, options.workers):
        trials.append(trial)
        if options.only or trial.ending is Ending.WRONG_PASS:
            print(*report.account(trial, only_wrong=not options.only), "", sep="\n", flush=True)
        if len(trials) % 50 == 0:
            print(f"{len(trials)} of {len(plans)} mutants flown", file=sys.stderr)
    print(*report.counts(trials), sep="\n")
    each = (time.monotonic() - began) * min(options.workers, len(trials)) / len(trials)
    print(f"\nSeed {options.seed}. A worker took {each:.1f} s for each mutant.")
    if wrong := any(trial.ending is Ending.WRONG_PASS for trial in trials):
        print("To fly one again, give --only FILE:LINE:RANK, and --mission NAME to make that quick.")
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main())
