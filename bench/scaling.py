#!/usr/bin/env python3
"""Generates an operator in KCG's style, and again with ten times the inputs, the code or the timer.

Runs tecs on each, and prints how time and memory grow as a Markdown table.
"""
from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from measure import add_common_options, generate, table

CHECKS_IN_A_FILE = 25

TYPES = """#ifndef _KCG_TYPES_H_
#define _KCG_TYPES_H_
typedef unsigned char kcg_bool;
typedef int kcg_int32;
#define kcg_false ((kcg_bool) 0)
#define kcg_true ((kcg_bool) 1)
typedef kcg_int32 Message[{inputs}];
#endif
"""

HEADER = """#include "kcg_types.h"
{includes}
typedef struct {{
  kcg_bool hold;
  kcg_int32 key;
  Message message;
}} inC_Scale;

typedef struct {{
  /* ---------------------------  outputs  --------------------------- */
  kcg_int32 alarms;
  kcg_bool opened;
  /* ----------------------- local memories  ------------------------- */
  kcg_int32 waited;
}} outC_Scale;

extern void Scale(inC_Scale *inC, outC_Scale *outC);
extern void Scale_init(outC_Scale *outC);
"""

ROOT = """#include "Scale.h"

void Scale(inC_Scale *inC, outC_Scale *outC)
{{
  outC->alarms = 0;
{calls}
  if (!inC->hold) {{
    outC->waited = 0;
  }}
  else if (outC->waited < {timer}) {{
    outC->waited = outC->waited + 1;
  }}
  outC->opened = (outC->waited == {timer}) & (inC->key == 1234567891) & (inC->message[{last}] == 77);
}}

void Scale_init(outC_Scale *outC)
{{
  outC->alarms = 0;
  outC->opened = kcg_false;
  outC->waited = 0;
}}
"""

CHECK = """  if (((*message)[{first}] == {code}) & ((*message)[{second}] > {limit})) {{
    alarms = alarms + 1;
  }}
"""


class Size(NamedTuple):
    inputs: int
    checks: int
    timer: int


def write_operator(folder: Path, size: Size) -> None:
    """Independent checks on a message, beside a timer that must run out before an exact key opens an output."""
    files = {"kcg_types.h": TYPES.format(inputs=size.inputs)}
    parts = {f"Checks{start // CHECKS_IN_A_FILE}": range(start, min(start + CHECKS_IN_A_FILE, size.checks))
             for start in range(0, size.checks, CHECKS_IN_A_FILE)}
    for name, numbers in parts.items():
        body = "".join(CHECK.format(first=2 * n % size.inputs, second=(2 * n + 1) % size.inputs, code=100003 + 7919 * n,
                                    limit=n) for n in numbers)
        signature = f"kcg_int32 {name}(Message *message)"
        files[f"{name}.h"] = f'#include "kcg_types.h"\nextern {signature};\n'
        files[f"{name}.c"] = (f'#include "{name}.h"\n\n{signature}\n{{\n  kcg_int32 alarms;\n\n  alarms = 0;\n'
                              f"{body}  return alarms;\n}}\n")
    files["Scale.h"] = HEADER.format(includes="".join(f'#include "{name}.h"\n' for name in parts))
    calls = "\n".join(f"  outC->alarms = outC->alarms + {name}(&inC->message);" for name in parts)
    files["Scale.c"] = ROOT.format(calls=calls, timer=size.timer, last=size.inputs - 1)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)


def main() -> int:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    cli.add_argument("--inputs", type=int, default=5000, metavar="N", help="scalars in the message (default: 5000)")
    cli.add_argument("--checks", type=int, default=100, metavar="N", help="decisions in the code (default: 100)")
    cli.add_argument("--timer", type=int, default=5000, metavar="N", help="cycles to wait (default: 5000)")
    cli.add_argument("--keep", type=Path, metavar="DIR", help="keep the programs and their results here")
    add_common_options(cli)
    options = cli.parse_args()
    base = Size(options.inputs, options.checks, options.timer)
    if min(base) < 2 or not options.tecs.is_file():
        cli.error(f"each size must be at least 2, and {options.tecs} must be built")
    sizes = {"base": base} | {axis: base._replace(**{axis: 10 * value}) for axis, value in base._asdict().items()}
    runs = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name, size in sizes.items():
            folder = (options.keep or Path(scratch)) / name
            write_operator(folder / "code", size)
            flags = ["--root", "Scale", "--max-cycles", str(max(100_000, 2 * size.timer))]
            runs[name] = generate(options, folder / "code", folder / "out", flags)
            if runs[name].error:
                print(f"{name}: {runs[name].error}", file=sys.stderr)
                return 1
    rows = [[name, *sizes[name], run.summary["objectives"], run.summary["undecided"], f"{run.seconds:.2f}",
             f"{run.mebibytes:.0f}", f"{run.seconds / runs['base'].seconds:.1f}",
             f"{run.mebibytes / runs['base'].mebibytes:.1f}"] for name, run in runs.items()]
    print(table(["Program", "Inputs", "Checks", "Timer", "Objectives", "Undecided", "Seconds", "Peak MiB",
                 "Time ratio", "Memory ratio"], rows), end="")
    return 0


if __name__ == "__main__":
    sys.exit(main())
