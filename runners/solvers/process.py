"""Running another program so that nothing of it outlives the call, however the call ends."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.runners import tuning

_running: "set[_Family]" = set()
_folders: set[str] = set()


class Finished(NamedTuple):
    """`was_stopped` says that the deadline ended it."""

    status: int
    output: bytes
    errors: str
    was_stopped: bool
    lacked_memory: bool = False

    @property
    def ending(self) -> str:
        names = {-number: number.name for number in signal.Signals}
        return f"was killed by {names[self.status]}" if self.status in names else f"exited with status {self.status}"

    @property
    def summary(self) -> str:
        said = (self.errors or self.output[-300:].decode(errors="replace")).strip().splitlines()
        return self.ending + (f": {said[-1][:300]}" if said else "")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    folder = tempfile.mkdtemp(prefix="cfc-")
    _folders.add(folder)
    try:
        yield Path(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _folders.discard(folder)


def abandon_everything() -> None:
    """Clean up for a process that is about to end without unwinding."""
    for family in list(_running):
        family.end()
    for folder in list(_folders):
        shutil.rmtree(folder, ignore_errors=True)


class _Family:
    """A process and those that it starts."""

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self.members: list[psutil.Process] = []
        self.counted = -1.0

    def _count(self) -> None:
        with suppress(psutil.Error):
            first = self.members[0] if self.members else psutil.Process(self.pid)
            self.members, self.counted = [first, *first.children(recursive=True)], time.monotonic()

    def megabytes(self) -> float:
        if time.monotonic() > self.counted + tuning.SECONDS_BETWEEN_COUNTS:
            self._count()
        size = 0
        for member in self.members:
            with suppress(psutil.Error):
                size += member.memory_info().rss
        return size / (1 << 20)

    def end(self, *, gently: bool = False) -> None:
        """A process group also has those whose parent has ended."""
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGTERM if gently else signal.SIGKILL)
            return
        self._count()
        for member in self.members:
            with suppress(psutil.Error):
                member.kill()


def run(
    command: Sequence[str],
    deadline: Deadline,
    *,
    most_output: int = tuning.MOST_OUTPUT,
    cwd: Path | None = None,
    stdin: bytes = b"",
    megabytes: int | None = None,
) -> Finished:
    """No shell is involved. At the deadline the processes get SIGTERM, where there is one, and are soon killed."""
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        given.write(stdin)
        given.seek(0)
        try:
            child = subprocess.Popen(
                command, stdin=given, stdout=output, stderr=errors, cwd=cwd, start_new_session=True
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot run {command[0]}: {getattr(error, 'strerror', None) or error}") from None
        _running.add(family := _Family(child.pid))
        try:
            pause = 0.002
            while (is_running := child.poll() is None) and deadline.remaining:
                time.sleep(min(pause := min(1.5 * pause, 0.03), deadline.remaining))
                if sum(os.fstat(file.fileno()).st_size for file in (output, errors)) > most_output:
                    raise InputError(f"{command[0]} printed more than {most_output:,} bytes and was stopped")
                if megabytes and family.megabytes() > megabytes:
                    return Finished(1, b"", "", was_stopped=False, lacked_memory=True)
            if is_running:
                family.end(gently=True)
                with suppress(subprocess.TimeoutExpired):
                    child.wait(tuning.GRACE)
        finally:
            family.end()
            child.wait()
            _running.discard(family)
        output.seek(0)
        errors.seek(max(0, os.fstat(errors.fileno()).st_size - tuning.KEPT_ERROR_BYTES))
        return Finished(child.returncode, output.read(most_output), errors.read().decode(errors="replace"), is_running)


def find_program(name: str) -> str | None:
    """On the PATH, or installed by pip beside this Python."""
    import sysconfig

    return shutil.which(name) or shutil.which(name, path=sysconfig.get_path("scripts"))
