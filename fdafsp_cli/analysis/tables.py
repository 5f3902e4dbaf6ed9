"""The old place of `write_tables`, until `bench` imports it from instance_tables."""

from fdafsp_cli.analysis.instance_tables import write_tables

__all__ = ["write_tables"]
