"""The errors that users see as a message instead of a traceback."""

from os import PathLike


class InputError(ValueError):
    """Bad input or usage. The command line prints it and exits with 2."""

    def __init__(self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None) -> None:
        place = "" if file is None else f"{file}: " if line is None else f"{file}, line {line}: "
        super().__init__(place + cause)


class AlgorithmError(RuntimeError):
    """An algorithm threw, misreported its value or overran its budget. The command line exits with 1."""


class InputWarning(UserWarning):
    """Input was read, but with an assumption or a loss that its owner should know about."""


class InputNote(InputWarning):
    """Says how input was read, where nothing suggests that it was misread."""
