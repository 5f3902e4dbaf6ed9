"""The `ttest` command."""


def ttest() -> None:
    raise NotImplementedError
