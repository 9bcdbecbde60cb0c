import sys
import warnings
from collections.abc import Iterator
from os import PathLike

from ._native import Engine
from ._value import Value


def show_plainly(kind: str, text: str) -> None:
    if kind == "warning":
        warnings.warn(text, stacklevel=3)
    else:
        sys.stdout.write(text)


class Context:
    """The labels and declarations of scripts. After an error or Ctrl-C it keeps all that came before."""

    def __init__(self) -> None:
        self._engine = Engine()

    def run(self, text: str) -> None:
        """Runs a script, which prints to `sys.stdout`."""
        self._engine.run(text, show_plainly, False)

    def run_file(self, path: str | PathLike[str]) -> None:
        self._engine.run_file(path, show_plainly)

    def parse(self, text: str) -> Value:
        """The value of an expression, with the labels, functions, units and facts of this context."""
        return Value(self._engine.parse(text))

    def __getitem__(self, label: str) -> Value:
        if label not in self:
            raise KeyError(label)
        return Value(self._engine.get(label))

    def __setitem__(self, label: str, value: object) -> None:
        """Takes whatever `Value` does, and reads a string as `parse` does."""
        self._engine.set(label, (self.parse(value) if isinstance(value, str) else Value(value))._expression)

    def __contains__(self, label: object) -> bool:
        return label in self._engine.labels()

    def __iter__(self) -> Iterator[str]:
        return iter(self._engine.labels())
