"""One job in a process of its own, so that a hang, a crash or a lack of memory costs only its row."""

import json
import os
import resource
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.options import Options
from cfc.report import Report
from cfc.runners import tuning
from cfc.runners.cli import terminal
from cfc.runners.diagnosis import Diagnoser
from cfc.runners.settings import Settings
from cfc.runners.solvers import process


def run_job(
    job: Mapping[str, Any], megabytes: int, deadline: Deadline, folder: Path | None = None
) -> dict[str, Any] | None:
    """The report as JSON; None if the deadline of the whole batch cut it short."""
    command = [sys.executable, "-P", "-m", __name__, json.dumps(job), str(megabytes)]
    finished = process.run(command, deadline.within(job["settings"]["timeout"] + tuning.WORKER_OVERTIME), cwd=folder)
    if finished.was_stopped and not deadline.remaining:
        return None
    try:
        report: dict[str, Any] = json.loads(finished.output)
    except ValueError:
        if finished.was_stopped:
            return Report("timeout", job["system"][0]).to_json()
        ran_out = "memory" in finished.errors.lower() or "bad_alloc" in finished.errors
        cause = _memory_message(megabytes) if ran_out else f"the diagnosis {finished.summary}"
        return Report("error", job["system"][0], error=cause).to_json()
    return report


def run_bundled_job(
    job: dict[str, Any], megabytes: int, files: Mapping[str, bytes], origin: str
) -> dict[str, Any] | None:
    """For a machine that has none of the files: they are laid out under a scratch folder as they are at home."""
    with process.scratch_folder() as root:

        def mirrored(name: str) -> Path:
            return root / os.path.normpath(os.path.join(origin, name)).lstrip("/")

        def moved(name: str | None) -> str | None:
            return str(mirrored(name)) if name and os.path.isabs(name) else name

        mirrored(".").mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            mirrored(name).parent.mkdir(parents=True, exist_ok=True)
            mirrored(name).write_bytes(data)
        job = {
            **job,
            "system": list(map(moved, job["system"])),
            "tests": list(map(moved, job["tests"])),
            "reference": moved(job["reference"]),
        }
        job["options"] = {**job["options"], "include_dirs": list(map(moved, job["options"]["include_dirs"]))}
        report: dict[str, Any] = json.loads(
            json.dumps(run_job(job, megabytes, Deadline(), mirrored("."))).replace(str(root), "")
        )
        return report


def _memory_message(megabytes: int) -> str:
    return f"the diagnosis needs more than {megabytes:,} MB of memory; raise that with --max-memory"


def _cap_memory(megabytes: int, give_up: Callable[[], int]) -> None:
    """Python crawls when allocations start to fail, so a watcher acts first and the hard limit is a backstop."""
    usage = Path("/proc/self/statm")

    def watch() -> None:
        while int(usage.read_text().split()[1]) * resource.getpagesize() <= megabytes << 20:
            time.sleep(0.02)
        terminal.leave(give_up())

    limit, hard = (
        (megabytes + tuning.HEADROOM_MEGABYTES * usage.exists()) << 20,
        resource.getrlimit(resource.RLIMIT_DATA)[1],
    )
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
    if usage.exists():
        threading.Thread(target=watch, daemon=True).start()


def _main(job: dict[str, Any], megabytes: int) -> None:
    def answer(report: Report) -> int:
        terminal.write(json.dumps(report.to_json()))
        return 0

    terminal.prepare_process()
    _cap_memory(megabytes, lambda: answer(Report("error", job["system"][0], error=_memory_message(megabytes))))
    lists = {name: tuple(value) for name, value in job["options"].items() if isinstance(value, list)}
    options = Options(**job["options"] | lists)
    settings = Settings(**job["settings"])
    deadline, error = Deadline(settings.timeout), None
    try:
        diagnoser = Diagnoser(job["system"], options, settings, deadline)
        with terminal.supervised(deadline, str, lambda: answer(diagnoser.report())):
            report = diagnoser.run(job["tests"], job["reference"])
    except InputError as refusal:
        error = refusal
    except MemoryError:
        error = InputError(_memory_message(megabytes))
    except KeyboardInterrupt:
        terminal.leave(terminal.INTERRUPTED)
    terminal.leave(answer(Report.of_error(error, job["system"][0]) if error else report))


if __name__ == "__main__":
    _main(json.loads(sys.argv[1]), int(sys.argv[2]))
