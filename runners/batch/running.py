"""Running the jobs that have no result yet, here or on a Dask cluster."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import chain, islice
from pathlib import Path
from typing import Any

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.report import Report
from cfc.runners import tuning
from cfc.runners.settings import Resources

from .jobs import Job
from .results import Results, report_of
from .worker import run_bundled_job, run_job

_Done = tuple[Job, dict[str, Any] | None]


def run_batch(
    jobs: Sequence[Job], output: Path, resources: Resources, deadline: Deadline
) -> Iterator[tuple[Job, Report]]:
    """The stored reports first, then each new one as soon as it is safely in the file."""
    with Results(output, {job.name: job.digest for job in jobs}) as results:
        yield from ((job, report_of(results.rows[job.name])) for job in jobs if job.name in results.rows)
        pending = [job for job in jobs if job.name not in results.rows]
        refused = [(job, Report("error", job.name, error=job.error).to_json()) for job in pending if job.error]
        run = _on_cluster if resources.scheduler else _locally
        for job, report in chain(refused, run([job for job in pending if not job.error], resources, deadline)):
            if report is not None:
                yield job, report_of(results.add(job.name, job.digest, job.with_names(report)))


def _locally(jobs: Sequence[Job], resources: Resources, deadline: Deadline) -> Iterator[_Done]:
    # Moving this deadline to the past stops the workers, whatever ends the batch.
    own = Deadline(deadline.timeout)

    def run(job: Job) -> _Done:
        return job, run_job(job.to_json(), resources.max_memory, own) if own.remaining else None

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(resources.jobs or cores) as pool:
        try:
            yield from (future.result() for future in as_completed(pool.submit(run, job) for job in jobs))
        finally:
            own.end = 0


def _on_cluster(jobs: Sequence[Job], resources: Resources, deadline: Deadline) -> Iterator[_Done]:
    """Dask itself gives the jobs of a lost worker to another."""
    try:
        from distributed import Client, KilledWorker, wait
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "cfc-diagnose[cluster]"') from None
    try:
        client = Client(resources.scheduler, timeout=min(10, deadline.remaining))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {resources.scheduler}: {error}") from None
    waiting = iter(jobs)
    running: dict[Any, Job] = {}
    with client:
        while deadline.remaining:
            for job in islice(waiting, tuning.JOBS_IN_FLIGHT - len(running)):
                bundle = job.to_json(), resources.max_memory, job.contents(), os.getcwd()
                running[client.submit(run_bundled_job, *bundle, pure=False)] = job
            if not running:
                return
            try:
                done = wait(list(running), timeout=deadline.timeout, return_when="FIRST_COMPLETED").done
            except TimeoutError:
                return
            for future in done:
                job, failure = running.pop(future), None if future.status == "finished" else future.exception()
                if isinstance(failure, KilledWorker):
                    yield job, Report("error", job.name, error="every worker that tried this job was lost").to_json()
                elif future.status != "finished":
                    raise InputError(
                        f"the cluster could not run {job.name} (is cfc installed on its workers?): {failure}"
                    )
                else:
                    yield job, future.result()
