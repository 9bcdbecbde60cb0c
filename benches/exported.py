#!/usr/bin/env python3
"""Times exported C beside the C that CasADi generates: exported.py [SYMACHIN]

Needs casadi, and `cc` on the path. Each model is written once, with operators that both CasADi's symbols and the
`Label`s here have. Both programs are compiled with `cc -O2`, must give the same values, and are timed in turns.
"""

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import casadi

SYMACHIN = Path(sys.argv[1] if len(sys.argv) > 1 else "target/release/symachin").resolve()

Value = Any
Call = Callable[[str, Value], Value]
Model = Callable[[list[Value], Call], list[Value]]


class Label:
    """A value of a script, in which each operation is a statement."""

    def __init__(self, script: list[str], formula: str) -> None:
        self.script, self.name = script, f"s{len(script)}"
        script.append(f"[{self.name}]: {formula};")

    def __str__(self) -> str:
        return f"${self.name}"

    def __add__(self, other: Value) -> "Label":
        return Label(self.script, f"{self} + {other}")

    def __sub__(self, other: Value) -> "Label":
        return Label(self.script, f"{self} - {other}")

    def __mul__(self, other: Value) -> "Label":
        return Label(self.script, f"{self} * {other}")

    def __truediv__(self, other: Value) -> "Label":
        return Label(self.script, f"{self} / {other}")

    def __pow__(self, other: Value) -> "Label":
        return Label(self.script, f"{self} ^ {other}")


def arm(angles: list[Value], call: Call) -> list[Value]:
    """The tip of an arm whose joints turn about each axis in turn."""
    tip: list[Value] = [0.1, 0.2, 0.3]
    for angle in angles:
        sine, cosine = call("sin", angle), call("cos", angle)
        tip = [sine * tip[0] + cosine * tip[1], tip[2], cosine * tip[0] - sine * tip[1] + 0.25]
    return tip


def camera(parameters: list[Value], call: Call) -> list[Value]:
    """A point, turned by a quaternion, shifted, projected and distorted."""
    real, focus, near, far = parameters[:4]
    axis, point, shift = parameters[4:7], parameters[7:10], parameters[10:]

    def crossed(vector: list[Value]) -> list[Value]:
        return [axis[i - 2] * vector[i - 1] - axis[i - 1] * vector[i - 2] for i in range(3)]

    twice = [entry * 2 for entry in crossed(point)]
    x, y, z = (p + real * t + c + s for p, t, c, s in zip(point, twice, crossed(twice), shift, strict=True))
    square = (x / z) ** 2 + (y / z) ** 2
    scale = focus * (near * square + far * square**2 + 1)
    return [scale * (x / z), scale * (y / z)]


def euler(steps: int) -> Model:
    def van_der_pol(parameters: list[Value], call: Call) -> list[Value]:
        place, speed, step, damping = parameters
        for _ in range(steps):
            place, speed = place + step * speed, speed - step * (damping * (place**2 - 1) * speed + place)
        return [place, speed]

    return van_der_pol


def runge_kutta(parameters: list[Value], call: Call) -> list[Value]:
    """Three steps of a damped pendulum."""
    *state, step, damping = parameters

    def rates(rates_before: list[Value], share: float) -> list[Value]:
        angle, speed = (own + step * share * rate for own, rate in zip(state, rates_before, strict=True))
        return [speed, call("sin", angle) * -1 - damping * speed]

    for _ in range(3):
        first = [state[1], call("sin", state[0]) * -1 - damping * state[1]]
        second = rates(first, 0.5)
        third = rates(second, 0.5)
        fourth = rates(third, 1)
        state = [state[i] + step / 6 * (first[i] + second[i] * 2 + third[i] * 2 + fourth[i]) for i in range(2)]
    return state


def network(layer: list[Value], call: Call) -> list[Value]:
    """Three layers of logistic units."""
    for depth in range(3):
        weights = [[round(math.sin(7 * depth + 3 * i + j * j + 1), 2) for j in range(6)] for i in range(6)]
        sums = [sum((x * w for x, w in zip(layer[1:], row[1:], strict=True)), layer[0] * row[0]) for row in weights]
        layer = [(call("exp", total) + 1) ** -1 for total in sums]
    return layer[:2]


