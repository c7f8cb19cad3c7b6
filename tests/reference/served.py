"""Makes the same calls with the reference on a repository directly and through a server."""

import hashlib
import json
import tempfile
import uuid

import pyarrow
import queries
from lsst.daf.butler import Butler, CollectionType, Config, DataCoordinate, DatasetRef, DatasetType, FileDataset, Timespan
from lsst.daf.butler.tests import MetricsExample
from lsst.sphgeom import Angle, Circle, LonLat, UnitVector3d
from pydantic import BaseModel
from queries import hour

CAM = {"instrument": "Cam1"}
PARTS = {"summary": "StructuredDataDict", "output": "StructuredDataDict", "data": "StructuredDataList"}
METRICS = {
    "pytype": "lsst.daf.butler.tests.MetricsExample",
    "delegate": "lsst.daf.butler.tests.MetricsDelegate",
    "parameters": ["slice"],
    "components": PARTS,
}
ODD_RUN = "u/é ü/a+b%20&c"
BIG = 2**62 + 1
NO_ID = uuid.UUID(int=1)


def build(root, scratch, registry, files):
    """The small survey, with files of every layout: whole, in parts, shared, in an archive, and outside the datastore."""
    datastore = {
        "root": files or "<butlerRoot>",
        "composites": {"disassembled": {"ServedMetrics": True}},
        "formatters": {"ServedMetrics": "lsst.daf.butler.formatters.json.JsonFormatter"},
    }
    config = {"registry": {"db": f"sqlite:///{root}/gen3.sqlite3", **(registry or {})}, "datastore": datastore}
    Butler.makeRepo(root, config=Config({**config, "storageClasses": {"ServedMetrics": METRICS}}), forceConfigRoot=False)
    with Butler.from_config(root, run="files") as butler:
        for name in ["base.yaml", "datasets.yaml", "spatial.yaml"]:
            butler.import_(filename=queries.SAMPLES + name, without_datastore=True)
        queries.embellish(butler)
        fill(butler, scratch)


def fill(butler, scratch):
    registry = butler.registry
    registry.insertDimensionData("detector", {**CAM, "id": BIG, "full_name": "big"})
    registry.setCollectionDocumentation("files", 'Some "files"')
    classes = {"stats": "StructuredDataDict", "table": "ArrowTable", "metrics": "ServedMetrics", "dark": "StructuredDataDict"}
    for name, kind in classes.items():
        defined = DatasetType(name, ["detector"], kind, universe=butler.dimensions, isCalibration=name == "dark")
        registry.registerDatasetType(defined)
    for detector in (1, 2, BIG):
        butler.put({"detector": detector}, "stats", CAM, detector=detector)
    butler.put(pyarrow.table({"a": range(5000), "b": [0.5] * 5000}), "table", CAM, detector=1)
    butler.put(MetricsExample({"mean": 1.5}, {"ok": True}, [1, 2, 3]), "metrics", CAM, detector=1)
    for run in (ODD_RUN, "zipped", "outside", "unstored"):
        butler.collections.register(run)
    butler.put({"odd": True}, "stats", CAM, detector=1, run=ODD_RUN)
    butler.pruneDatasets([butler.put({}, "stats", CAM, detector=1, run="unstored")], unstore=True, disassociate=False)
    for run, span in [("files", Timespan(hour(0), hour(3))), (ODD_RUN, Timespan(hour(3), None))]:
        registry.certify("calib", [butler.put({"run": run}, "dark", CAM, detector=1, run=run)], span)

    zipped = [butler.put({"zipped": n}, "stats", CAM, detector=n, run="zipped") for n in (1, 2)]
    archive = butler.retrieve_artifacts_zip(zipped, scratch)
    butler.pruneDatasets(zipped, purge=True, unstore=True)
    butler.ingest_zip(archive, transfer="copy")

    with open(f"{scratch}/out side.yaml", "w") as file:
        file.write("outside: true\n")
    ref = DatasetRef(butler.get_dataset_type("stats"), registry.expandDataId(CAM, detector=1), run="outside")
    butler.ingest(FileDataset(file.name, [ref]), transfer="direct")
    data_ids = [registry.expandDataId(CAM, detector=n) for n in (2, 4)]
    sharing = [DatasetRef(butler.get_dataset_type("dark"), data_id, run="files") for data_id in data_ids]
    butler.ingest(FileDataset(file.name, sharing), transfer="copy")


