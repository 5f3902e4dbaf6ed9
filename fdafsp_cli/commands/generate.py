"""The `generate` command."""


def generate() -> None:
    raise NotImplementedError
