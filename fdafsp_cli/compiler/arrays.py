"""Part of an array's row, for compiled code. A slice would check its limits, which costs more than a short loop."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def segment(_: Any, array: Any, row: Any, first: Any, size: Any) -> Any:
    """segment(array, row, first, size): array[row, first : first + size], unchecked. It does not keep it alive."""
    kind = array.copy(ndim=1)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = context.make_array(array)(context, builder, arguments[0])
        part, item = context.make_array(kind)(context, builder), whole.itemsize
        start = cgutils.get_item_pointer(context, builder, array, whole, list(arguments[1:3]), wraparound=False)
        context.populate_array(part, data=start, shape=[arguments[3]], strides=[item], itemsize=item, meminfo=None)
        return part._getvalue()

    return kind(array, types.intp, types.intp, types.intp), emit
