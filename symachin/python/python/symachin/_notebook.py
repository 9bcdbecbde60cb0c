"""`%load_ext symachin`, and the cells that start with `%%symachin`."""

from typing import Any

from ._context import Context, show_plainly


def _show(kind: str, text: str) -> None:
    from IPython.display import SVG, Math, display

    if kind == "latex":
        display(Math(text))
    elif kind == "svg":
        display(SVG(text))
    else:
        show_plainly(kind, text)


def load_ipython_extension(shell: Any) -> None:  # noqa: ANN401 (IPython is not required)
    """Cells run in the context `cx`, or in the one named after `%%symachin`. It is made if there is none."""

    def symachin(line: str, cell: str) -> None:
        name = line.strip() or "cx"
        if not name.isidentifier():
            raise ValueError(f"`%%symachin` takes the name of a context, not `{name}`")
        context = shell.user_ns.setdefault(name, Context())
        if not isinstance(context, Context):
            raise TypeError(f"`{name}` is no symachin.Context; give another name, as in `%%symachin derivation`")
        context._engine.run(cell, _show, True)

    shell.register_magic_function(symachin, "cell")
