#!/usr/bin/env python3
"""Runs each engine on each operator, with and without the minimizer, and prints the results as Markdown tables.

Words after `--` go to every run of `tecs generate`, as in `-- --source imports.c --criterion branch`.
"""
from __future__ import annotations

import argparse
import math
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from measure import Run, add_common_options, generate, table

ENGINES = ("goal", "paths", "fuzz")
# Below this, a ratio of times says more about start-up than about the search.
SHORTEST_BASELINE_SECONDS = 2
CLOCK_RESOLUTION = 0.001


class Setting(NamedTuple):
    operator: str
    engine: str
    minimized: bool

    def cells(self) -> list[str]:
        return [f"`{self.operator}`" if self.operator else "root", self.engine + ("" if self.minimized else ", whole")]


Runs = dict[Setting, Run]


def parse_options(words: list[str]) -> argparse.Namespace:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    cli.add_argument("code", type=Path, help="a folder of generated C")
    cli.add_argument("operators", nargs="*", help="by default the folder's only root")
    cli.add_argument("--list", type=Path, metavar="FILE", help="more operators, one a line, each followed, if you "
                     "like, by the number of covered objectives whose time to report")
    cli.add_argument("--engines", default=",".join(ENGINES), metavar="A,B", help="default: all three")
    cli.add_argument("--minimizer", choices=("on", "off", "both"), default="both")
    cli.add_argument("--coverage", type=float, default=100, metavar="PERCENT",
                     help="report the time to this share of the most that any engine covers (default: 100)")
    cli.add_argument("--parallel", type=int, default=1, metavar="N", help="operators at a time (default: 1)")
    cli.add_argument("--keep", type=Path, metavar="DIR", help="keep every run's results here")
    add_common_options(cli)
    end = words.index("--") if "--" in words else len(words)
    options = cli.parse_intermixed_args(words[:end])
    options.flags, options.engines, options.targets = words[end + 1:], options.engines.split(","), {}
    if not set(options.engines) <= set(ENGINES) or options.parallel < 1:
        cli.error("--engines takes some of " + ", ".join(ENGINES) + ", and --parallel a number from 1")
    if not options.tecs.is_file():
        cli.error(f"{options.tecs} is missing; build it, or name it with --tecs")
    try:
        lines = options.list.read_text(encoding="utf-8-sig").splitlines() if options.list else []
        for name, *target in filter(None, map(str.split, lines)):
            options.operators.append(name)
            options.targets.update({name: int(target[0])} if target else {})
    except (OSError, ValueError) as error:
        cli.error(f"{options.list}: {error}")
    return options


def run_operator(options: argparse.Namespace, folder: Path, operator: str) -> Runs:
    runs = {}
    for engine in options.engines:
        for minimized in {"on": [True], "off": [False], "both": [True, False]}[options.minimizer]:
            setting = Setting(operator, engine, minimized)
            flags = ["--engine", engine, *options.flags]
            flags += (["--root", operator] if operator else []) + ([] if minimized else ["--no-minimize"])
            out = folder / (operator.replace("/", "_") or "root") / (engine + ("" if minimized else "-whole"))
            run = runs[setting] = generate(options, options.code, out, flags)
            print(*setting.cells(), run.error or f"{run.seconds:.1f} s", file=sys.stderr)
    return runs


def percent(part: int, whole: int) -> str:
    return f"{math.floor(1000 * part / whole) / 10 if whole else 100:.1f}%"


def seconds(value: float | None) -> str:
    return "never" if value is None else f"{value:.2f}"


def result_cells(runs: list[Run]) -> list[object]:
    total = {key: sum(run.summary[key] for run in runs) for key in runs[0].summary}
    paths = ""
    if "paths" in runs[0].statistics:
        paths = f"{sum(run.statistics['paths'] for run in runs):.0f}"
        paths += "" if all(run.statistics["all paths explored"] for run in runs) else "+"
    return [seconds(sum(run.seconds for run in runs)), paths, total["tests"], total["cycles"], total["objectives"],
            total["covered"], total["unreachable"], percent(total["covered"], total["objectives"]),
            percent(total["covered"] + total["unreachable"], total["objectives"])]


