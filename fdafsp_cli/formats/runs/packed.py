"""The compact form of a published runs.csv, which an installed package holds in its place.

It has a line for each column, since like values side by side compress better. Of a schedule, that line keeps only the
factories' sizes. The order of its jobs does not compress, so it follows the text as its number among all permutations.

hatch_build.py runs this file before the package is installed, so it imports only the standard library.
"""

import bz2
import csv
import io
import itertools
import math
from collections.abc import Iterable, Sequence

_SEPARATOR = b"\0"


def pack(content: bytes) -> bytes:
    header, *rows = csv.reader(io.StringIO(content.decode()))
    column, orders = header.index("schedule"), []
    for row in rows:
        factories = [part.split() for part in row[column][1:-1].split("][")]
        row[column] = " ".join(str(len(jobs)) for jobs in factories)
        orders.append(_encoded([int(job) for jobs in factories for job in jobs]))
    return bz2.compress(_transposed([header, *rows]) + _SEPARATOR + b"".join(orders))


def unpack(packed: bytes) -> bytes:
    text, _, numbers = bz2.decompress(packed).partition(_SEPARATOR)
    columns, orders = list(csv.reader(io.StringIO(text.decode()))), io.BytesIO(numbers)
    for column in columns:
        if column[0] == "schedule":
            column[1:] = [_schedule([int(size) for size in cell.split()], orders) for cell in column[1:]]
    return _transposed(columns)


def _transposed(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(zip(*rows, strict=True))
    return text.getvalue().encode()


def _length(jobs: int) -> int:
    return (math.factorial(jobs).bit_length() + 7) // 8


def _encoded(order: list[int]) -> bytes:
    """The Lehmer code: a digit for each job, which is its place among the jobs that follow it."""
    left, number, weight = list(range(1, len(order) + 1)), 0, 1
    for job in order:
        number += weight * left.index(job)
        weight *= len(left)
        left.remove(job)
    return number.to_bytes(_length(len(order)))


def _schedule(sizes: list[int], orders: io.BytesIO) -> str:
    left, order = list(map(str, range(1, sum(sizes) + 1))), []
    number = int.from_bytes(orders.read(_length(len(left))))
    for count in range(len(left), 0, -1):
        number, place = divmod(number, count)
        order.append(left.pop(place))
    bounds = itertools.pairwise(itertools.accumulate(sizes, initial=0))
    return "".join(f"[{' '.join(order[start:end])}]" for start, end in bounds)
