"""Puts and gets a value of each storage class with the reference."""

import functools
import json
import logging

import lsst.utils.packages
import numpy as np
import pyarrow as pa
import tables
from lsst.daf.butler import Butler, DatasetType
from lsst.daf.butler.logging import ButlerLogRecords

FORMATTERS = "lsst.daf.butler.formatters"
CONFIG = {
    "storageClasses": {"Text": {"pytype": "str"}, "Bytes": {"pytype": "bytes"}, "JsonDict": {"pytype": "dict"}},
    "datastore": {
        "formatters": {
            "Text": f"{FORMATTERS}.json.JsonFormatter",
            "JsonDict": f"{FORMATTERS}.json.JsonFormatter",
            "Bytes": f"{FORMATTERS}.yaml.YamlFormatter",
        }
    },
}
NUMBERS = {"nan": float("nan"), "low": float("-inf"), "big": 2**70 + 1, "tiny": 1e-7, "band": "y", "text": "1e5"}


def log_records():
    records = ButlerLogRecords.from_records([], extra={"attempt": 2})
    records.append(logging.LogRecord("lsst.isr", logging.WARNING, "/src/isr.py", 7, "No %s: é", ("flat",), None))
    return records


def numpy_array():
    columns = tables.numpy_columns()
    return np.rec.fromarrays(columns.values(), dtype=[(name, c.dtype, c.shape[1:]) for name, c in columns.items()])


VALUES = {
    # The reference cannot put columns whose cells have no fixed width.
    "ArrowTable": lambda: tables.arrow_table().drop_columns(["words", "record", "nested"]),
    "ArrowAstropy": tables.astropy_table,
    "AstropyTable": tables.astropy_table,
    "ArrowNumpy": numpy_array,
    "ArrowNumpyDict": tables.numpy_columns,
    "DataFrame": tables.data_frame,
    "ArrowSchema": lambda: pa.schema([pa.field("ra", pa.float64(), metadata={"unit": "deg"})]),
    "StructuredDataDict": lambda: NUMBERS | {"byNumber": {1: "one"}},
    "JsonDict": lambda: NUMBERS,
    "int": lambda: 2**64,
    "Text": lambda: "two\nlines é",
    "Bytes": lambda: b"\x00\xff",
    "Packages": lambda: lsst.utils.packages.Packages({"numpy": "2.0", "afw": "g1234"}),
    "ButlerLogRecords": log_records,
    "NumpyArray": lambda: np.arange(3),
}


def create(root):
    """A repository whose run "theirs" has a dataset of each storage class, of a type named after it."""
    Butler.makeRepo(root, config=CONFIG)
    with Butler.from_config(root, run="theirs") as butler:
        for name, make in VALUES.items():
            butler.registry.registerDatasetType(DatasetType(f"a{name}", [], name, universe=butler.dimensions))
            butler.put(make(), f"a{name}")


@functools.cache
def reader(root):
    return Butler.from_config(root)


def get(root, name, run, storage_class=None, parameters=None):
    butler = reader(root)
    butler.registry.refresh()
    return butler.get(name, collections=run, storageClass=storage_class, parameters=parameters)


def describe(*arguments):
    return tables.describe(get(*arguments))


def show(*arguments):
    value = get(*arguments)
    return repr((list(value), value.extra) if isinstance(value, ButlerLogRecords) else value)


def log_layouts():
    """One log as a single document, as the older bare list, and as one record a line."""
    records = log_records()
    line = records[0].model_dump_json()
    return [records.to_json_data(), f"[{line}]", f"{line}\n\n###EXTRA###\n{json.dumps(records.extra)}"]
