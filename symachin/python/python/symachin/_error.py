class Error(Exception):
    """A mistake in a script, or a step that fails. It prints as the whole diagnostic."""

    def __init__(self, diagnostic: str, kind: str, message: str, place: tuple[str, int, int] | None) -> None:
        super().__init__(diagnostic, kind, message, place)
        self.kind = kind
        """Such as `syntax`, `name`, `assertion`, `math`, `shape`, `dimension`, `limit` or `io`."""
        self.message = message
        self.place = place
        """The file, the line and the column, counted from 1."""

    def __str__(self) -> str:
        return str(self.args[0])

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of Python's frames."""
        return str(self).splitlines()
