"""The machines that a table names, each in one spelling, and which of them is assembly."""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.renames import rename_option
from fdafsp_cli.formats.plans.headers.vocabulary import ASSEMBLY_NAMES, loose_key
from fdafsp_cli.formats.plans.tables.rows import Operation
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.model.instance import ASSEMBLY
from fdafsp_cli.wording import listed

_ASSEMBLES = re.compile(r"assembl|\bass'?y\b|\basm\b|montag|montaj|ensambl")
_BEFORE_ASSEMBLY = re.compile(r"(?:\b|_)(?:sub|pre|vor|dis|de|unter)[\W_]?(?:assembl|assy|asm|montag)")
_SERIAL = re.compile(r"\d+|(?<![^\W_])(?:[^\W_]|[IVX]+)(?![^\W_])|(?<=[a-z])[A-Z]$")  # as in Saw 2, Plant B or PlantB
_SITE = re.compile(r"\b(?:plant|site|factory|facility|works|werk)\b")
_MOST_COMPARED = 200


class NoFactoriesError(InputError):
    """The table leaves the number of factories to whoever reads it."""


def name_assembly(table: Table, operations: list[Operation]) -> list[Operation]:
    """Another name, such as `Final assembly`, counts only where no machine is `assembly`."""
    machines = list(dict.fromkeys(operation.machine for operation in operations))
    names = [name for name in machines if name.casefold() == ASSEMBLY]
    if not names and len(names := [name for name in machines if loose_key(name) in ASSEMBLY_NAMES]) == 1:
        table.notes.remark(f"{quoted(names[0])} was taken as assembly")
    elif not any(name.casefold() == ASSEMBLY for name in names):
        raise _no_assembly(table, operations[0].row, machines)
    renames = table.columns.titles.renames
    for rival in (name for name in machines if name not in names and _assembles(name) and not renames.gave(name)):
        cure = f"{rename_option(names[0], 'Sub-assembly')} {rename_option(rival, ASSEMBLY)}"
        table.notes.doubt(
            f"{quoted(names[0])} was taken as the one assembly stage, so {quoted(rival)} works before it, beside the "
            f"other machines. If that is right, say {rename_option(rival, rival)}. If it is the last stage: {cure}"
        )
    renamed = set(names) - {ASSEMBLY}
    operations = [each._replace(machine=ASSEMBLY) if each.machine in renamed else each for each in operations]
    check_spellings(table, operations, "machine")
    return operations


def _assembles(name: str) -> bool:
    spelt = name.casefold().replace("_", " ")
    return bool(_ASSEMBLES.search(spelt)) and not _BEFORE_ASSEMBLY.search(spelt)


def likely_assembly(machines: list[str]) -> str:
    """The last whose name says so, or else the last."""
    return [machines[-1], *filter(_assembles, machines)][-1]


def _no_assembly(table: Table, row: int, machines: list[str]) -> InputError:
    at = table.columns.roles.get("machine")
    source = "" if at is None else f" in the column {table.title(at)}"
    cause = f"found the machines {listed(map(quoted, machines), 12)}{source}, but not the one named '{ASSEMBLY}'"
    cure = rename_option(likely_assembly(machines), ASSEMBLY)
    return table.error(f"{cause}. Say which is the last stage of every job, as with {cure}", row)


def check_routes(table: Table, operations: list[Operation], needed: Collection[str]) -> None:
    """Every job, or every product that is ordered, has an assembly time."""
    assembled = {operation.job for operation in operations if operation.machine == ASSEMBLY}
    for row, job, *_ in operations:
        if job not in assembled and job in needed:
            lack = f"no time under '{ASSEMBLY}'" if table.columns.wide else f"no row for the machine '{ASSEMBLY}'"
            alike = [name for name in sorted(assembled) if loose_key(name) == loose_key(job)]
            cure = f"if it is {quoted(alike[0])}, spell it so" if alike else "every job needs one"
            own = [each.machine for each in operations if each.job == job]
            if typed := next((name for name in own if _assembles(name) or one_slip_apart(name, ASSEMBLY)), None):
                cure = f"if {quoted(typed)} is its assembly: {rename_option(typed, ASSEMBLY)}"
            raise table.error(f"job {quoted(job)} has {lack}, so no factory can make it; {cure}", row)
    _doubt_unordered(table, operations, needed, assembled)
    if all(operation.machine == ASSEMBLY for operation in operations):
        raise InputError(f"found only '{ASSEMBLY}' rows; expected at least one fabrication machine", table.path)


