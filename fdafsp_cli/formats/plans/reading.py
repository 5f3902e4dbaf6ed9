"""A plan as it was read, with the account of how."""

from dataclasses import dataclass

from fdafsp_cli.model.instance import Instance


@dataclass(frozen=True)
class Reading:
    instance: Instance
    defaults: tuple[str, ...] = ()  # sentences on what a planner's defaults chose

    def text(self) -> str:
        """What --dry-run prints."""
        return f"{self.instance.name}: {self.instance.size} (factories x jobs x machines)"
