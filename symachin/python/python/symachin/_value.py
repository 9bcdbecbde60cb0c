from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Engine, Expression

if TYPE_CHECKING:
    import sympy


def evaluate(formula: str, *operands: object, declarations: str = "") -> Value:
    """The operands are `$0`, `$1` and so on."""
    engine = Engine()
    if declarations:
        engine.run(declarations, lambda kind, text: None, False)
    for number, operand in enumerate(operands):
        engine.set(str(number), Value(operand)._expression)
    return Value(engine.parse(formula))


def references(count: int, between: str = ", ") -> str:
    return between.join(f"${number}" for number in range(count))


def _expression(source: object) -> Expression:
    if isinstance(source, Expression):
        return source
    if isinstance(source, Value):
        return source._expression
    if any(str(kind.__module__).startswith("sympy.") for kind in type(source).__mro__):
        from ._from_sympy import converted

        return converted(source)._expression
    if isinstance(source, numbers.Rational):
        # Unlike `str`, `Decimal` writes a whole number of any length.
        return Engine().parse(f"{Decimal(int(source.numerator))}/{Decimal(int(source.denominator))}")
    if isinstance(source, numbers.Real):
        if not math.isfinite(source):
            raise ValueError(f"{source} is no number")
        return Engine().parse(repr(float(source)))
    if isinstance(source, np.ndarray):
        return _expression(source.tolist())
    if isinstance(source, list | tuple):
        return evaluate(f"[{references(len(source))}]", *source)._expression
    raise TypeError(f"a {type(source).__name__} is no value; text is read by `Context.parse`")


def _operator(formula: str) -> Callable[[Value, object], Value]:
    def apply(self: Value, other: object) -> Value:
        return evaluate(formula, self, other)

    return apply


class Value:
    """An exact expression, list or matrix. It never changes.

    It is made from an integer, a fraction, a float (as the decimal that it prints as), a list, an array,
    or an expression or matrix of SymPy.
    """

    # NumPy and SymPy then leave an operation with a value to the value.
    __array_ufunc__ = None
    _op_priority = 100.0

    def __init__(self, source: object) -> None:
        self._expression = _expression(source)

    @staticmethod
    def symbol(name: str) -> Value:
        return Value(Expression.symbol(name))

    def _settled(self) -> Expression:
        Engine().settle(self._expression)
        return self._expression

    __add__, __radd__ = _operator("$0 + $1"), _operator("$1 + $0")
    __sub__, __rsub__ = _operator("$0 - $1"), _operator("$1 - $0")
    __mul__, __rmul__ = _operator("$0 * $1"), _operator("$1 * $0")
    __truediv__, __rtruediv__ = _operator("$0 / $1"), _operator("$1 / $0")
    __pow__, __rpow__ = _operator("$0 ^ $1"), _operator("$1 ^ $0")
    __matmul__, __rmatmul__ = _operator("$0 @ $1"), _operator("$1 @ $0")

    def __neg__(self) -> Value:
        return evaluate("-$0", self)

    def __abs__(self) -> Value:
        return evaluate("abs($0)", self)

    def __eq__(self, other: object) -> bool:
        """Whether the normal forms are the same. An `assert` in a script proves much more."""
        try:
            value = Value(other)
        except (TypeError, ValueError):
            return NotImplemented
        return self._settled().equals(value._settled())

    def __bool__(self) -> bool:
        if self._settled().symbols() or self.shape:
            raise TypeError("only a constant is true or false")
        return float(self) != 0

    def __float__(self) -> float:
        return self._settled().to_float()

    @property
    def shape(self) -> tuple[int, ...]:
        """Empty for a scalar."""
        return tuple(self._expression.shape())

    @property
    def symbols(self) -> list[str]:
        return self._settled().symbols()

    def _entries(self) -> list[Value]:
        entries = self._settled().entries()
        if entries is None:
            raise TypeError("a scalar has no entries")
        return [Value(entry) for entry in entries]

    def __iter__(self) -> Iterator[Value]:
        return iter(self._entries())

    def __getitem__(self, index: int | str) -> Value:
        """An entry by its number or its key."""
        return evaluate("$0[$1]", self, Value.symbol(index)) if isinstance(index, str) else self._entries()[index]

    def __repr__(self) -> str:
        return self._settled().text()

    def to_latex(self) -> str:
        return self._settled().latex(True)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._settled().latex(False)}$"

    def to_sympy(self) -> sympy.Basic:
        """With real symbols. A list becomes a matrix, or an array if it has more than two axes."""
        from ._to_sympy import converted

        return converted(self)

    def compile(self, *parameters: str) -> Callable[..., NDArray[np.float64]]:
        """A function of the named symbols over arrays, which are broadcast. The value's own axes come last."""
        kernel = Engine().compile(self._expression, list(parameters))

        def function(*arguments: ArrayLike) -> NDArray[np.float64]:
            if len(arguments) != len(parameters):
                raise TypeError(f"expected values for ({', '.join(parameters)}), found {len(arguments)}")
            arrays = np.broadcast_arrays(
                *(np.asarray(own).astype(np.float64, casting="same_kind") for own in arguments)
            )
            points = arrays[0].shape if arrays else ()
            outputs = np.frombuffer(kernel.run([array.tobytes() for array in arrays], math.prod(points)))
            by_point = outputs.reshape(math.prod(kernel.shape), math.prod(points)).T
            return by_point.reshape((*points, *kernel.shape))[()]

        return function
