"""What functions on NumPy's arrays do with their arguments and results."""

import numpy as np


def _array(values: "np.typing.ArrayLike", extent: "tuple[int, ...]", kind: "np.typing.DTypeLike") -> np.ndarray:
    """The axes of the parameter come first, and those of the points after them."""
    array = np.asarray(values, dtype=kind)
    if array.shape[: len(extent)] != extent:
        raise ValueError(f"expected a shape that starts with {extent}, not {array.shape}")
    return array


def _gathered(
    outputs: "list[np.ndarray]", inputs: "list[np.ndarray]", extent: "tuple[int, ...]", kind: "np.typing.DTypeLike"
) -> np.ndarray:
    """Each output at every point, even one that is constant."""
    entries = np.array(np.broadcast_arrays(*outputs, *inputs)[: len(outputs)], dtype=kind)
    return entries.reshape(extent + entries.shape[1:])[()]
