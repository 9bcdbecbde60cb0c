from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy.physics import units

from ._value import Value

# The functions that mean the same in both systems, by their names here and there.
SHARED = {
    **{name: name for name in "exp log sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh".split()},
    **{name: name for name in "erf erfc erfi Ei Si Ci zeta gamma polygamma factorial binomial floor".split()},
    **{"abs": "Abs", "min": "Min", "max": "Max", "mod": "Mod", "sgn": "sign"},
}

COMPARISONS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}
CONSTANTS = {"pi": sympy.pi, "i": sympy.I}


def _truth(value: sympy.Basic) -> sympy.Basic:
    return sympy.Ne(value, 0) if isinstance(value, sympy.Expr) else value


def _number(value: sympy.Basic) -> sympy.Expr:
    return value if isinstance(value, sympy.Expr) else sympy.Piecewise((1, value), (0, True))


def _partial(call: sympy.Expr, *orders: sympy.Integer) -> sympy.Expr:
    slots = [sympy.Dummy(real=True) for _ in orders]
    return call.func(*slots).diff(*zip(slots, orders, strict=True)).subs(dict(zip(slots, call.args, strict=True)))


LOGIC = {"&&": sympy.And, "||": sympy.Or, "!": sympy.Not}

OF_NUMBERS: dict[str, Callable[..., sympy.Basic]] = {
    **{name: getattr(sympy, theirs) for name, theirs in SHARED.items()},
    **COMPARISONS,
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "-": lambda x: -x,
    "/": lambda x: 1 / x,
    "sqrt": sympy.sqrt,
    "step": lambda x: sympy.Heaviside(x, 1),
    "keep": lambda x: x,
    "partial": _partial,
    "integrate": lambda body, *limits: sympy.Integral(body, limits),
    "sum": lambda body, *limits: sympy.Sum(body, limits),
    "product": lambda body, *limits: sympy.Product(body, limits),
}


def _built(tree: tuple[Any, ...]) -> sympy.Basic:
    head, name, *parts = tree
    if head == "number":
        return sympy.Rational(Fraction(Decimal(name)))
    if head == "symbol":
        return sympy.oo if name == "infinity" else sympy.Symbol(name, real=True)
    if head == "unit":
        unit = getattr(units, name, None)
        return unit if isinstance(unit, units.Quantity) else units.Quantity(name)
    if head == "constant" and name in CONSTANTS:
        return CONSTANTS[name]
    if name in ("re", "im") and parts[0][0] == "symbol":
        return getattr(sympy, name)(sympy.Symbol(parts[0][1], complex=True))
    operands = [_built(part) for part in parts]
    if head == "unknown":
        return sympy.Function(name, real=True)(*map(_number, operands))
    if name in LOGIC:
        return LOGIC[name](*map(_truth, operands))
    if name == "ifelse":
        return sympy.Piecewise((_number(operands[1]), _truth(operands[0])), (_number(operands[2]), True))
    if name not in OF_NUMBERS:
        raise ValueError(f"`{name}` has no counterpart in SymPy")
    return OF_NUMBERS[name](*map(_number, operands))


def _nested(value: Value) -> object:
    return [_nested(entry) for entry in value] if value.shape else _built(value._settled().tree())


def converted(value: Value) -> sympy.Basic:
    if not value.shape:
        return _nested(value)
    return (sympy.ImmutableMatrix if len(value.shape) <= 2 else sympy.ImmutableDenseNDimArray)(_nested(value))
