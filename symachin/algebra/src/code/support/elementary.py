"""The functions of `math`, with the infinities and NaNs of C for its exceptions."""

import math
from collections.abc import Iterable


def _entries(values: "Iterable[float]", count: int) -> "list[float]":
    entries = [float(value) for value in values]
    if len(entries) != count:
        raise ValueError(f"expected {count} entries")
    return entries


def _rows(rows: "Iterable[Iterable[float]]", count: int, columns: int) -> "list[list[float]]":
    entries = [_entries(row, columns) for row in rows]
    if len(entries) != count:
        raise ValueError(f"expected {count} rows")
    return entries


def _divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _pow(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0.0 and exponent % 1.0 != 0.0:
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2.0 == 1.0 else math.inf


def _sqrt(x: float) -> float:
    return math.sqrt(x) if x >= 0.0 else math.nan


def _exp(x: float) -> float:
    return math.inf if x > 709.782712893384 else math.exp(x)


def _expm1(x: float) -> float:
    return math.inf if x > 709.782712893384 else math.expm1(x)


def _log(x: float) -> float:
    return math.log(x) if x > 0.0 else -math.inf if x == 0.0 else math.nan


def _log1p(x: float) -> float:
    return math.log1p(x) if x > -1.0 else -math.inf if x == -1.0 else math.nan


def _sin(x: float) -> float:
    return math.nan if math.isinf(x) else math.sin(x)


def _cos(x: float) -> float:
    return math.nan if math.isinf(x) else math.cos(x)


def _tan(x: float) -> float:
    return math.nan if math.isinf(x) else math.tan(x)


def _asin(x: float) -> float:
    return math.asin(x) if abs(x) <= 1.0 else math.nan


def _acos(x: float) -> float:
    return math.acos(x) if abs(x) <= 1.0 else math.nan


def _sinh(x: float) -> float:
    try:
        return math.sinh(x)
    except OverflowError:
        return math.copysign(math.inf, x)


def _cosh(x: float) -> float:
    try:
        return math.cosh(x)
    except OverflowError:
        return math.inf


def _acosh(x: float) -> float:
    return math.acosh(x) if x >= 1.0 else math.nan


def _atanh(x: float) -> float:
    return math.atanh(x) if abs(x) < 1.0 else x * math.inf if abs(x) == 1.0 else math.nan


def _gamma(x: float) -> float:
    try:
        return math.gamma(x)
    except (OverflowError, ValueError):
        return math.nan if x <= -1.0 else math.copysign(math.inf, x)


def _min(a: float, b: float) -> float:
    return b if b < a or math.isnan(a) else a


def _max(a: float, b: float) -> float:
    return b if b > a or math.isnan(a) else a


def _floor(x: float) -> float:
    return float(math.floor(x)) if x and math.isfinite(x) else x


def _modulo(a: float, b: float) -> float:
    return a % b if b else math.nan
