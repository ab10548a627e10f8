"""Running another program so that nothing of it outlives the call, however the call ends."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.runners import tuning

_running: set[int] = set()
_folders: set[str] = set()


class Finished(NamedTuple):
    """`was_stopped` says that the deadline ended it."""

    status: int
    output: bytes
    errors: str
    was_stopped: bool

    @property
    def summary(self) -> str:
        names = {-number: number.name for number in signal.Signals}
        ending = f"was killed by {names[self.status]}" if self.status in names else f"exited with status {self.status}"
        said = (self.errors or self.output[-300:].decode(errors="replace")).strip().splitlines()
        return ending + (f": {said[-1][:300]}" if said else "")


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
    for group in list(_running):
        _signal(group, signal.SIGKILL)
    for folder in list(_folders):
        shutil.rmtree(folder, ignore_errors=True)


def _signal(group: int, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, number)


def run(
    command: Sequence[str], deadline: Deadline, *, most_output: int = tuning.MOST_OUTPUT, cwd: Path | None = None
) -> Finished:
    """No shell is involved. At the deadline the process group gets SIGTERM, and soon after SIGKILL."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            child = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, cwd=cwd, start_new_session=True
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot run {command[0]}: {getattr(error, 'strerror', None) or error}") from None
        _running.add(child.pid)
        try:
            pause = 0.002
            while (is_running := child.poll() is None) and deadline.remaining:
                time.sleep(min(pause := min(1.5 * pause, 0.03), deadline.remaining))
                if sum(os.fstat(file.fileno()).st_size for file in (output, errors)) > most_output:
                    raise InputError(f"{command[0]} printed more than {most_output:,} bytes and was stopped")
            if is_running:
                _signal(child.pid, signal.SIGTERM)
                with suppress(subprocess.TimeoutExpired):
                    child.wait(tuning.GRACE)
        finally:
            _signal(child.pid, signal.SIGKILL)
            child.wait()
            _running.discard(child.pid)
        output.seek(0)
        errors.seek(max(0, os.fstat(errors.fileno()).st_size - tuning.KEPT_ERROR_BYTES))
        return Finished(child.returncode, output.read(most_output), errors.read().decode(errors="replace"), is_running)


def find_program(name: str) -> str | None:
    """On the PATH, or installed by pip beside this Python."""
    import sysconfig

    return shutil.which(name) or shutil.which(name, path=sysconfig.get_path("scripts"))
