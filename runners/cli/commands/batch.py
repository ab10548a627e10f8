"""`cfc batch`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from cfc.deadline import Deadline
from cfc.options import Options
from cfc.report import Report
from cfc.runners.batch.jobs import Job, find_jobs
from cfc.runners.batch.pages import Pages
from cfc.runners.batch.running import run_batch
from cfc.runners.batch.submissions import Finder
from cfc.runners.cli import terminal
from cfc.runners.cli.arguments import collect
from cfc.runners.diagnosis import check_tools
from cfc.runners.reports.formats import render_batch
from cfc.runners.reports.summary import abridged
from cfc.runners.settings import Resources, Settings
from cfc.runners.solvers.process import scratch_folder


def run(arguments: Namespace, settings: Settings, deadline: Deadline) -> int:
    resources = Resources(**collect(arguments, Resources))
    settings = replace(settings, timeout=resources.timeout_each)
    check_tools(settings)
    options, output = Options(**collect(arguments, Options)), arguments.output or Path("cfc-results.jsonl")
    common = Job([], arguments.tests or [], arguments.reference, options, settings)
    own = filter(None, [*common.tests, common.reference, output, arguments.pages, *map(Path, options.include_dirs)])
    with scratch_folder() as scratch:
        jobs = find_jobs(arguments.systems, common, Finder(scratch, options.max_file_size, list(own)))
        return _run_jobs(jobs, output, arguments, resources, deadline)


def _run_jobs(jobs: list[Job], output: Path, arguments: Namespace, resources: Resources, deadline: Deadline) -> int:
    pages = Pages(arguments.pages, jobs) if arguments.pages else None
    reports: list[Report] = []

    def finish() -> int:
        terminal.note(f"one line for each system is in {output}")
        if len(reports) < len(jobs):
            left = len(jobs) - len(reports)
            terminal.note(
                f"--timeout ended the batch with {left} systems left; run it again to go on (--timeout-each limits one)"
            )
        terminal.write(
            render_batch(
                sorted(reports, key=lambda report: report.system), arguments.format, pages.paths if pages else {}
            )
        )
        return int(len(reports) < len(jobs))

    with terminal.supervised(deadline, lambda: f"{len(reports)} of {len(jobs)} systems", finish):
        for job, report in run_batch(jobs, output, resources, deadline):
            if pages:
                pages.write(job, report)
            reports.append(abridged(report))
    return finish()
