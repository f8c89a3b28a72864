# SPDX-License-Identifier: GPL-2.0-only
"""Turn the benchmarks' lines into a table, bench.json and switch.svg in a directory."""

import json
import re
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path


@dataclass
class Figure:
    clock: str
    kernel: str
    benchmark: str
    subject: str
    case: str
    metric: str
    unit: str
    count: int
    median: int
    p99: int
    worst: int


def show(value: int, unit: str) -> str:
    if unit == "ns":
        for size, name in (10**9, "s"), (10**6, "ms"), (2000, "us"):
            if value >= size:
                scaled = value / (1000 if name == "us" else size)
                return f"{scaled:.{2 if scaled < 10 else 1 if scaled < 100 else 0}f} {name}"
    return f"{value} {unit}".rstrip()


def print_row(*cells: str) -> None:
    print("{:18}{:26}{:36}{:16}{:>7}{:>11}{:>11}{:>11}".format(*cells).rstrip(), flush=True)


def read(lines: Iterable[str]) -> list[Figure]:
    """Print each figure as it comes, since a whole run takes many minutes."""
    figures = []
    setting: dict[str, str] = {}
    for line in lines:
        if not line.startswith("{"):
            print(line, end="", file=sys.stderr)
        elif "clock" in (fields := json.loads(line)):
            setting = fields
            print(f"\nLinux {setting['kernel']}, {setting['clock']}\n")
            print_row("BENCHMARK", "SUBJECT", "CASE", "METRIC", "TRIALS", "MEDIAN", "P99", "WORST")
        else:
            f = Figure(**setting, **fields)
            figures.append(f)
            spread = [show(v, f.unit) if f.count > 1 else "" for v in (f.p99, f.worst)]
            print_row(f.benchmark, f.subject, f.case, f.metric, str(f.count),
                      show(f.median, f.unit), *spread)
    return figures


def plot(figures: list[Figure], path: Path) -> None:
    """Switch time against the number of LSPs."""
    triggers = {"switch": "BFD Down", "ovs": "BFD Down", "rewrite": "FIS"}
    series: dict[str, list[str]] = {}
    for f in figures:
        match = re.fullmatch(r"(.*), (\d+) LSPs", f.case)
        if match and match[1] == triggers.get(f.benchmark):
            series.setdefault(f.subject, []).append(f"{match[2]} {f.median / 1000}")
    if not series:
        return

    lines = ", ".join(f"'-' title '{name}' with linespoints lw 2 pt 7" for name in series)
    script = f"""
        set terminal svg size 720,420 noenhanced background 'white' font 'sans,12'
        set title 'Linux {figures[0].kernel}, {figures[0].clock}'
        set logscale xy
        set format xy '%.0f'
        set xlabel 'LSPs'
        set ylabel 'Median switch time (us)'
        set grid
        set key top left
        set rmargin 6
        plot {lines}
    """.strip() + "".join("\n" + "\n".join(points) + "\ne" for points in series.values())
    path.write_bytes(subprocess.run(["gnuplot"], input=script.encode(), check=True,
                                    stdout=subprocess.PIPE).stdout)


def main() -> None:
    out = Path(sys.argv[1])
    figures = read(sys.stdin)
    (out / "bench.json").write_text(json.dumps([asdict(f) for f in figures], indent=1) + "\n")
    plot(figures, out / "switch.svg")
    print(f"\nThe figures are also in {out / 'bench.json'}.")


if __name__ == "__main__":
    main()
