from fractions import Fraction
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.physics import units

from ._to_sympy import COMPARISONS, LOGIC, SHARED
from ._value import Value, evaluate, references

CONSTANTS = {
    sympy.pi: "pi",
    sympy.E: "exp(1)",
    sympy.oo: "infinity",
    -sympy.oo: "-infinity",
    sympy.true: "1",
    sympy.false: "0",
}

BETWEEN = {
    sympy.Add: "+",
    sympy.Mul: "*",
    sympy.Pow: "^",
    **{kind: sign for sign, kind in (COMPARISONS | LOGIC).items()},
}

CALLS = {
    **{getattr(sympy, theirs): name for name, theirs in SHARED.items()},
    **{getattr(sympy, name): name for name in "cot sec csc coth sech csch".split()},
}

BINDERS = {sympy.Integral: "integrate", sympy.Sum: "sum", sympy.Product: "product"}


def _call(name: str, *arguments: object, declarations: str = "") -> Value:
    return evaluate(f"{name}({references(len(arguments))})", *arguments, declarations=declarations)


def _leaf(source: sympy.Basic) -> Value | None:
    if source.is_Rational:
        return Value(Fraction(source.p, source.q))
    if source.is_Float:
        return Value(float(source)) if source == sympy.Float(float(source)) else evaluate(str(source))
    if source is sympy.I:
        return evaluate("i", declarations="import complex;")
    if isinstance(source, units.Quantity) and str(source.name).isidentifier():
        unit = evaluate(str(source.name).replace("meter", "metre"), declarations="import si;")
        return None if unit.symbols else unit
    if type(source) is sympy.Symbol and source.is_commutative:
        if source.is_complex and not source.is_real and source.name.isidentifier():
            return evaluate(source.name, declarations=f"import complex; complex {source.name};")
        return Value.symbol(source.name)
    return evaluate(CONSTANTS[source]) if source in CONSTANTS else None


def converted(source: Any) -> Value:  # noqa: ANN401 (SymPy has no types)
    if isinstance(source, sympy.MatrixBase):
        return Value(list(source) if source.cols == 1 else source.tolist())
    if isinstance(source, sympy.NDimArray):
        return Value(source.tolist())
    if (leaf := _leaf(source)) is not None:
        return leaf
    kind, parts = type(source), source.args
    if kind is sympy.Not:
        return evaluate("!$0", *parts)
    if kind in BETWEEN:
        return evaluate(references(len(parts), f" {BETWEEN[kind]} "), *parts)
    if kind in (sympy.Min, sympy.Max):
        return _call(CALLS[kind], parts[0], kind(*parts[1:]))
    if kind in CALLS:
        return _call(CALLS[kind], *parts)
    if kind is sympy.Heaviside:
        return evaluate("ifelse($0 == 0, $1, step($0))", *parts)
    if kind in (sympy.re, sympy.im, sympy.conjugate):
        return _call(kind.__name__[:4], *parts, declarations="import complex;")
    if kind is sympy.Piecewise and parts[-1].cond is sympy.true:
        return _call("ifelse", parts[0].cond, parts[0].expr, sympy.Piecewise(*parts[1:]))
    if isinstance(source, AppliedUndef) and source.name.isidentifier():
        slots = ", ".join(f"slot{number}" for number in range(len(parts)))
        return _call(source.name, *parts, declarations=f"function {source.name}({slots});")
    if kind is sympy.Derivative or kind in BINDERS:
        value = Value(parts[0])
        for limits in parts[1:]:
            value = _call(BINDERS.get(kind, "diff"), value, *limits)
        return value
    raise TypeError(f"SymPy's `{source}` has no counterpart in symachin")
