"""The `solve` command."""


def solve() -> None:
    raise NotImplementedError
