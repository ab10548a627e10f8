"""The native engine, with all its checks, against `gcc -O0`. Each program runs for about a second under gcc."""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from measuring import measure, table


def main() -> None:
    rows: list[list[object]] = []
    ratios = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for source in sorted(Path(__file__).with_name("programs").glob("*.c")):
            subprocess.run(["gcc", "-O0", "-w", source, "-o", folder / "native"], check=True)
            start = time.monotonic()
            (folder / "t.out").write_bytes(subprocess.run([folder / "native"], capture_output=True, check=True).stdout)
            seconds = time.monotonic() - start
            measured = measure("diagnose", source, "--tests", folder, "--format", "json", "--max-steps", 4 * 10**9)
            assert measured.report["status"] == "passing", measured
            ratios.append(measured.seconds / seconds)
            rows.append([source.stem, f"{seconds:.2f}", f"{measured.seconds:.2f}", f"{ratios[-1]:.1f}"])
    print(table(["Program", "gcc -O0, seconds", "cfc, seconds", "Ratio"], rows))
    print(f"Median ratio: {statistics.median(ratios):.1f}")


if __name__ == "__main__":
    main()
