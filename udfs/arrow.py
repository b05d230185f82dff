"""Conversion between Arrow columns and the Python values that `SqlFunction` describes.

It works on the buffers, because `pyarrow.array` and `to_numpy` import pandas: 45 MB and a third of a second.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from udfs.spec import INTEGER_GAP


def to_rows(column: pa.Array | pa.ChunkedArray) -> list[Any]:
    """One Python value per row. Lists are views of the Arrow buffer unless the column holds a NULL."""
    if isinstance(column, pa.ChunkedArray):
        return [row for chunk in column.chunks for row in to_rows(chunk)]
    if pa.types.is_list(column.type) or pa.types.is_large_list(column.type):
        element = column.type.value_type
        if len(column) > 1 and (pa.types.is_struct(element) or _is_number(element)):
            return _lists_at_once(column)
        return [_elements(row.values) if row.is_valid else None for row in column]
    if pa.types.is_struct(column.type):
        fields = {name: to_rows(column.field(name)) for name in column.type.names}
        return [
            {name: rows[index] for name, rows in fields.items()} if row.is_valid else None
            for index, row in enumerate(column)
        ]
    return list(column.to_pylist())


def _lists_at_once(column: pa.Array) -> list[Any]:
    """The elements of all the rows are converted together."""
    offsets = _numbers(column.offsets)
    elements = _elements(column.values[offsets[0] : offsets[-1]])
    spans = pairwise((offsets - offsets[0]).tolist())
    return [
        _part(elements, slice(*span)) if is_valid else None
        for is_valid, span in zip(_known(column).tolist(), spans, strict=True)
    ]


def _part(values: Any, rows: slice) -> Any:
    if isinstance(values, dict):
        return {name: _part(field, rows) for name, field in values.items()}
    return values[rows]


def _elements(values: pa.Array) -> Any:
    if pa.types.is_struct(values.type):
        return dict(zip(values.type.names, map(_elements, values.flatten()), strict=True))
    if pa.types.is_nested(values.type):
        return to_rows(values)
    array = _numbers(values) if _is_number(values.type) else _texts_or_flags(values)
    # numba compiles writable and read-only arrays separately; one kind halves the first-run wait.
    array.flags.writeable = False
    return array


def _is_number(arrow_type: pa.DataType) -> bool:
    return bool(pa.types.is_floating(arrow_type) or pa.types.is_signed_integer(arrow_type))


def _dtype(arrow_type: pa.DataType) -> np.dtype[Any]:
    return np.dtype(f"{'f' if pa.types.is_floating(arrow_type) else 'i'}{arrow_type.byte_width}")


def _numbers(values: pa.Array) -> Any:
    dtype, start, end = _dtype(values.type), values.offset, values.offset + len(values)
    numbers = np.frombuffer(values.buffers()[1], dtype, end)[start:] if end > start else np.empty(0, dtype)
    if not values.null_count:
        return numbers
    filled = _joined([numbers])
    filled[~_known(values)] = np.nan if dtype.kind == "f" else INTEGER_GAP
    return filled


def _joined(arrays: list[Any]) -> Any:
    """In Arrow's memory, which keeps its pages; NumPy would fetch several nights' worth anew each time."""
    dtype = np.result_type(*{array.dtype for array in arrays})
    room = pa.allocate_buffer(sum(map(len, arrays)) * dtype.itemsize)
    return np.concatenate(arrays, out=np.frombuffer(room, dtype))


def _known(values: pa.Array) -> Any:
    if not values.null_count:
        return np.ones(len(values), bool)
    start, end = values.offset, values.offset + len(values)
    packed = np.frombuffer(values.buffers()[0], np.uint8)[start // 8 : (end + 7) // 8]
    return np.unpackbits(packed, bitorder="little")[start % 8 :][: len(values)].view(bool)


def _texts_or_flags(values: pa.Array) -> Any:
    return np.array(values.to_pylist(), bool if pa.types.is_boolean(values.type) else object)


def from_rows(rows: Sequence[Any], arrow_type: pa.DataType) -> pa.Array:
    """An Arrow column of the given type. NaN becomes NULL, because `NaN > 15` is true in DuckDB."""
    if not pa.types.is_nested(arrow_type):
        return _scalars(rows, arrow_type)
    missing = [row is None for row in rows]
    mask = _scalars(missing, pa.bool_()) if any(missing) else None
    if pa.types.is_struct(arrow_type):
        children = [
            from_rows([None if row is None else row[field.name] for row in rows], field.type)
            for field in arrow_type
        ]
        return pa.StructArray.from_arrays(children, fields=list(arrow_type), mask=mask)
    lists = [row for row in rows if row is not None]
    offsets = _scalars(np.cumsum([0, *map(_length, rows)]), pa.int32())
    values = _list_values(lists, arrow_type.value_type)
    return pa.ListArray.from_arrays(offsets, values, type=arrow_type, mask=mask)


def _length(row: Any) -> int:
    return 0 if row is None else len(next(iter(row.values())) if isinstance(row, dict) else row)


def _list_values(lists: list[Any], element_type: pa.DataType) -> pa.Array:
    """The elements of all the lists, end to end."""
    if pa.types.is_struct(element_type) and all(isinstance(each, dict) for each in lists):
        children = [_list_values([each[field.name] for each in lists], field.type) for field in element_type]
        return pa.StructArray.from_arrays(children, fields=list(element_type))
    if len(lists) == 1:
        return from_rows(lists[0], element_type)
    if lists and _is_number(element_type) and all(isinstance(each, np.ndarray) for each in lists):
        return _scalars(_joined(lists), element_type)
    parts = [_list_values([each], element_type) for each in lists]
    return pa.concat_arrays([pa.nulls(0, element_type), *parts])


def _scalars(values: Any, arrow_type: pa.DataType) -> pa.Array:
    if pa.types.is_floating(arrow_type):
        numbers = np.ascontiguousarray(values, _dtype(arrow_type))
        return _from_buffers(arrow_type, np.isfinite(numbers), numbers)
    if isinstance(values, np.ndarray) and values.dtype.kind in "iub":
        is_known = np.ones(len(values), bool)
    elif isinstance(values, np.ndarray) and values.dtype.kind == "f":
        is_known = np.isfinite(values)
        values = np.where(is_known, values, 0)
    else:
        is_known = np.array([value is not None and value == value for value in values], bool)
        blank = "" if pa.types.is_string(arrow_type) else 0
        values = [value if known else blank for value, known in zip(values, is_known, strict=True)]
    if pa.types.is_string(arrow_type):
        encoded = [value.encode() for value in values]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        return _from_buffers(arrow_type, is_known, offsets, b"".join(encoded))
    if pa.types.is_boolean(arrow_type):
        return _from_buffers(arrow_type, is_known, np.packbits(np.array(values, bool), bitorder="little"))
    return _from_buffers(arrow_type, is_known, np.ascontiguousarray(values, _dtype(arrow_type)))


def _from_buffers(arrow_type: pa.DataType, is_known: Any, *contents: Any) -> pa.Array:
    buffers = [np.packbits(is_known, bitorder="little"), *contents]
    return pa.Array.from_buffers(arrow_type, len(is_known), list(map(pa.py_buffer, buffers)))
