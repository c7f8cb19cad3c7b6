"""Tables as PyArrow, Astropy, NumPy and pandas make and see them. Rows travel as JSON text, to keep NaN and big integers."""

import datetime
import decimal
import json
import warnings

import astropy.table
import astropy.time
import astropy.units as units
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

warnings.filterwarnings("ignore", "unexpected datatype .datetime64")

INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
TEXTS = ["plain", 'with "quotes", spaces', "#é😀"]
TIMES = ["2024-02-29T12:00:00.123456789", "1969-12-31T23:59:59.999999999", "2000-01-01T00:00:00"]


def numpy_columns():
    columns = {name: np.array([np.iinfo(name).min, 1, np.iinfo(name).max], name) for name in INTEGERS}
    columns |= {name: np.array([0.1, np.nan, -np.inf], name) for name in ("float16", "float32", "float64")}
    return columns | {
        "flag": np.array([True, False, True]),
        "text": np.array(TEXTS),
        "time": np.array(TIMES, "datetime64[ns]"),
        "vector": np.arange(6, dtype="float32").reshape(3, 2) / 4,
        "matrix": np.arange(18, dtype="int16").reshape(3, 2, 3),
    }


def astropy_table():
    table = astropy.table.Table(numpy_columns(), meta={"survey": "wide", "depth": {"r": 27.5}, "tracts": [1, 2**60]})
    table["masked"] = astropy.table.MaskedColumn([1, 2, 3], mask=[False, True, False])
    table["flux"] = astropy.table.Column([1.0, 2.5, 1e-300], unit="nJy", description="PSF flux: é", format=".3f")
    return table


def arrow_table():
    flat = {name: values for name, values in numpy_columns().items() if values.ndim == 1}
    return pa.table(flat | {
        **{f"null_{name}": pa.array([1, None, 3], name) for name in ("int8", "int64", "float32")},
        "null_flag": [None, True, False],
        "null_text": ["", None, "x"],
        "large_text": pa.array(TEXTS, pa.large_string()),
        "category": pa.array(["g", "r", "g"]).dictionary_encode(),
        "bytes": [b"\x00\xff", None, b""],
        "zoned": pa.array([0, None, 1_700_000_000_123_456], pa.timestamp("us", "UTC")),
        "ragged": [[1.5, None], None, []],
        "words": [["a", "b"], [], ["é"]],
        "pair": pa.array([[1, 2], [3, None], [5, 6]], pa.list_(pa.int32(), 2)),
        "record": [{"a": 1, "b": "x"}, None, {"a": 2**60, "b": None}],
        "nested": [[[1.5], [2.5, 3.0]], [], [[]]],
        "nothing": [None, None, None],
    })


def data_frame():
    flat = {name: values for name, values in numpy_columns().items() if values.ndim == 1 and name != "float16"}
    return pd.DataFrame(flat, index=pd.Index([2**60, 5, 7], name="objectId"))


def plain(value):
    if isinstance(value, datetime.datetime):
        text = np.datetime_as_string(pd.Timestamp(value).tz_localize(None).to_datetime64())
        return text + ("Z" if value.tzinfo else "")
    return list(value) if isinstance(value, bytes) else str(value)


def numpy_cells(column):
    if column.dtype.kind == "M":
        return np.datetime_as_string(np.asarray(column)).tolist()
    if column.dtype.kind == "O":
        return [cell.tolist() if isinstance(cell, np.ndarray) else cell for cell in column.tolist()]
    return column.tolist()


def describe(value):
    """Each column's cells and type, and what else the library knows of the table."""
    more = {}
    if isinstance(value, pd.DataFrame):
        more["index"] = [name for name in value.index.names if name]
        value = value.reset_index() if more["index"] else value
        cells = {name: numpy_cells(value[name].to_numpy()) for name in value}
        types = {name: str(value[name].dtype) for name in value}
    elif isinstance(value, pa.Table):
        cells = value.to_pydict()
        types = {field.name: str(field.type).replace("element:", "item:") for field in value.schema}
    else:
        names = list(value) if isinstance(value, dict) else value.dtype.names
        cells = {name: numpy_cells(value[name]) for name in names}
        types = {name: value[name].dtype.kind == "U" and "text" or str(value[name].dtype) for name in names}
    if isinstance(value, astropy.table.Table):
        more["meta"] = {key: entry for key, entry in value.meta.items() if not key.startswith("LSST.")}
        more["notes"] = {c.name: [str(c.unit), c.description, c.format] for c in value.itercols() if c.unit}
    return json.dumps({"cells": cells, "types": types, **more}, default=plain)


