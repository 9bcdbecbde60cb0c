#!/usr/bin/env python3
"""Times the scripts in workloads/ in symachin, FLINT and FORM: polynomials.py [THREADS [SYMACHIN]]

Needs python-flint, and `form` on the path. symachin and FORM are timed as whole processes, and FLINT around its calls.
Each time is the best of five, or of one if that takes over two seconds. All must find the same number of terms.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import flint

THREADS = int(sys.argv[1]) if len(sys.argv) > 1 else 1
SYMACHIN = Path(sys.argv[2] if len(sys.argv) > 2 else "target/release/symachin").resolve()
# FLINT needs many gigabytes for a substitution in more symbols than this.
MOST_SYMBOLS_FOR_FLINT = 100


@dataclass
class Work:
    path: Path
    factors: list[str]
    replacements: dict[str, str]
    symbols: list[str]


def read(path: Path) -> Work:
    text = re.sub(r"#.*|\s", "", path.read_text())
    product = text.removeprefix("[e]:").split(";")[0]
    replacements = dict(re.findall(r"(\w+)->(.*?);", text.partition("define")[2]))
    symbols = re.findall(r"[a-z]\w*", " ".join([product, *replacements.values()]))
    return Work(path, re.split(r"\*(?=\()", product), replacements, list(dict.fromkeys(symbols)))


def last_number(command: list[str], folder: str | None = None) -> int:
    environment = os.environ | {"RAYON_NUM_THREADS": str(THREADS)}
    return int(subprocess.check_output(command, cwd=folder, env=environment).split()[-1])


def in_symachin(work: Work) -> int:
    return last_number([str(SYMACHIN), str(work.path)])


def in_flint(work: Work) -> int:
    flint.ctx.threads = THREADS
    variables = dict(zip(work.symbols, flint.fmpz_mpoly_ctx.get(work.symbols, "lex").gens(), strict=False))

    def expanded(text: str) -> flint.fmpz_mpoly:
        return eval(text.replace("^", "**"), variables.copy())

    result = expanded("*".join(work.factors))
    if work.replacements:
        result = result.compose(*(expanded(work.replacements.get(symbol, symbol)) for symbol in work.symbols))
    return len(result)


def in_form(work: Work) -> int:
    """The factors are sorted before they are multiplied, without which FORM would take far longer."""
    parts = {f"Part{number}": factor for number, factor in enumerate(work.factors)}
    program = f"""#-
Off statistics;
Symbols {",".join(work.symbols)};
{"".join(f"Local {name} = {factor};" for name, factor in parts.items())}
.sort
Drop;
Local Result = {"*".join(parts)};
.sort
{"".join(f"id {left} = {right};" for left, right in work.replacements.items())}
{".sort" if work.replacements else ""}
#$terms = termsin_(Result);
#write "%$", $terms
.end
"""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "work.frm").write_text(program)
        return last_number([*(["tform", f"-w{THREADS}"] if THREADS > 1 else ["form"]), "-q", "work.frm"], folder)


def best_time(system: Callable[[Work], int], work: Work, terms: int) -> float:
    times: list[float] = []
    while len(times) < 5 and min(times, default=0) < 2:
        start = time.perf_counter()
        found = system(work)
        times.append(time.perf_counter() - start)
        if found != terms:
            sys.exit(f"{work.path.stem}: {found} terms {system.__name__}, and {terms} in symachin")
    return min(times)


print(f"{'seconds':10}{'terms':>9}{'symachin':>10}{'FLINT':>9}{'FORM':>9}{'ratio':>7}")
for work in map(read, sorted(Path(__file__).resolve().with_name("workloads").glob("*.sm"))):
    terms = in_symachin(work)
    ours, form = best_time(in_symachin, work, terms), best_time(in_form, work, terms)
    library = best_time(in_flint, work, terms) if len(work.symbols) <= MOST_SYMBOLS_FOR_FLINT else float("inf")
    print(f"{work.path.stem:10}{terms:9}{ours:10.3f}{library:9.3f}{form:9.3f}{ours / min(library, form):7.2f}")