def plain(value):
    """A result as JSON, with all that its client can see of it. A set has no order; a list has."""
    if isinstance(value, DatasetRef):
        return [str(value.id), value.run, plain(value.datasetType), plain(value.dataId)]
    if isinstance(value, DatasetType):
        return [value.name, list(value.dimensions.names), value.storageClass_name, value.isCalibration()]
    if isinstance(value, DataCoordinate):
        records = {name: value.records[name] for name in value.dimensions.elements} if value.hasRecords() else None
        return [plain(dict(value.mapping)), plain(records)]
    if isinstance(value, pyarrow.Table):
        return hashlib.sha1(repr(value.to_pydict()).encode()).hexdigest()
    if hasattr(value, "toDict"):
        return plain(value.toDict())
    if isinstance(value, MetricsExample | BaseModel) and not isinstance(value, Timespan):
        return plain(vars(value))
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, set | frozenset):
        return unordered(value)
    return repr(queries.plain(value))


def unordered(values):
    return sorted((plain(each) for each in values), key=lambda each: json.dumps(each, sort_keys=True))


def stats(b, run="files", detector=1, **options):
    return b.find_dataset("stats", CAM, detector=detector, collections=run, **options)


def contents(uris):
    files = {"": uris.primaryURI} if uris.primaryURI else uris.componentURIs
    return {name: [uri.exists(), uri.size(), uri.getExtension(), uri.read()] for name, uri in files.items()}


def stored(b):
    refs = b.query_all_datasets(["files", ODD_RUN, "zipped", "outside"], find_first=False)
    return sorted(refs, key=lambda ref: ref.id)


def transferred(b):
    with tempfile.TemporaryDirectory() as root:
        Butler.makeRepo(root)
        with Butler.from_config(root, writeable=True) as target:
            options = {"transfer": "copy", "register_dataset_types": True, "transfer_dimensions": True}
            wanted = [ref.expanded(b.registry.expandDataId(ref.dataId)) for ref in [*stored(b), stats(b, "unstored")]]
            refs = target.transfer_from(b, wanted, **options)
            assert all(uri.isLocal for ref in refs for uri in filter(None, [target.getURIs(ref).primaryURI]))
            values = {str(ref.id): [target.get_dataset(ref.id), target.get(ref)] for ref in refs}
            return [values, unordered(target.query_dimension_records("detector"))]


def retrieved(b):
    with tempfile.TemporaryDirectory() as root:
        refs = b.query_all_datasets("files")
        return {uri.ospath[len(root) :]: uri.read() for uri in b.retrieveArtifacts(refs, root + "/", "copy")}


def in_query(work):
    def call(b):
        with b.query() as q:
            return work(q, q.expression_factory, b)

    return call


def general(q, **options):
    joined = q.join_dataset_search("calexp", "runs")
    fields = {"dataset_fields": {"calexp": ...}, "dimension_fields": {"visit": {"region", "timespan", "exposure_time"}}}
    return joined.general(["visit", "detector", "htm7"], **fields, **options)


def uploaded(q, x, b, count):
    return q.join_data_coordinates(DataCoordinate.standardize(CAM, detector=n, universe=b.dimensions) for n in range(count))


def subquery(q, x, b):
    inside = x.detector.in_query(x.detector, q.where(x.detector.raft == "A"))
    return [unordered(q.where(CAM, it).data_ids("detector")) for it in (inside, x.not_(inside))]


SKY = Circle(UnitVector3d(LonLat.fromDegrees(0.3, 0.3)), Angle.fromDegrees(1))
WITH_RECORDS = {"with_dimension_records": True}

