"""The reference's side of exports, archives and transfers."""

import json
import logging
import re
import shutil
import sys
import types
import uuid
import warnings

import astropy.table
import sqlalchemy
from lsst.daf.butler import Butler, DatasetProvenance, DatasetType, DimensionConfig, FormatterV2
from lsst.resources import ResourcePath

warnings.simplefilter("ignore")
logging.disable(logging.WARNING)


def _universe(version):
    name = "dimensions" if version == 8 else f"old_dimensions/daf_butler_universe{version}"
    return DimensionConfig(ResourcePath(f"resource://lsst.daf.butler/configs/{name}.yaml"))


def create(root, version=8):
    Butler.makeRepo(root, dimensionConfig=_universe(version))


def universe_config(version):
    return _universe(version).toDict()


def _all_refs(butler):
    """Each dataset once: the reference refuses to transfer a list with repeats, and leaves records out of its archive."""
    found = butler.registry.queryDatasets(..., collections=...).expanded() if butler.collections.query("*") else []
    return list(dict.fromkeys(found))


def _stand_in_for_formatters(export_file):
    """Supplies the classes that an export names and that are not installed."""
    with open(export_file) as stream:
        names = set(re.findall(r"formatter: (lsst\.(?!daf\.butler)\S+)", stream.read()))
    for name in names:
        module, class_name = name.rsplit(".", 1)
        parts = module.split(".")
        for count in range(2, len(parts) + 1):
            sys.modules.setdefault(".".join(parts[:count]), types.ModuleType(".".join(parts[:count])))
        members = {"__module__": module, "supported_extensions": frozenset({".fits", ".fits.gz", ".fits.fz", ".zip"})}
        setattr(sys.modules[module], class_name, type(class_name, (FormatterV2,), members))


def import_file(root, filename, directory=None, transfer=None):
    _stand_in_for_formatters(filename)
    with Butler.from_config(root, writeable=True) as butler:
        butler.import_(filename=filename, directory=directory, transfer=transfer)


def export_all(root, directory, transfer="copy"):
    ResourcePath(directory, forceDirectory=True).mkdir()
    with Butler.from_config(root) as butler:
        with butler.export(directory=directory, format="yaml", transfer=transfer) as export:
            export.saveDatasets(_all_refs(butler))
            for name in butler.collections.query("*"):
                export.saveCollection(name)


def export_data_id(root, filename, data_id):
    with Butler.from_config(root) as butler, butler.export(filename=filename) as export:
        export.saveDataIds([butler.registry.expandDataId(data_id)])


def make_zip(root, folder):
    with Butler.from_config(root) as butler:
        return butler.retrieve_artifacts_zip(_all_refs(butler), folder).ospath


def zip_folder(folder):
    return shutil.make_archive(folder, "zip", folder)


def ingest_zip(root, archive, source):
    """Ingests an archive with its records. The reference needs the dataset types first, which it takes from source."""
    with Butler.from_config(root, writeable=True) as butler, Butler.from_config(source) as other:
        for dataset_type in other.registry.queryDatasetTypes():
            butler.registry.registerDatasetType(dataset_type)
        butler.ingest_zip(archive, transfer="copy", transfer_dimensions=True)


def transfer(source_root, target_root, dataset_type="*"):
    """Gives the number of datasets, or the name of the exception that refused them."""
    with Butler.from_config(source_root) as source, Butler.from_config(target_root, writeable=True) as target:
        refs = [ref for ref in _all_refs(source) if dataset_type in ("*", ref.datasetType.name)]
        try:
            done = target.transfer_from(source, refs, "copy", register_dataset_types=True, transfer_dimensions=True)
        except Exception as error:
            return type(error).__name__
        return len(done)


def values(root):
    """The value of every stored dataset, by UUID."""
    with Butler.from_config(root) as butler:
        return {str(ref.id): butler.get(ref) for ref in _all_refs(butler) if butler.stored(ref)}


def _cell(value):
    if type(value).__name__ == "Range":
        return "empty" if value.isempty else [value.lower, value.upper]
    return value


