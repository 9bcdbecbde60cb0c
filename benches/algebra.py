#!/usr/bin/env python3
"""Times gcds, factors, matrices and series beside FLINT, on one thread: algebra.py [SYMACHIN]

Needs python-flint. symachin is timed as a whole process, with its vector instructions and without, and FLINT around
its calls. Both multiply out their input. Each time is the best of three, and both must give the same number.
"""

import os
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial

import flint

SYMACHIN = sys.argv[1] if len(sys.argv) > 1 else "target/release/symachin"
PRIME = 65521
RANDOM = random.Random(2)
NAMES = "abcdefgh"

# What it is, an expression for symachin, and the same in FLINT.
Task = tuple[str, str, Callable[[], int]]


def expanded(text: str) -> flint.fmpz_mpoly:
    names = sorted(set(text) & set(NAMES))
    return eval(text.replace("^", "**"), dict(zip(names, flint.fmpz_mpoly_ctx.get(names, "lex").gens(), strict=True)))


def power_of_sum(symbols: int, power: int) -> str:
    return f"(({' + '.join(f'{RANDOM.randint(1, 15)}*{name}' for name in NAMES[:symbols])} - 1)^{power} + a + 2)"


def scattered(symbols: int, terms: int, degree: int) -> str:
    def monomial() -> str:
        return "*".join(f"{name}^{RANDOM.randint(0, degree)}" for name in NAMES[:symbols])

    return f"({' + '.join(f'{RANDOM.randint(-9999, 9999)}*{monomial()}' for _ in range(terms))} + 1)"


def gcd(title: str, piece: Callable[[], str]) -> Task:
    shared = piece()
    first, second = f"{piece()}*{shared}", f"{piece()}*{shared}"
    return title, f"degree(gcd({first}, {second}), a)", lambda: expanded(first).gcd(expanded(second)).degrees()[0]


def factors(title: str, count: int, piece: Callable[[], str]) -> Task:
    product = "*".join(piece() for _ in range(count))
    return title, f"len(factors({product}))", lambda: len(expanded(product).factor()[1])


def tasks() -> Iterator[Task]:
    yield gcd("A dense gcd in 7 symbols", partial(power_of_sum, 7, 6))
    yield gcd("A sparse gcd in 8 symbols", partial(scattered, 8, 250, 12))
    yield factors("Three dense factors in 4 symbols", 3, partial(power_of_sum, 4, 8))
    yield factors("Three sparse factors in 6 symbols", 3, partial(scattered, 6, 30, 7))
    yield factors("Six factors of degree 100", 6, partial(scattered, 1, 300, 100))
    rows = [[RANDOM.randint(-999, 999) for _ in range(200)] for _ in range(200)]
    yield "A determinant of 200 by 200 numbers", f"det({rows})", lambda: flint.fmpz_mat(rows).det()
    yield (
        "The inverse of Hilbert's matrix of size 100",
        "inverse([[1/(i + j + 1) for j in 0..100] for i in 0..100])[40][70]",
        lambda: flint.fmpq_mat.hilbert(100, 100).inv()[40, 70].p,
    )
    flint.ctx.cap, x = 600, flint.fmpq_series([0, 1], prec=600)
    yield (
        "A series to order 600",
        "numer(coeff(series(exp(sin(x))*cos(3*x)/(1 - x - x^2), x, 0, 600), x, 599))",
        lambda: (x.sin().exp() * (3 * x).cos() / (1 - x - x * x))[599].p,
    )
    yield (
        "A product of degree 8,200 in one symbol",
        "coeff((1 + x)^4000*(3 - x)^4200, x, 4100)",
        lambda: (flint.fmpz_poly([1, 1]) ** 4000 * flint.fmpz_poly([3, -1]) ** 4200)[4100],
    )


def in_symachin(expression: str, settings: dict[str, str]) -> int:
    environment = os.environ | {"RAYON_NUM_THREADS": "1"} | settings
    script = f"printf mod({expression}, {PRIME});"
    return int(subprocess.check_output([SYMACHIN, "-"], input=script, text=True, env=environment))


def best_time(work: Callable[[], int], wanted: int) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        if work() % PRIME != wanted:
            sys.exit("the results differ")
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    print("| Task | FLINT, s | symachin, s | Ratio | Ratio without vectors |\n|---|--:|--:|--:|--:|")
    for title, expression, in_flint in tasks():
        wanted = int(in_flint() % PRIME)
        theirs = best_time(in_flint, wanted)
        ours, portable = (
            best_time(partial(in_symachin, expression, own), wanted) for own in ({}, {"SYMACHIN_PORTABLE": "1"})
        )
        print(f"| {title} | {theirs:.3f} | {ours:.3f} | {ours / theirs:.2f} | {portable / theirs:.2f} |", flush=True)