ANSWERED = {
    "universe": lambda b: [b.dimensions.version, list(b.dimensions.elements.names)],
    "get": lambda b: b.get("stats", CAM, detector=2, collections="files"),
    "get by reference": lambda b: b.get(stats(b)),
    "get by a 64-bit key": lambda b: b.get("stats", CAM, detector=BIG, collections="files"),
    "get by alternate key": lambda b: b.get("stats", CAM, detector="Ab", collections="files"),
    "get by record fields": lambda b: b.get("stats", CAM, raft="A", name_in_raft="a", collections="files"),
    "get with defaults": lambda b: b.clone(collections="files").get("stats", detector=1),
    "get from each layout": lambda b: [b.get(stats(b, run)) for run in (ODD_RUN, "zipped", "outside")],
    "get a table": lambda b: b.get("table", CAM, detector=1, collections="files"),
    "get columns": lambda b: b.get("table", CAM, detector=1, collections="files", parameters={"columns": ["b"]}),
    "get a derived component": lambda b: b.get("table.columns", CAM, detector=1, collections="files"),
    "get a composite": lambda b: b.get("metrics", CAM, detector=1, collections="files"),
    "get a component": lambda b: b.get("metrics.data", CAM, detector=1, collections="files"),
    "get by exposure": lambda b: [b.get("dark", CAM, detector=1, exposure=n, collections="calib") for n in (1, 4)],
    "get by timespan": lambda b: b.get("dark", CAM, detector=1, collections="calib", timespan=Timespan(hour(4), None)),
    "getDeferred": lambda b: b.getDeferred("stats", CAM, detector=1, collections="files").get(),
    "getURIs": lambda b: [contents(b.getURIs(name, CAM, detector=1, collections="files")) for name in ("table", "metrics")],
    "exists": lambda b: [b.exists("stats", CAM, detector=1, collections=run) for run in ("files", "unstored", "tag")],
    "find": lambda b: [stats(b), stats(b, detector=BIG), stats(b, detector=3), stats(b, [ODD_RUN, "files"]), stats(b, [])],
    "find with records": lambda b: b.find_dataset("calexp", CAM, visit=1, detector=1, collections="runs", dimension_records=True),
    "find by glob": lambda b: stats(b, "zip*"),
    "find a calibration": lambda b: [
        b.find_dataset("dark", CAM, detector=1, collections="calib", timespan=span) for span in (None, Timespan(hour(1), hour(2)))
    ],
    "get_dataset": lambda b: [b.get_dataset(stats(b).id, dimension_records=True), b.get_dataset(NO_ID)],
    "get_many_datasets": lambda b: unordered(b.get_many_datasets([NO_ID, *(ref.id for ref in stored(b))])),
    "expandDataId": lambda b: [b.registry.expandDataId(CAM, exposure=2), b.registry.expandDataId(skymap="SkyMap1", tract=0, htm7=131072)],
    "dataset types": lambda b: [b.get_dataset_type("flat"), unordered(b.registry.queryDatasetTypes(["c*", "raw"]))],
    "missing dataset types": lambda b: [list(b.registry.queryDatasetTypes(["no", "no*"], missing=(missing := []))), missing],
    "collections": lambda b: unordered(b.collections.query_info("*", include_parents=True, include_summary=True, include_doc=True)),
    "flattened chains": lambda b: [b.collections.query("all", flatten_chains=True, include_chains=it) for it in (False, True)],
    "collections by type": lambda b: unordered(b.registry.queryCollections(collectionTypes=[CollectionType.TAGGED, CollectionType.CALIBRATION])),
    "narrowed summary": lambda b: b.collections.query_info("all", include_summary=True, summary_datasets=["raw", "flat"]),
    "one collection": lambda b: [
        b.registry.getCollectionType(ODD_RUN),
        b.registry.getCollectionChain("all"),
        b.registry.getCollectionParentChains("runs"),
        [b.registry.getCollectionDocumentation(name) for name in ("files", "tag")],
    ],
    "summary": lambda b: [unordered((it := b.registry.getCollectionSummary("all")).dataset_types), it.governors],
    "query_datasets": lambda b: b.query_datasets("calexp", "all", order_by=["-visit", "detector"], limit=5, **WITH_RECORDS),
    "query_datasets as another class": lambda b: b.query_datasets(b.get_dataset_type("table").overrideStorageClass("ArrowAstropy"), "files"),
    "query_data_ids": lambda b: unordered(b.query_data_ids(["visit", "patch"], **WITH_RECORDS)),
    "query_data_ids by region": lambda b: unordered(b.query_data_ids("patch", where="patch.region OVERLAPS :it", bind={"it": SKY})),
    "query_data_ids with defaults": lambda b: unordered(b.clone(collections="files").query_data_ids("detector", where="detector > 2")),
    "query_dimension_records": lambda b: [unordered(b.query_dimension_records(name)) for name in ("exposure", "skymap", "patch", "band")],
    "query_all_datasets": lambda b: unordered(
        b.query_all_datasets("all", name=["c*p", "raw"], where="detector IN (:it)", bind={"it": 2}, data_id=CAM)
    ),
    "query_all_datasets with a limit": lambda b: len(b.query_all_datasets("*", find_first=False, limit=7)),
    "associations": lambda b: unordered([it.ref, it.collection, it.timespan] for it in b.registry.queryDatasetAssociations("bias")),
    "chosen columns": in_query(lambda q, x, b: unordered(general(q, find_first=True))),
    "chosen columns with records": in_query(
        lambda q, x, b: unordered([it.data_id, it.raw_row] for it in general(q, find_first=False).with_dimension_records().iter_tuples())
    ),
    "count and any": in_query(
        lambda q, x, b: [(it := q.datasets("raw", "runs")).count(), it.limit(2).count(), it.any(), it.where(CAM, detector=9).any()]
    ),
    "any without running": in_query(lambda q, x, b: [q.datasets("raw", run).any(execute=False, exact=False) for run in ("runs", "files")]),
    "explain": in_query(lambda q, x, b: [bool(list(q.datasets("raw", run).explain_no_results())) for run in ("runs", "files")]),
    "uploaded data IDs": in_query(lambda q, x, b: unordered(uploaded(q, x, b, 3).datasets("calexp", "runs"))),
    "materialized": in_query(lambda q, x, b: unordered(q.where(CAM, band="g").join_dimensions("visit").materialize().datasets("calexp", "runs"))),
    "subquery": in_query(subquery),
    "ranges and lists": in_query(
        lambda q, x, b: [
            unordered(q.where(CAM, it).data_ids("exposure"))
            for it in (
                x.exposure.in_range(2, None, 2),
                x.exposure.in_iterable([1, x.exposure.seq_num - 18]),
                x.exposure.in_iterable([]),
                x.exposure.timespan.begin >= hour(3),
                x.not_(x.exposure.can_see_sky.as_boolean()),
            )
        ]
    ),
    "by hash and UUID": in_query(
        lambda q, x, b: [
            list(q.where(x.skymap.hash == b.query_dimension_records("skymap")[0].hash).data_ids("skymap")),
            list(q.datasets("stats", "files").where(x["stats"].dataset_id == stats(b).id)),
        ]
    ),
    "transfer_from": transferred,
    "retrieveArtifacts": retrieved,
}