def rows(root):
    """Every row that says something about the content, with names in place of the numbers that stand for them."""
    with Butler.from_config(root) as butler, butler._registry._db._engine.connect() as connection:
        schema = butler._registry._db.namespace
        tables = {}
        for name in sqlalchemy.inspect(connection).get_table_names(schema=schema):
            table = f'"{schema}"."{name}"' if schema else f'"{name}"'
            tables[name] = [dict(row) for row in connection.execute(sqlalchemy.text(f"SELECT * FROM {table}")).mappings()]
    collections = {row["collection_id"]: row["name"] for row in tables["collection"]}
    dataset_types = {row["id"]: row["name"] for row in tables["dataset_type"]}
    graphs = {}
    for row in tables["dimension_graph_definition"]:
        graphs.setdefault(row["dimension_graph_id"], []).append(row["dimension_name"])
    result = {}
    for name, found in tables.items():
        if name.startswith(("butler_attributes", "dimension_graph", "sqlite_")):
            continue
        for row in found:
            row.pop("ingest_date", None)
            for column in {"collection_id", "run_id", "parent", "child"} & row.keys():
                row[column] = collections[row[column]]
            if "dataset_type_id" in row:
                row["dataset_type_id"] = dataset_types[row["dataset_type_id"]]
            if name == "dataset_type":
                row["dimensions_key"] = sorted(graphs.get(row["dimensions_key"], []))
                row["calibration_association_table"] = row["calibration_association_table"] is not None
                del row["id"], row["tag_association_table"]
            if name.startswith("dataset_calibs"):
                del row["id"]
            text = json.dumps({column: _cell(value) for column, value in row.items()}, sort_keys=True, default=str)
            result.setdefault(re.sub(r"_[0-9a-f]{8}$", "", name), []).append(text)
    return {name: sorted(found) for name, found in result.items()}


def populate(root):
    """Fills a repository of any universe with a dataset of each of three types."""
    with Butler.from_config(root, run="made") as butler:
        known = {
            "instrument": {"name": "Cam", "visit_max": 100, "exposure_max": 100, "detector_max": 10},
            "detector": {"id": 1, "full_name": "one"},
            "physical_filter": {"name": "Cam-y", "band": "y"},
            "day_obs": {"id": 20240101},
            "group": {"name": "g"},
            "exposure": {"id": 5, "obs_id": "e5", "physical_filter": "Cam-y", "day_obs": 20240101, "group": "g"},
            "skymap": {"name": "sky", "hash": b"1" * 20, "tract_max": 2, "patch_nx_max": 2, "patch_ny_max": 2},
        }
        for name, record in known.items():
            if name in butler.dimensions:
                fields = butler.dimensions[name].schema.names
                record = {"instrument": "Cam", **record}
                butler.registry.insertDimensionData(name, {key: record[key] for key in record if key in fields})
        data_id = {"instrument": "Cam", "detector": 1, "exposure": 5, "skymap": "sky"}
        for name in ("detector", "exposure", "skymap"):
            dataset_type = DatasetType(f"per_{name}", [name], "StructuredDataDict", universe=butler.dimensions)
            butler.registry.registerDatasetType(dataset_type)
            butler.put({"of": name}, dataset_type, {key: data_id[key] for key in dataset_type.dimensions.required})


def put_and_remove(root, data_id, dataset_id, run):
    """Puts a dataset, purges another, and removes a run."""
    with Butler.from_config(root, run="r1") as butler:
        butler.put({"by": "reference"}, "stats", data_id)
        butler.pruneDatasets([butler.get_dataset(uuid.UUID(dataset_id))], unstore=True, purge=True)
        butler.removeRuns([run])


def put_with_provenance(root, input_id):
    """Puts an Astropy table whose file names one input, and gives the table's UUID."""
    with Butler.from_config(root, run="r1") as butler:
        butler.registry.registerDatasetType(DatasetType("table", [], "ArrowAstropy", universe=butler.dimensions))
        provenance = DatasetProvenance()
        provenance.add_input(butler.get_dataset(uuid.UUID(input_id)))
        return str(butler.put(astropy.table.Table({"a": [1]}), "table", provenance=provenance).id)
