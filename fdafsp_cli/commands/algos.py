"""The `algos` command."""

from fdafsp_cli.terminal.console import say


def algos() -> None:
    """List the algorithms, with their sources and parameters."""
    from fdafsp_cli.catalogue.built_in import ALGORITHMS, GROUPS

    for algorithm in ALGORITHMS.values():
        say(f"{algorithm.name}: {algorithm.title}")
        say(f"  Source: {algorithm.source}")
        for name, parameter in algorithm.parameters.items():
            say(f"  {f'{name} = {str(parameter.default).lower()}':<29} {parameter.meaning}".rstrip())
        say()
    say("Groups, for bench --algos")
    for group, names in GROUPS.items():
        say(f"  {group:<9} {', '.join(names)}")
    say("\nSet parameters with --config FILE.toml, in a table such as [eabc]. Run your own with --algo FILE.py:NAME.")
    say('A table such as [small], with algorithm = "eabc" and its parameters, names a variant for bench --algos.')
