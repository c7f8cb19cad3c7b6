"""Puts, gets and names datasets with the reference."""

import base64
import uuid

from lsst.daf.butler import Butler, Config, DatasetIdGenEnum, DatasetRef, DatasetType, FileDataset
from lsst.daf.butler.datastore.file_templates import FileTemplate

GENERATIONS = {
    "unique": DatasetIdGenEnum.UNIQUE,
    "dataId": DatasetIdGenEnum.DATAID_TYPE,
    "dataIdAndRun": DatasetIdGenEnum.DATAID_TYPE_RUN,
}


def plain_ref(ref):
    return {"id": str(ref.id), "type": ref.datasetType.name, "dataId": dict(ref.dataId.mapping), "run": ref.run}


def plain_value(value):
    return {"base64": base64.b64encode(value).decode()} if isinstance(value, bytes) else value


def create(root, config, records, types):
    Butler.makeRepo(root, config=Config(config))
    with Butler.from_config(root, writeable=True) as butler:
        for element, rows in records.items():
            butler.registry.insertDimensionData(element, *rows)
        for t in types:
            butler.registry.registerDatasetType(
                DatasetType(
                    t["name"],
                    t["dimensions"],
                    t["storageClass"],
                    universe=butler.dimensions,
                    isCalibration=t.get("isCalibration", False),
                )
            )


def new_ref(butler, item, generation):
    dataset_type = butler.get_dataset_type(item["type"])
    data_id = butler.registry.expandDataId(item["dataId"], dimensions=dataset_type.dimensions)
    return DatasetRef(dataset_type, data_id, run=butler.run, id_generation_mode=GENERATIONS[generation])


def put(root, run, items, generation="unique"):
    with Butler.from_config(root, run=run) as butler:
        return [plain_ref(butler.put(item["value"], new_ref(butler, item, generation))) for item in items]


def ingest(root, run, items, transfer):
    with Butler.from_config(root, run=run) as butler:
        files = [FileDataset(item["path"], [new_ref(butler, item, "unique")]) for item in items]
        butler.ingest(*files, transfer=transfer)
        return [plain_ref(file.refs[0]) for file in files]


def get(root, collections, items):
    with Butler.from_config(root, collections=collections) as butler:
        refs = [butler.find_dataset(item["type"], item["dataId"]) for item in items]
        return [{"ref": plain_ref(ref), "value": plain_value(butler.get(ref))} for ref in refs]


def records_of_files(root, ids):
    with Butler.from_config(root) as butler:
        infos = [butler._datastore.getStoredItemsInfo(butler.get_dataset(uuid.UUID(id)))[0] for id in ids]
        return [
            {"path": i.path, "formatter": i.formatter, "checksum": i.checksum, "size": i.file_size} for i in infos
        ]


def remove_runs(root, runs):
    with Butler.from_config(root, writeable=True) as butler:
        butler.removeRuns(runs)


def contents(root):
    with Butler.from_config(root) as butler:
        refs = butler.query_all_datasets("*", find_first=False, limit=None)
        uris = butler.get_many_uris(refs, allow_missing=True)
        return {
            "collections": sorted(butler.collections.query("*")),
            "types": sorted(t.name for t in butler.registry.queryDatasetTypes()),
            "files": {str(ref.id): uris[ref].primaryURI.ospath for ref in refs if ref in uris},
        }


def fill_templates(root, cases):
    """The path that each template gives a dataset, or None where the reference refuses."""
    with Butler.from_config(root) as butler:
        paths = []
        for case in cases:
            dataset_type = butler.get_dataset_type(case["type"])
            data_id = butler.registry.expandDataId(case["dataId"])
            ref = DatasetRef(dataset_type, data_id, run=case["run"], id=uuid.UUID(case["id"]))
            try:
                template = FileTemplate(case["template"])
                # With the ID in a name, we do not ask for every dimension as well.
                if "{id}" not in case["template"]:
                    template.validateTemplate(ref)
                paths.append(template.format(ref))
            except Exception:
                paths.append(None)
        return paths
