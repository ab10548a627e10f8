"""How time and memory grow with ten times the gates, the tests or the input. It needs no corpus."""

import json
import random
import tempfile
from pathlib import Path

from measuring import Measurement, measure, table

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


def circuit(folder: Path, gates: int) -> Measurement:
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
    (folder / "net.bench").write_text("\n".join(lines + [f"OUTPUT({net})" for net in unread]))
    measure("inject", folder / "net.bench", "--vectors", 100, "-o", folder / "net.csv")
    measured = measure("diagnose", folder / "net.bench", "--format", "json", "--timeout", 300)
    assert measured.report.get("complete"), measured
    return measured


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
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pairs = {
            "diagnose, 10,000 and 100,000 gates": [circuit(folder, gates) for gates in (10_000, 100_000)],
            "compile, 10 and 100 tests": [compiled(folder, SUM, sums(tests, 4)) for tests in (10, 100)],
            "compile, 10 and 100 numbers": [compiled(folder, SUM, sums(1, length)) for length in (10, 100)],
            "compile, 30 and 300 characters": [compiled(folder, ECHO, texts(length)) for length in (30, 300)],
        }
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
