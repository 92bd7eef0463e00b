"""Runs tecs once and reads what the run cost. Shared by the benchmark commands."""
from __future__ import annotations

import argparse
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterable, Sequence


@dataclass
class Run:
    seconds: float
    mebibytes: float
    error: str = ""
    summary: dict[str, int] = field(default_factory=dict)
    stages: dict[str, float] = field(default_factory=dict)
    statistics: dict[str, float] = field(default_factory=dict)
    # When each covered objective was first reached, in order, and when the last verdict came.
    reached: list[float] = field(default_factory=list)
    last_verdict: float = 0

    def time_to_cover(self, objectives: int) -> float | None:
        """From the start, and with the native replay, without which no test is written."""
        if objectives > len(self.reached):
            return None
        return (self.reached[objectives - 1] if objectives > 0 else 0) + self.stages.get("native replay", 0)


def add_common_options(cli: argparse.ArgumentParser) -> None:
    cli.add_argument("--tecs", type=Path, default=Path(__file__).resolve().parent.parent / "build" / "tecs",
                     help="the program (default: build/tecs)")
    cli.add_argument("--time-limit", type=float, default=60, metavar="SECONDS", help="of each run (default: 60)")
    cli.add_argument("--jobs", type=int, default=1, metavar="N", help="threads of each run (default: 1)")


def generate(options: argparse.Namespace, code: Path, out: Path, flags: Sequence[str]) -> Run:
    """The memory is the peak of tecs or of a program that it ran, such as the compiler, whichever is larger."""
    command = [str(options.tecs), "generate", str(code), "-o", str(out),
               "--time-limit", str(options.time_limit), "--jobs", str(options.jobs), *flags]
    start = time.monotonic()
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        run = Run(time.monotonic() - start, usage.ru_maxrss / 1024)
        if process.returncode not in (0, 1):
            errors.seek(0)
            run.error = f"status {process.returncode}: " + " ".join(errors.read(300).decode(errors="replace").split())
            return run
    report = json.loads((out / "report.json").read_text(encoding="utf-8"))
    objectives = report["objectives"]
    run.summary, run.stages, run.statistics = report["summary"], report["stages"], report["statistics"]
    run.reached = sorted(each["seconds"] for each in objectives if each["status"] == "covered")
    run.last_verdict = max((each.get("seconds", 0) for each in objectives), default=0)
    return run


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(headings) - text_columns)
    lines = [" | ".join(str(cell).replace("|", "\\|") for cell in row) for row in (headings, rule, *rows)]
    return "".join(f"| {line} |\n" for line in lines)
