"""Lets kernels move a part of an array at once. That is twice as fast as a loop."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _shift(_context: Any, items: Any, _first: Any, _end: Any, _by: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, (first, end, by) = (
            context.make_array(items)(context, builder, arguments[0]),
            arguments[1:],
        )
        source, target = (builder.gep(array.data, [at]) for at in (first, builder.add(first, by)))
        cgutils.raw_memmove(builder, target, source, builder.sub(end, first), array.itemsize)

    is_packed = items.ndim == 1 and items.layout == "C"
    return (types.void(items, types.intp, types.intp, types.intp), generate) if is_packed else None


shift: Any = intrinsic(_shift)
"""`shift(items, first, end, by)` copies `items[first:end]`, and nothing checks the bounds."""
