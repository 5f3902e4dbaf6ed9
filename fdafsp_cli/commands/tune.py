"""The `tune` command."""


def tune() -> None:
    raise NotImplementedError
