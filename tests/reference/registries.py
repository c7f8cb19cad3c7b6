"""Creates, inspects and uses registries with the reference."""

import json
import re
import warnings

import sqlalchemy
from lsst.daf.butler import Butler, Config, DatasetType, DimensionConfig
from lsst.resources import ResourcePath

warnings.simplefilter("ignore")


def universe_config(version):
    """Return the dimension configuration of an old universe."""
    path = ResourcePath(f"resource://lsst.daf.butler/configs/old_dimensions/daf_butler_universe{version}.yaml")
    return DimensionConfig(path).toDict()


def create(root, registry, dimensions, dataset_types):
    """Create a repository, and register dataset types in it."""
    Butler.makeRepo(root, config=Config({"registry": registry}), dimensionConfig=DimensionConfig(dimensions), forceConfigRoot=False)
    with Butler.from_config(root, writeable=True) as butler:
        for entry in dataset_types:
            butler.registry.registerDatasetType(
                DatasetType(
                    entry["name"],
                    entry["dimensions"],
                    entry["storageClass"],
                    isCalibration=entry["isCalibration"],
                    universe=butler.dimensions,
                )
            )


POSTGRESQL_SCHEMA = [
    """SELECT table_name, ordinal_position, column_name, udt_name, character_maximum_length, is_nullable, column_default
    FROM information_schema.columns WHERE table_schema = current_schema()""",
    """SELECT conrelid::regclass::text, conname, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace = current_schema()::regnamespace""",
    "SELECT replace(indexdef, schemaname, '') FROM pg_indexes WHERE schemaname = current_schema()",
    """SELECT sequencename, data_type::text, start_value, increment_by FROM pg_sequences
    WHERE schemaname = current_schema()""",
]


def _sqlite_schema(connection):
    for name, statement in connection.exec_driver_sql("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL"):
        # Columns keep their order. Constraints and quoting do not count.
        lines = [line.strip(" \t,") for line in statement.replace('"', "").split("\n")]
        for position, line in enumerate(lines):
            yield f"{name}: {'' if re.match('CONSTRAINT|PRIMARY KEY', line) else position} {line}"


def schema(registry):
    """Return every table, column, constraint, index, sequence and bookkeeping row, as sorted lines."""
    engine = sqlalchemy.create_engine(registry["db"], poolclass=sqlalchemy.NullPool)
    with engine.connect() as connection:
        if engine.name == "sqlite":
            lines = list(_sqlite_schema(connection))
        else:
            connection.exec_driver_sql(f"SET search_path = {registry['namespace']}")
            lines = [str(row) for query in POSTGRESQL_SCHEMA for row in connection.exec_driver_sql(query)]
        for table in ["butler_attributes", "opaque_meta", "dataset_type", "dimension_graph_definition"]:
            for row in connection.exec_driver_sql(f"SELECT * FROM {table}"):
                is_universe = row[0] == "config:dimensions.json"
                lines.append(f"{table}: {json.dumps(json.loads(row[1]), sort_keys=True) if is_universe else row}")
    return sorted(lines)