def write_arrow(path, options, rows=3):
    table = arrow_table().slice(0, rows)
    pq.write_table(table, path, **options)
    return describe(table)


def write_long(path, options):
    """Enough rows for many pages, full dictionaries and runs of nulls."""
    random, count = np.random.default_rng(7), 9_001
    gaps = (random.random(count) < 0.2) | (np.arange(count) // 1000 == 3)
    table = pa.table({
        "id": np.arange(count) + 2**60,
        "noise": random.normal(size=count),
        "narrow": random.normal(size=count).astype("float32"),
        "few": random.integers(-3, 300, count).astype("int32"),
        "same": np.full(count, 7, "uint32"),
        "small": random.integers(-100, 100, count).astype("int8"),
        "runs": np.repeat(random.random(count // 50 + 1), 50)[:count],
        "gaps": pa.array(random.random(count), mask=gaps),
        "few_gaps": pa.array(random.integers(0, 5, count), mask=gaps),
        "all_gaps": pa.nulls(count, pa.float64()),
        "name": pa.array([f"é{i}" if i % 5000 == 0 else f"s{i}" for i in range(count)], mask=gaps),
    })
    required = table.schema.set(1, table.schema.field(1).with_nullable(False))
    pq.write_table(table.cast(required), path, **options)
    return describe(table)


def write_unusual(path):
    frame = pd.DataFrame([[1.5, 2.5]], columns=pd.MultiIndex.from_tuples([("g", "ra"), ("r", "ra")]))
    table = pa.Table.from_pandas(frame)
    table = table.append_column("day", pa.array([datetime.date(1969, 7, 20)]))
    table = table.append_column("price", pa.array([decimal.Decimal("12.25")]))
    table = table.append_column("view", pa.array(["v"], pa.string_view()))
    table = table.append_column("large", pa.array([[1, 2]], pa.large_list(pa.int16())))
    table = table.append_column("map", pa.array([[("k", 1.5)]], pa.map_(pa.string(), pa.float32())))
    table = table.append_column("second", pa.array([1], pa.timestamp("s", "America/Santiago")))
    pq.write_table(table.append_column("wait", pa.array([90], pa.duration("s"))), path)


def write_wide(path):
    random = np.random.default_rng(1)
    pq.write_table(pa.table({f"c{i}": random.normal(size=5_000) for i in range(200)}), path)
    return pq.read_table(path, columns=["c150"])["c150"].to_pylist()


def read_arrow(path):
    return describe(pq.read_table(path))


def write_ecsv(path, options):
    table = astropy_table()
    table["ragged"] = np.array([np.array([1.5, 2]), np.array([]), np.array([3.0])], dtype=object)
    table["json"] = np.array([{"a": [1, None]}, "text", 2.5], dtype=object)
    table["lines"] = ["two\nlines", "a\tb", "x"]
    table.write(path, **options)
    return describe(table)


def read_ecsv(path):
    return describe(astropy.table.Table.read(path))


def write_mixins(path):
    when = astropy.time.Time(["2020-01-01", "2020-01-02"], scale="tai")
    meta = {"edges": np.arange(3), "radius": 3 * units.arcsec}
    astropy.table.QTable({"length": [1.5, 2] * units.m, "when": when, "n": [1, 2]}, meta=meta).write(path)


def read_mixins(path):
    table = astropy.table.QTable.read(path)
    classes = {name: type(table[name]).__name__ for name in table.colnames}
    return classes | {key: str(value) for key, value in table.meta.items()}
