"""Checks as JUnit XML: a suite for each group, a test case for each row, and "not measured" as skipped."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from ..measure.checks import FAIL, NOT_MEASURED, Check

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_junit(path: Path, checks: Sequence[Check], name: str) -> None:
    root = Element("testsuites", _counts(checks), name=_NOT_XML.sub("?", name))
    for group, grouped in groupby(checks, lambda check: check.group):
        rows = list(grouped)
        suite = SubElement(root, "testsuite", _counts(rows), name=group)
        for check in rows:
            case = SubElement(suite, "testcase", classname=f"beacon406.{group}", name=check.parameter)
            measured = f"measured {check.measured} {check.unit}".strip() if check.measured else ""
            clause = check.clause if check.clause.startswith("T.") else f"T.001 {check.clause}"
            limit = f"{clause}: {check.limit} {check.unit}".strip()
            detail = "; ".join(filter(None, (limit, measured, check.note)))
            if check.verdict == FAIL:
                SubElement(case, "failure", message=detail).text = detail
            elif check.verdict == NOT_MEASURED:
                SubElement(case, "skipped", message=f"not measured; {detail}")
            else:
                SubElement(case, "system-out").text = detail
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _counts(checks: Sequence[Check]) -> dict[str, str]:
    verdicts = [check.verdict for check in checks]
    counts = {"tests": len(checks), "failures": verdicts.count(FAIL), "errors": 0}
    return {key: str(count) for key, count in (counts | {"skipped": verdicts.count(NOT_MEASURED)}).items()}