def results_table(runs: Runs) -> str:
    rows = [[*setting.cells(), *result_cells([run])] for setting, run in runs.items()]
    for kind in dict.fromkeys(setting[1:] for setting in runs):
        alike = [run for setting, run in runs.items() if setting[1:] == kind]
        if len(alike) > 1:
            rows.append([f"**All {len(alike)}**", Setting("", *kind).cells()[1], *result_cells(alike)])
    headings = ["Operator", "Engine", "Seconds", "Paths", "Tests", "Steps", "Objectives", "Covered", "Unreachable",
                "Coverage", "Decided"]
    return "`whole` is without the minimizer, and `+` means that more paths remain.\n\n" + table(headings, rows, 2)


def costs_table(runs: Runs, options: argparse.Namespace) -> str:
    stages = list(dict.fromkeys(stage for run in runs.values() for stage in run.stages))
    rows = []
    for setting, run in runs.items():
        best = max(len(other.reached) for key, other in runs.items() if key.operator == setting.operator)
        target = options.targets.get(setting.operator, math.ceil(best * options.coverage / 100))
        rows.append([*setting.cells(), target, seconds(run.time_to_cover(target)), seconds(run.last_verdict),
                     f"{run.mebibytes:.0f}", *(seconds(run.stages.get(stage, 0)) for stage in stages)])
    headings = ["Operator", "Engine", "Target", "To target", "To last verdict", "Peak MiB", *stages]
    return "Times are in seconds. The target is a number of covered objectives.\n\n" + table(headings, rows, 2)


def ratios_table(runs: Runs, targets: dict[str, int]) -> str:
    rows: list[list[object]] = []
    speedups: dict[str, list[float]] = {}
    for setting, baseline in runs.items():
        goal = runs.get(setting._replace(engine="goal"))
        if setting.engine == "goal" or not goal or not baseline.reached:
            continue
        target = targets.get(setting.operator, len(baseline.reached))
        theirs, ours = baseline.time_to_cover(len(baseline.reached)) or 0, goal.time_to_cover(target)
        speedup = None if ours is None else max(theirs, CLOCK_RESOLUTION) / max(ours, CLOCK_RESOLUTION)
        if speedup and theirs > SHORTEST_BASELINE_SECONDS:
            speedups.setdefault(setting.cells()[1], []).append(speedup)
        rows.append([*setting.cells(), len(baseline.reached), seconds(theirs), target, seconds(ours),
                     f"{speedup:.1f}" if speedup else "", f"{len(goal.reached) / len(baseline.reached):.2f}",
                     f"{goal.summary['cycles'] / max(baseline.summary['cycles'], 1):.2f}"])
    for engine, values in speedups.items():
        label = f"**Geometric mean** of the {len(values)} that take it over {SHORTEST_BASELINE_SECONDS} s"
        rows.append([label, engine, "", "", "", "", f"{statistics.geometric_mean(values):.1f}", "", ""])
    headings = ["Operator", "Baseline", "Its best", "Its seconds to that", "Target", "goal's seconds to that",
                "Times sooner", "Covered, goal / baseline", "Steps, goal / baseline"]
    return table(headings, rows, 2) if rows else ""


def main() -> int:
    options = parse_options(sys.argv[1:])
    runs: Runs = {}
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.parallel) as pool:
        folder = options.keep or Path(scratch)
        operators = dict.fromkeys(options.operators or [""])
        for part in pool.map(lambda operator: run_operator(options, folder, operator), operators):
            runs.update(part)
    failures = [[*setting.cells(), run.error] for setting, run in runs.items() if run.error]
    runs = {setting: run for setting, run in runs.items() if not run.error}
    sections = {"Results": runs and results_table(runs), "Costs": runs and costs_table(runs, options),
                "The goal engine against the baselines": ratios_table(runs, options.targets),
                "Failed runs": failures and table(["Operator", "Engine", "Error"], failures, 3)}
    print(f"Each run: {options.time_limit:g} s at most, --jobs {options.jobs}; {options.parallel} at a time.\n")
    print("\n".join(f"### {title}\n\n{body}" for title, body in sections.items() if body), end="")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
