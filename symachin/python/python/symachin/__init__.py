"""Exact computer algebra for long derivations.

>>> cx = Context()
>>> cx.run("[square]: (a + b)^2;")
>>> print(cx["square"] - cx.parse("a^2 + b^2"))
2 * a * b
"""

from ._context import Context
from ._error import Error
from ._notebook import load_ipython_extension
from ._value import Value

__all__ = ["Context", "Error", "Value", "load_ipython_extension"]
