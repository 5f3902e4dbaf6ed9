"""The `algos` command."""


def algos() -> None:
    raise NotImplementedError
