"""What `verify` does with one mission, and with several."""

import time
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from burnproof.api.batch import verify_each, without_verdict
from burnproof.cli.common import BAD_INPUT, OUR_FAULT, as_flags, print_json
from burnproof.cli.flying import Flying
from burnproof.formats.exports.junit import junit_xml
from burnproof.formats.files import require_writable, write_file
from burnproof.formats.mission_file.folders import select_missions
from burnproof.formats.mission_file.table_keys import read_forces
from burnproof.formats.values.table import choose
from burnproof.report.batch import Batch, Conclusion, MissionResult, batch_document, junit_cases
from burnproof.report.terminal.batch import batch_report
from burnproof.report.terminal.console import as_text, show_report
from burnproof.report.terminal.progress_bar import shown_progress
from sim.engines import ENGINES
from sim.errors import InputError, at_place
from validation.peers.process import PEERS
from validation.processes import cores

if TYPE_CHECKING:
    from burnproof.api.verify import Verdict

_STATUS = {"pass": 0, "fail": 1, "bad_input": BAD_INPUT, "crash": OUR_FAULT}


@dataclass(frozen=True)
class Verifying:
    """The command's options. `checks` are the keywords of `verify` that name a peer, an ephemeris or a plan."""

    flying: Flying
    checks: dict[str, Any]
    all_checks: bool
    all_burns: bool
    quiet: bool
    as_json: bool
    output: str | None
    junit: str | None

    def one(self, source: str) -> int:
        from burnproof.api.verify import record_of
        from burnproof.report.terminal.verdict import quiet_report, verdict_report

        verdict = self._flown(source) if self.junit is None else self._flown_for_junit(source)
        record, written = record_of(verdict), self._wrote_junit()
        if self.output is not None:
            saved = (
                f"Wrote {self.output}" if verdict else f"{self.output} was not written, as the plan fails."
            )
            written.insert(0, saved)
        if self.as_json:
            print_json(verdict.to_dict())
        elif self.quiet:
            show_report(quiet_report(record, written))
        else:
            show_report(verdict_report(record, self.all_checks, written, self.all_burns))
        return 0 if verdict.passed else 1

    def several(self, sources: tuple[str, ...], workers: int | None) -> int:
        chosen = select_missions(sources)
        require_writable(self.junit, keep=chosen.inputs)
        try:
            self._require_for_several()
        except InputError as error:
            self._write_junit(Batch([without_verdict(source, error) for source in chosen.sources]))
            raise
        with shown_progress(self.quiet) as progress:
            batch = verify_each(chosen, self._in_a_worker, workers or cores(), progress)
        self._write_junit(batch)
        if len(sources) == 1 and (refusal := chosen.refused.get(sources[0])):
            raise refusal
        if self.as_json:
            print_json(batch_document(batch))
        else:
            in_full = self.all_checks or self.all_burns
            show_report(batch_report(batch, self.quiet, in_full, self._wrote_junit()))
        return _STATUS[batch.worst]

    def _require_for_several(self) -> None:
        """A bad flag is refused once, and not for each mission."""
        self._require_one_length()
        alone = {"-o": self.output} | {
            f"--{key}": self.checks[key] for key in ("against", "object", "plan", "within")
        }
        for flag, value in alone.items():
            if value is not None:
                raise InputError(
                    "this goes with one mission, not with several or a folder. Name one, or leave it out.",
                    (flag,),
                )
        with at_place("--forces"):
            read_forces(self.flying.forces or "")
        named = [("engine", self.flying.engine, ENGINES), ("peer", self.checks["peer"], PEERS)]
        for what, name, names in named:
            if name is not None:
                with at_place(f"--{what}"):
                    choose(name, names, what)

    def _require_one_length(self) -> None:
        if self.quiet and (self.all_checks or self.all_burns):
            problem = "this prints less, and --all-checks and --all-burns print more. Leave out one."
            raise InputError(problem, ("--quiet",))

    def _flown(self, source: str, quiet: bool = False) -> "Verdict":
        from burnproof.api.given import GIVEN_AS_BURNS
        from burnproof.api.mission import document_of
        from burnproof.formats.mission_file.plain_burns import require_plain_burns

        self._require_one_length()
        loaded = self.flying.load(source)
        if self.output is not None and self.checks["plan"] is not None:
            raise InputError(GIVEN_AS_BURNS, ("-o",))
        if self.output is not None:
            require_plain_burns(document_of(loaded))
        with as_flags(["peer"]):
            verdict = self.flying.verify(loaded, self.output, quiet=quiet or self.quiet, **self.checks)
        if self.output is not None and verdict:
            verdict.as_burns().save(self.output)
        return verdict

    def _flown_for_junit(self, source: str) -> "Verdict":
        """Fly one mission and write its JUnit, even on an error, or the server would read the last run's pass."""
        inputs = [
            *select_missions(filter(None, [source, self.checks["plan"]])).inputs,
            self.checks["against"],
        ]
        require_writable(self.junit, self.output, keep=inputs)
        start = time.perf_counter()
        try:
            verdict = self._flown(source)
            result = self._result(source, verdict)
        except Exception as error:
            self._write_junit(Batch([without_verdict(source, error)]))
            raise
        self._write_junit(Batch([replace(result, seconds=time.perf_counter() - start)]))
        return verdict

    def _in_a_worker(self, source: str) -> MissionResult:
        return self._result(source, self._flown(source, quiet=True))

    def _result(self, source: str, verdict: "Verdict") -> MissionResult:
        from burnproof.api.verify import record_of
        from burnproof.report.terminal.verdict import verdict_report
        from burnproof.report.topics.checks import explained

        problems = tuple(
            ("" if check.step is None else f"step {check.step}: ") + " ".join(explained(check))
            for check in verdict.failures
        )
        record = record_of(verdict)
        report = as_text(verdict_report(record, all_checks=self.all_checks, all_burns=self.all_burns))
        ending: Conclusion = "pass" if verdict.passed else "fail"
        has_caveat = bool(record.weak_engine or record.mission.model_differences)
        return MissionResult(source, ending, problems, report, verdict.to_dict(), has_caveat=has_caveat)

    def _write_junit(self, batch: Batch) -> None:
        if self.junit is not None:
            write_file(self.junit, junit_xml("burnproof verify", junit_cases(batch)))

    def _wrote_junit(self) -> list[str]:
        return [] if self.junit is None or self.quiet else [f"Wrote {self.junit}"]
