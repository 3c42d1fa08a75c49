"""The verdict table of buckling."""

from fepost.job.findings.run import Findings
from fepost.report.console import figure, heading, table, verdict, worst_first


def show(found: Findings) -> None:
    table(
        heading(found, "buckling"),
        ["Panel", ">a mm", ">b mm", ">t mm", "Case", ">Utilisation", "Verdict"],
        (
            [
                *(one.name, figure(one.a, 0), figure(one.b, 0), figure(one.thickness, 1), one.case),
                *(figure(one.utilisation, 3, 1), verdict(one.passed, one.utilisation)),
            ]
            for one in sorted(found.panels.values(), key=lambda panel: worst_first(panel.utilisation))
        ),
    )