REFUSED = {
    "get what is not there": lambda b: b.get("stats", CAM, detector=3, collections="files"),
    "get an unknown type": lambda b: b.get("nothing", CAM, collections="files"),
    "get from an unknown collection": lambda b: b.get("stats", CAM, detector=1, collections="nowhere"),
    "get with a key missing": lambda b: b.get("stats", CAM, collections="files"),
    "get with an unknown key": lambda b: b.get("stats", CAM, detector=1, colour="red", collections="files"),
    "get with an unknown alternate key": lambda b: b.get("stats", CAM, detector="Zz", collections="files"),
    "get with a field of several records": lambda b: b.get("stats", CAM, raft="A", collections="files"),
    "get with a field that disagrees": lambda b: b.get("stats", CAM, detector=1, raft="B", collections="files"),
    "get with an unknown exposure": lambda b: b.get("dark", CAM, detector=1, exposure=99, collections="calib"),
    "get an ambiguous calibration": lambda b: b.get("dark", CAM, detector=1, collections="calib"),
    "find an ambiguous calibration": lambda b: b.find_dataset("dark", CAM, detector=1, collections="calib", timespan=Timespan(None, None)),
    "find with a key missing": lambda b: b.find_dataset("stats", detector=1, collections="files"),
    "find in an unknown collection": lambda b: stats(b, "nowhere"),
    "an unknown dataset type": lambda b: b.get_dataset_type("nothing"),
    "an unknown collection": lambda b: b.collections.get_info("nowhere"),
    "the type of an unknown collection": lambda b: b.registry.getCollectionType("nowhere"),
    "the summary of an unknown collection": lambda b: b.registry.getCollectionSummary("nowhere"),
    "expand an unknown visit": lambda b: b.registry.expandDataId(CAM, visit=99),
    "expand values that disagree": lambda b: b.registry.expandDataId(CAM, visit=1, physical_filter="Cam1-R2", band="y", day_obs=1),
    "expand an exposure of another visit": lambda b: b.registry.expandDataId(CAM, visit=1, exposure=1),
    "list a component": lambda b: b.registry.queryDatasetTypes("metrics.data"),
    "query an unknown collection": lambda b: b.query_datasets("raw", "nowhere"),
    "query with no results": lambda b: b.query_datasets("raw", "files"),
    "query without the governor": lambda b: b.query_data_ids("visit", where="visit = 1"),
    "query all of an unknown type": lambda b: b.query_all_datasets("files", name="nothing"),
    "query all first in a glob": lambda b: b.query_all_datasets("f*"),
    "query all with a bad expression": lambda b: b.query_all_datasets("files", where="detector =="),
    "an exact any without running": in_query(lambda q, x, b: q.datasets("raw", "runs").any(execute=False)),
}


def outcome(call, butler):
    try:
        return {"value": plain(call(butler))}
    except Exception as error:
        return {"error": type(error).__name__, "message": str(error)[:300]}


def outcomes(address):
    """What each call gives on a repository, or on a server's `butler.yaml`."""
    with Butler.from_config(address) as butler:
        groups = {"answered": ANSWERED, "refused": REFUSED}
        return {group: {name: outcome(call, butler) for name, call in calls.items()} for group, calls in groups.items()}
