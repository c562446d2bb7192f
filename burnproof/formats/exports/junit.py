"""Validation results as JUnit XML, for CI servers."""

from collections import Counter
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from burnproof.formats.text import printable
from validation.suites.case import Validation


def junit_xml(validation: Validation) -> bytes:
    root = Element("testsuites", name="burnproof validate")
    for name, group in groupby(validation.cases, lambda case: printable(case.suite)):
        cases = list(group)
        counts = Counter(case.status for case in cases)
        tally = {"tests": len(cases), "failures": counts["fails"], "errors": 0, "skipped": counts["skipped"]}
        suite = SubElement(
            root, "testsuite", {"name": name} | {key: str(count) for key, count in tally.items()}
        )
        for case in cases:
            test = SubElement(suite, "testcase", classname=name, name=printable(case.name))
            figures = {
                key: getattr(case, key) for key in ("printed", "right", "computed", "flown", "tolerance")
            }
            shown = ", ".join(
                f"{key} {value:.10g} {case.unit}".rstrip()
                for key, value in figures.items()
                if value is not None
            )
            if case.status in ("fails", "skipped"):
                SubElement(
                    test,
                    "failure" if case.status == "fails" else "skipped",
                    message=printable(case.reason or shown),
                )
            SubElement(test, "system-out").text = printable(f"{case.status}: {shown}. {case.reason}".rstrip())
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document
