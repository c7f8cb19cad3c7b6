"""Creates, inspects and uses registries with the reference."""

import json
import re
import warnings

import sqlalchemy
from lsst.daf.butler import Butler, CollectionType, Config, DatasetType, DimensionConfig, Timespan
from lsst.daf.butler.registry import ConflictingDefinitionError, RegistryConfig
from lsst.daf.butler.registry.connectionString import ConnectionStringFactory
from lsst.resources import ResourcePath
from lsst.sphgeom import HtmPixelization, Region

warnings.simplefilter("ignore")


def universe_config(version):
    """Return the dimension configuration of an old universe."""
    path = ResourcePath(f"resource://lsst.daf.butler/configs/old_dimensions/daf_butler_universe{version}.yaml")
    return DimensionConfig(path).toDict()


def create(root, registry, dimensions, dataset_types):
    """Create a repository, and register dataset types in it."""
    config = Config({"registry": registry})
    Butler.makeRepo(root, config=config, dimensionConfig=DimensionConfig(dimensions), forceConfigRoot=False)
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


def logins(addresses, path):
    """Return the user and password for each address, given a db-auth.yaml. Nothing connects."""
    urls = [ConnectionStringFactory.fromConfig(RegistryConfig({"db": db}), db_auth_path=path) for db in addresses]
    return [[url.username, url.password] for url in urls]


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


def _span(begin, end):
    return Timespan(None, None, _nsec=(int(begin), int(end)))


def _nanoseconds(timespan):
    return timespan and [str(bound) for bound in timespan.nsec]


def _plain(value):
    if isinstance(value, Timespan):
        return _nanoseconds(value)
    if isinstance(value, Region):
        return value.encode().hex()
    return value.hex() if isinstance(value, bytes) else value


def describe(root, elements):
    """Return the records of some elements, every collection, and every association of the type `flat`."""
    with Butler.from_config(root) as butler, butler.query() as query:
        records = {
            element: [
                {name: _plain(value) for name, value in record.toDict().items()}
                for record in sorted(query.dimension_records(element), key=lambda record: record.dataId)
            ]
            for element in elements
        }
        infos = butler.collections.query_info("*", include_parents=True, include_summary=True, include_doc=True)
        collections = [
            [info.name, info.type.name, info.doc, info.children, sorted(info.parents), sorted(info.dataset_types)]
            for info in infos
        ]
        associations = [
            [found.collection, str(found.ref.id), _nanoseconds(found.timespan)]
            for found in butler.registry.queryDatasetAssociations("flat", ...)
        ]
    return {"records": records, "collections": sorted(collections), "associations": sorted(associations)}


def edit(root, begin, middle, end):
    """Add records and collections of every kind, around the `flat` datasets of run `r1`."""
    with Butler.from_config(root, writeable=True) as butler:
        registry, collections = butler.registry, butler.collections
        registry.insertDimensionData("skymap", {"name": "theirs", "hash": bytes(range(40))})
        region = HtmPixelization(5).pixel(9000)
        registry.insertDimensionData("tract", {"skymap": "theirs", "id": 1, "region": region})
        spans = [Timespan.makeEmpty(), Timespan(None, None), _span(begin, int(begin) + 1), None]
        days = [{"instrument": "Cam", "id": day, "timespan": span} for day, span in enumerate(spans)]
        registry.insertDimensionData("day_obs", *days)
        refs = butler.query_datasets("flat", "r1")
        collections.register("their/tags", CollectionType.TAGGED, doc="Thêirs")
        collections.register("their/calibs", CollectionType.CALIBRATION)
        registry.associate("their/tags", refs)
        registry.certify("their/calibs", refs, _span(begin, end))
        registry.decertify("their/calibs", "flat", _span(middle, int(middle) + 1))
        collections.prepend_chain("chain", ["their/tags", "their/calibs"])


def spatial(root):
    """Return which visits and tracts overlap, and whether the pixel tables hold what the reference would write."""
    with Butler.from_config(root) as butler:
        pairs = butler.query_data_ids(["visit", "tract"], instrument="Cam", skymap="sky", limit=None)
        pixels = butler.query_data_ids(["tract", "htm7"], skymap="sky", limit=None)
        expected = [
            [record.id, index]
            for record in butler.query_dimension_records("tract")
            for begin, end in HtmPixelization(7).envelope(record.region)
            for index in range(begin, end)
        ]
    return {
        "pairs": sorted([found["visit"], found["tract"]] for found in pairs),
        "pixels": sorted([found["tract"], found["htm7"]] for found in pixels),
        "expected": sorted(expected),
    }


def race(root, name, rounds):
    """Do what every racer does: register a shared run and type, join a chain, redefine another, and try to certify."""
    won = []
    with Butler.from_config(root, writeable=True) as butler:
        refs = butler.query_datasets("flat", "r1")
        for round in range(rounds):
            butler.collections.register(f"shared/{round}")
            dimensions = [f"htm{round + 1}"]
            butler.registry.registerDatasetType(
                DatasetType(f"shared_{round}", dimensions, "StructuredDataDict", universe=butler.dimensions)
            )
            butler.collections.register(f"{name}/{round}")
            butler.collections.prepend_chain("chain", f"{name}/{round}")
            butler.collections.redefine_chain("latest", [f"{name}/{round}", f"{name}/0"])
            try:
                butler.registry.certify("calibs", refs, _span(1000 * (round + 1), 1000 * (round + 2)))
                won.append(round)
            except ConflictingDefinitionError:
                pass
    return won
