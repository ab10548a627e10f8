"""`cfc batch`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from cfc.deadline import Deadline
from cfc.options import Options
from cfc.report import Report
from cfc.runners.batch.jobs import find_jobs
from cfc.runners.batch.running import run_batch
from cfc.runners.cli import terminal
from cfc.runners.cli.arguments import collect
from cfc.runners.diagnosis import check_tools
from cfc.runners.reports.formats import render_batch
from cfc.runners.settings import Resources, Settings


def run(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    resources = Resources(**collect(arguments, Resources))
    settings = replace(settings, timeout=resources.timeout_each)
    check_tools(settings)
    options, output = Options(**collect(arguments, Options)), arguments.output or Path("cfc-results.jsonl")
    jobs = find_jobs(arguments.systems, arguments.tests, arguments.reference, options, settings)
    reports: list[Report] = []

    def finish() -> int:
        terminal.note(f"one line for each system is in {output}")
        if len(reports) < len(jobs):
            left = len(jobs) - len(reports)
            terminal.note(
                f"--timeout ended the batch with {left} systems left; run it again to go on (--timeout-each limits one)"
            )
        terminal.write(render_batch(sorted(reports, key=lambda report: report.system), arguments.format))
        return int(len(reports) < len(jobs))

    with terminal.supervised(deadline, lambda: f"{len(reports)} of {len(jobs)} systems", finish):
        for report in run_batch(jobs, output, resources, deadline):
            reports.append(report)
    return finish()