def _doubt_unordered(table: Table, operations: list[Operation], needed: Collection[str], assembled: set[str]) -> None:
    """A mistyped product is a routing that no order has, and the right one lacks that row."""
    rows: dict[str, list[int]] = defaultdict(list)
    for operation in operations:
        rows[operation.job].append(operation.row)
    strays = [name for name in rows if name not in needed and (name not in assembled or len(set(rows[name])) == 1)]
    for name in strays[:_MOST_COMPARED]:
        for meant in needed:
            is_slip = one_slip_apart(name, meant) and (name not in assembled or stem(name) != stem(meant))
            if is_slip or loose_key(name) == loose_key(meant):
                cause = f"no order has the product {quoted(name)}, so its times were left out"
                table.doubt(
                    f"{cause}. If it is {quoted(meant)}, spell it so", rows[name][0], table.columns.roles["job"]
                )
                assembled = assembled | {name}
                break
    if parts := [name for name in strays if name not in assembled]:
        cause = f"left out the times of {listed(map(quoted, parts), 5)}, with no order and no assembly"
        cure = "put the work on a part under the product that it goes into, or delete its rows"
        table.doubt(f"{cause}; {cure}", rows[parts[0]][0], table.columns.roles["job"])


def check_spellings(table: Table, operations: list[Operation], role: str) -> None:
    """Jobs `a` and `A` need an assembly row each, but a mistyped machine would silently become one more machine.

    Names that differ in more than case and spaces, as `A` and `A'` do, are two machines if one job uses both.
    """
    firsts: dict[str, Operation] = {}
    jobs: dict[str, set[str]] = defaultdict(set)
    for operation in operations:
        firsts.setdefault(name := getattr(operation, role), operation)
        jobs[name].add(operation.job)
    alike: dict[str, list[str]] = defaultdict(list)
    for name, operation in firsts.items():
        for other in alike[loose_key(name) or name]:
            if name.casefold().replace(" ", "") == other.casefold().replace(" ", "") or not jobs[name] & jobs[other]:
                cause = f"found {quoted(name)}, but {quoted(other)} in row {firsts[other].row}"
                column = table.columns.roles.get(role, operation.stage.time[0])
                rare, usual = sorted(
                    (name, other), key=lambda each: (len(jobs[each]), each == each.capitalize(), -len(each))
                )
                cure = f"spell one {role} one way, or say {rename_option(rare, usual)}"
                raise table.error(f"{cause}; {cure}", operation.row, column)
        alike[loose_key(name) or name].append(name)
    if role == "machine" and not table.columns.wide:
        for rare, usual in slips({name: len(jobs[name]) for name in firsts}):
            if not jobs[rare] & jobs[usual] and not table.columns.titles.renames.gave(rare):
                cause = f"{quoted(rare)} was read as a machine of its own. If it is {quoted(usual)}"
                table.doubt(f"{cause}: {rename_option(rare, usual)}", firsts[rare].row, table.columns.roles[role])


def slips(counts: dict[str, int]) -> Iterator[tuple[str, str]]:
    """The pairs of names that differ by one slip of the hand, or by an addition in one job. The rarer is first."""
    names = sorted(counts, key=lambda name: -counts[name])[:_MOST_COMPARED]
    for usual, rare in itertools.combinations(names, 2):
        is_rare = counts[rare] <= max(2, counts[usual] // 3)
        short, long = sorted((usual, rare), key=len)
        if not is_rare or stem(usual) == stem(rare):
            continue
        if one_slip_apart(usual, rare) or _SITE.sub("", long.casefold()).strip() == short.casefold():
            yield rare, usual
        elif (
            counts[long] == 1
            and len(short) > 2
            and (long.startswith(short) or (short in long and not long.isprintable()))
        ):
            yield long, short


def stem(name: str) -> str:
    """A name without the number or letter that tells it from others of its series."""
    return _SERIAL.sub("", name).strip().casefold()


def one_slip_apart(first: str, second: str) -> bool:
    """A letter changed, added or dropped, or two swapped, in a name that is no short code."""
    short, long = sorted((first.casefold(), second.casefold()), key=len)
    at = next((at for at, (a, b) in enumerate(zip(short, long, strict=False)) if a != b), len(short))
    swapped = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    return len(long) > 2 and (swapped or long[at + 1 :] in (short[at:], short[at + 1 :]))
