"""What a schedule is judged by."""

from enum import StrEnum

from fdafsp_cli.errors import InputError


class Objective(StrEnum):
    """A(j) is the end of job j's assembly, w(j) its weight and d(j) its due date."""

    MAKESPAN = "makespan"  # the max of A(j)
    COMPLETION = "completion"  # the sum of w(j) A(j)
    TARDINESS = "tardiness"  # the sum of w(j) max(A(j) - d(j), 0)

    @classmethod
    def parse(cls, name: str) -> "Objective":
        try:
            return cls(str(name).lower())
        except ValueError:
            raise InputError(f"found the objective {name!r}; expected makespan, completion or tardiness") from None

    @property
    def is_sum(self) -> bool:
        return self is not Objective.MAKESPAN

    @property
    def noun(self) -> str:
        """Its name in a sentence."""
        return {"completion": "weighted completion time", "tardiness": "weighted tardiness"}.get(self, "makespan")
