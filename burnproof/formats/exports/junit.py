"""Results as JUnit XML, for CI servers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Literal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from burnproof.formats.text import printable

if TYPE_CHECKING:
    from validation.suites.case import Validation


@dataclass(frozen=True)
class JunitCase:
    """One test's result. With no `trouble` it passed. `problems` and `output` are lines."""

    suite: str
    name: str
    trouble: Literal["failure", "error", "skipped"] | None
    problems: Sequence[str]
    output: Sequence[str]
    seconds: float | None = None


def junit_xml(title: str, cases: Sequence[JunitCase]) -> bytes:
    """The XML document. `printable` spells out the characters that XML cannot hold, even escaped."""
    root = Element("testsuites", name=title)
    for name, group in groupby(cases, lambda case: printable(case.suite)):
        members = list(group)
        counts = Counter(case.trouble for case in members)
        tally = {"failures": counts["failure"], "errors": counts["error"], "skipped": counts["skipped"]}
        suite = SubElement(root, "testsuite", name=name, tests=str(len(members)))
        suite.attrib |= {key: str(count) for key, count in tally.items()}
        for case in members:
            test = SubElement(suite, "testcase", classname=name, name=printable(case.name))
            if case.seconds is not None:
                test.set("time", f"{case.seconds:.3f}")
            if case.trouble:
                problems = [printable(problem) for problem in case.problems]
                SubElement(test, case.trouble, message="".join(problems[:1])).text = "\n".join(problems)
            SubElement(test, "system-out").text = "\n".join(map(printable, case.output))
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def validation_cases(validation: "Validation") -> Iterator[JunitCase]:
    for case in validation.cases:
        figures = {key: getattr(case, key) for key in ("printed", "right", "computed", "flown", "tolerance")}
        shown = ", ".join(
            f"{key} {value:.10g} {case.unit}".rstrip() for key, value in figures.items() if value is not None
        )
        yield JunitCase(
            case.suite,
            case.name,
            "failure" if case.status == "fails" else "skipped" if case.status == "skipped" else None,
            [case.reason or shown],
            [f"{case.status}: {shown}. {case.reason}".rstrip()],
        )
