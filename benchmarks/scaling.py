"""How time and memory grow with ten times the gates, the tests or the input. It needs no corpus.

python benchmarks/scaling.py [--beside PATH/TO/ANOTHER/cfc]
"""

import argparse
import json
import random
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measuring import CFC, Measurement, measure, table

SUM = """int main(void) {
    int count, value, sum = 1;
    scanf("%d", &count);
    for (int i = 0; i < count; i++) {
        scanf("%d", &value);
        sum += value;
    }
    printf("%d\\n", sum);
}
"""
ECHO = """int main(void) {
    for (int c = getchar(); c != -1; c = getchar())
        putchar(c == 'a' ? 'b' : c);
}
"""


def write_circuit(folder: Path, gates: int) -> Path:
    """Each gate reads nets from the few thousand before it, and every net that nothing reads is an output."""
    generator = random.Random(gates)
    nets = [f"i{number}" for number in range(gates // 50)]
    lines, unread = [f"INPUT({net})" for net in nets], {}
    for number in range(gates):
        operands = [next(iter(unread)) if len(unread) > gates // 100 else generator.choice(nets[-3000:])]
        operands.append(generator.choice(nets[-3000:] if generator.random() < 0.7 else nets[: gates // 50]))
        for operand in operands:
            unread.pop(operand, None)
        lines.append(f"g{number} = {generator.choice(['AND', 'NAND', 'OR', 'NOR', 'XOR'])}({', '.join(operands)})")
        nets.append(f"g{number}")
        unread[nets[-1]] = None
    path = folder / f"net{gates}.bench"
    path.write_text("\n".join(lines + [f"OUTPUT({net})" for net in unread]))
    measure("inject", path, "--vectors", 100, "-o", path.with_suffix(".csv"))
    return path


def diagnosed(netlist: Path, command: list[str] = CFC) -> Measurement:
    measured = measure("diagnose", netlist, "--format", "json", "--timeout", 300, command=command)
    assert measured.report.get("complete"), measured
    return measured


def in_turns(jobs: list[tuple[Path, list[str]]]) -> list[Measurement]:
    """The median of three runs of each, which alternate so that a slow spell of the machine hits all alike."""
    rounds = [[diagnosed(*job) for job in jobs] for _ in range(3)]
    return [sorted(runs)[1] for runs in zip(*rounds, strict=True)]


def compiled(folder: Path, source: str, tests: list[tuple[str, str]], *flags: str) -> Measurement:
    (folder / "p.c").write_text(source)
    (folder / "p.jsonl").write_text(
        "".join(json.dumps({"stdin": given, "stdout": wanted}) + "\n" for given, wanted in tests)
    )
    measured = measure("compile", folder / "p.c", "-o", folder / "p.wcnf", *flags)
    assert measured.clauses, measured
    return measured


def sums(tests: int, length: int) -> list[tuple[str, str]]:
    generator = random.Random(0)
    lists = [generator.choices(range(100), k=length) for _ in range(tests)]
    return [(" ".join(map(str, [length, *values])), f"{sum(values)}\n") for values in lists]


def texts(length: int) -> list[tuple[str, str]]:
    text = "a" + "".join(random.Random(0).choices("abcdefgh ", k=length - 1))
    return [(text, text)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", help="another release, to time on 100,000 gates")
    other = parser.parse_args().beside
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A child starts with its parent's peak of memory, so this process must stay small.
        with ProcessPoolExecutor(1) as pool:
            netlists = list(pool.map(write_circuit, [folder] * 3, (10_000, 100_000, 1_000_000)))
        beside = [(netlists[1], [other])] if other else []
        small, large, huge, *others = in_turns([*((netlist, CFC) for netlist in netlists), *beside])
        pairs = {
            "diagnose, 10,000 and 100,000 gates": [small, large],
            "diagnose, 100,000 and 1,000,000 gates": [large, huge],
            **({"100,000 gates, this and the other release": [large, *others]} if others else {}),
            "compile, 10 and 100 tests": [compiled(folder, SUM, sums(tests, 4)) for tests in (10, 100)],
        }
        for flags in ((), ("-O0",)):
            command = " ".join(("compile", *flags))
            pairs[f"{command}, 10 and 100 numbers"] = [compiled(folder, SUM, sums(1, n), *flags) for n in (10, 100)]
            pairs[f"{command}, 30 and 300 characters"] = [compiled(folder, ECHO, texts(n), *flags) for n in (30, 300)]
        pairs["compile -O0, 100 and 1,000 numbers"] = [compiled(folder, SUM, sums(1, n), "-O0") for n in (100, 1000)]
        pairs["compile -O0, 300 and 900 characters"] = [compiled(folder, ECHO, texts(n), "-O0") for n in (300, 900)]
    rows: list[list[object]] = [
        [
            what,
            f"{a.seconds:.2f}, {b.seconds:.2f}",
            f"{b.seconds / a.seconds:.1f}",
            f"{a.megabytes:.0f}, {b.megabytes:.0f}",
            f"{b.megabytes / a.megabytes:.1f}",
            f"{a.clauses:,}, {b.clauses:,}" if a.clauses else "",
        ]
        for what, (a, b) in pairs.items()
    ]
    print(table(["Run", "Seconds", "Ratio", "MB", "Ratio", "Clauses"], rows))


if __name__ == "__main__":
    main()