MODELS: dict[str, tuple[int, Model]] = {
    "An arm with 7 joints": (7, arm),
    "An arm with 20 joints": (20, arm),
    "A camera": (13, camera),
    "4 Euler steps": (4, euler(4)),
    "20 Euler steps": (4, euler(20)),
    "3 Runge-Kutta steps": (4, runge_kutta),
    "A neural network": (6, network),
}

TIMER = """
#include <math.h>
#include <stdio.h>
#include <time.h>

void ours(const double *point, double *slopes);
int theirs(const double **points, double **slopes, void *, void *, int);

int main(void) {
    double point[INPUTS], slopes[2][ENTRIES], least[2] = {INFINITY, INFINITY}, *result = slopes[1];
    const double *argument = point;
    for (int i = 0; i < INPUTS; i++) point[i] = 0.2 + 0.01 * i;
    for (int turn = 0; turn < 1000; turn++) {
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        for (int i = 0; i < 1000; i++) {
            if (turn % 2) theirs(&argument, &result, 0, 0, 0); else ours(point, slopes[0]);
        }
        clock_gettime(CLOCK_MONOTONIC, &end);
        double each = (end.tv_sec - start.tv_sec) * 1e6 + (end.tv_nsec - start.tv_nsec) / 1e3;
        least[turn % 2] = fmin(least[turn % 2], each);
    }
    for (int i = 0; i < ENTRIES; i++) {
        if (!(fabs(slopes[0][i] - slopes[1][i]) <= 1e-10 * (1 + fabs(slopes[1][i])))) return 1;
    }
    printf("%f %f", least[0], least[1]);
}
"""


def script_of(inputs: int, model: Model) -> str:
    script = [f"[p]: symbols(p, {inputs});"]
    point = [Label(script, f"$p[{index}]") for index in range(inputs)]
    results = model(point, lambda function, argument: Label(script, f"{function}({argument})"))
    return "\n".join([*script, f"export fn ours($p) = jacobian([{', '.join(map(str, results))}], $p);"])


def from_casadi(inputs: int, model: Model) -> tuple[str, int]:
    """With the number of entries."""
    point = casadi.SX.sym("p", inputs)
    results = model(casadi.vertsplit(point), lambda function, argument: getattr(casadi, function)(argument))
    by_rows = casadi.densify(casadi.jacobian(casadi.vertcat(*results), point).T)
    generator = casadi.CodeGenerator("theirs")
    generator.add(casadi.Function("theirs", [point], [by_rows], {"cse": True}))
    return generator.dump(), by_rows.numel()


def measure(inputs: int, model: Model) -> tuple[float, float, float]:
    """Seconds to generate, and nanoseconds for a call of symachin's code and of CasADi's."""
    script, start = script_of(inputs, model), time.perf_counter()
    ours = subprocess.check_output([SYMACHIN, "export", "--lang", "c", "-"], input=script, text=True)
    seconds = time.perf_counter() - start
    theirs, entries = from_casadi(inputs, model)
    sources = {"ours.c": ours, "theirs.c": theirs, "timer.c": TIMER}
    with tempfile.TemporaryDirectory() as folder:
        for name, text in sources.items():
            Path(folder, name).write_text(text)
        subprocess.check_call(["cc", "-O2", f"-DINPUTS={inputs}", f"-DENTRIES={entries}", *sources, "-lm"], cwd=folder)
        our_time, their_time = map(float, subprocess.check_output(["./a.out"], cwd=folder).split())
    return seconds, our_time, their_time


if __name__ == "__main__":
    print("| Jacobian of | Generated in, s | symachin, ns | CasADi, ns | Ratio |\n|---|--:|--:|--:|--:|")
    for name, (inputs, model) in MODELS.items():
        seconds, ours, theirs = measure(inputs, model)
        print(f"| {name} | {seconds:.2f} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} |", flush=True)
