"""Builds repositories with the reference, describes what they hold, and answers queries on them."""

import base64
import functools
import io
import logging
import re
import signal
import uuid
import warnings

import astropy.time
from lsst.daf.butler import Butler, CalibrationLookupError, CollectionType, Config, DataCoordinate, DatasetType, Timespan
from lsst.daf.butler.queries import Query
from lsst.daf.butler.time_utils import TimeConverter
from lsst.resources import ResourcePath
from lsst.sphgeom import LonLat, Region

warnings.simplefilter("ignore")
logging.disable(logging.WARNING)

SAMPLES = "resource://lsst.daf.butler/tests/registry_data/"


def build(root, exports, registry=None, embellished=False):
    """Makes a repository from export files; a bare name is one of the reference's own samples."""
    Butler.makeRepo(root, config=Config({"registry": registry or {}}))
    with Butler.from_config(root, writeable=True) as butler:
        for name in exports:
            text = ResourcePath(name if "/" in name else SAMPLES + name).read().decode()
            # Queries read no artifact, so any formatter that can be loaded will do.
            text = re.sub(r"formatter: \S+", "formatter: lsst.daf.butler.formatters.json.JsonFormatter", text)
            butler.import_(filename=io.StringIO(text), format="yaml", without_datastore=True)
        if embellished:
            embellish(butler)


def hour(n):
    return astropy.time.Time("2021-09-09T00:00:00", scale="tai") + astropy.time.TimeDelta(n * 3600, format="sec")


def embellish(butler):
    """Adds what the samples lack: exposures, validity ranges, tags, chains, and datasets that shadow each other."""
    registry, collections = butler.registry, butler.collections
    visits = butler.query_dimension_records("visit", order_by="visit")
    registry.insertDimensionData("group", {"instrument": "Cam1", "name": "g"})
    for n in range(1, 7):
        visit = visits[n % len(visits)]
        exposure = {
            "instrument": "Cam1", "id": n, "obs_id": f"obs_{n}", "group": "g", "day_obs": visit.day_obs,
            "physical_filter": visit.physical_filter, "can_see_sky": [True, False, None][n % 3],
            "exposure_time": [30.0, 7.5, None][n // 3], "seq_num": 10 * n,
            "target_name": ["a*b", "a_b", "a[1]", "100%", "a\\b", None][n - 1],
            "timespan": None if n == 6 else Timespan(hour(n), hour(n + (1.5 if n == 2 else 0.5))),
        }  # fmt: skip
        registry.insertDimensionData("exposure", exposure)
        registry.insertDimensionData("visit_definition", {"instrument": "Cam1", "exposure": n, "visit": visit.id})

    def biases(run):
        return butler.query_datasets("bias", run, order_by="detector")

    collections.register("calib", CollectionType.CALIBRATION)
    registry.certify("calib", biases("imported_g"), Timespan(hour(1), hour(3)))
    registry.certify("calib", biases("imported_r"), Timespan(hour(3), hour(5)))
    registry.certify("calib", biases("imported_g")[:1], Timespan(hour(5), None))
    collections.register("tag", CollectionType.TAGGED)
    registry.associate("tag", biases("imported_g")[:2] + biases("imported_r")[-1:])

    kinds = {"calexp": ["visit", "detector"], "raw": ["exposure", "detector"], "coadd": ["patch", "band"], "config": []}
    for name, dimensions in kinds.items():
        registry.registerDatasetType(DatasetType(name, dimensions, "StructuredDataDict", universe=butler.dimensions))
        data_ids = sorted(butler.query_data_ids(dimensions))
        for step in (1, 2, 3):
            collections.register(f"runs/{step}")
            registry.insertDatasets(name, data_ids[::step], run=f"runs/{step}")
    registry.associate("tag", butler.query_datasets("calexp", "runs/2", order_by=["visit", "detector"])[1:])
    chains = {"runs": ["runs/3", "runs/2", "runs/1"], "imported": ["imported_r", "imported_g"], "all": ["tag", "calib", "runs"]}
    for name, children in chains.items():
        collections.register(name, CollectionType.CHAINED)
        collections.redefine_chain(name, children)


@functools.cache
def opened(root, collections=()):
    return Butler.from_config(root, collections=list(collections) or None)


def close():
    opened.cache_clear()


def plain(value):
    """A value as JSON that loses nothing."""
    if isinstance(value, Timespan):
        return [str(bound) for bound in value.nsec]
    if isinstance(value, astropy.time.Time):
        return str(TimeConverter().astropy_to_nsec(value))
    if isinstance(value, Region | bytes):
        return base64.b64encode(value if isinstance(value, bytes) else value.encode()).decode()
    if isinstance(value, uuid.UUID) or (isinstance(value, int) and abs(value) >= 2**53):
        return str(value)
    return value


def profile(root):
    """Values for a generator to build queries from."""
    butler = opened(root)
    records, places, instants = {}, [], []
    for element in butler.dimensions.database_elements.names | butler.dimensions.governor_dimensions.names:
        found = butler.query_dimension_records(element, limit=None, explain=False)
        found = sorted(found, key=lambda record: record.dataId.required_values)[:: len(found) // 30 + 1]
        records[element] = [{name: plain(value) for name, value in record.toDict().items()} for record in found]
        for record in found:
            if getattr(record, "region", None) is not None:
                circle = record.region.getBoundingCircle()
                centre = LonLat(circle.getCenter())
                angles = (centre.getLon(), centre.getLat(), circle.getOpeningAngle())
                places.append([angle.asDegrees() for angle in angles])
            if getattr(record, "timespan", None) is not None:
                instants += plain(record.timespan)
    collections = sorted(butler.collections.query_info("*", include_summary=True))
    types = []
    for kind in sorted(butler.registry.queryDatasetTypes()):
        holders = [info.name for info in collections if kind.name in info.dataset_types]
        found = list(butler.registry.queryDatasetAssociations(kind, holders))
        instants += [bound for each in found if each.timespan is not None for bound in plain(each.timespan)]
        ids = sorted({str(each.ref.id) for each in found})[:5]
        types.append({"name": kind.name, "dimensions": list(kind.dimensions.names), "holders": holders, "ids": ids})
    return {
        "records": {name: records[name] for name in sorted(records) if records[name]},
        "places": sorted(places),
        "instants": sorted(set(instants)),
        "collections": [info.name for info in collections],
        "types": types,
    }


def as_row(result):
    if isinstance(result, dict):
        return result
    if hasattr(result, "toDict"):
        return result.toDict()
    if hasattr(result, "run"):
        return {**result.dataId.mapping, "#id": result.id, "#run": result.run, "#type": result.datasetType.name}
    return dict(result.mapping)


def finds_first(request):
    return request.get("findFirst", request["kind"] == "datasets")


def window(request):
    offset = request.get("offset", 0)
    return slice(offset, offset + request["limit"] if "limit" in request else None)


def searched(butler, request):
    collections = request.get("collections", butler.collections.defaults)
    has_glob = any("*" in name for name in collections)
    return butler.collections.query(collections) if has_glob and not finds_first(request) else collections


def results_of(butler, query, request):
    kind, collections = request["kind"], searched(butler, request)
    for name in request.get("datasets", []):
        query = query.join_dataset_search(name, collections)
    if "joinDataIds" in request:
        listed = [DataCoordinate.standardize(each, universe=butler.dimensions) for each in request["joinDataIds"]]
        query = query.join_data_coordinates(listed)
    if kind == "datasets":
        results = query.datasets(request["types"], collections, find_first=finds_first(request))
    elif kind == "dataIds":
        results = query.data_ids(request["dimensions"])
    elif kind == "records":
        results = query.dimension_records(request["element"])
    else:
        results = query.general([], *request["columns"], find_first=False)
    return results.where(request.get("dataId", {}), request.get("where", ""), bind=request.get("bind"))


def directly(butler, request):
    """The reference's own answer."""
    if isinstance(request.get("types"), list):
        options = {"data_id": request.get("dataId"), "where": request["where"], "bind": request["bind"], "limit": None}
        collections = request["collections"]
        return butler.query_all_datasets(collections, name=request["types"], find_first=finds_first(request), **options)
    with butler.query() as query:
        results = results_of(butler, query, request).order_by(*request.get("orderBy", []))
        return list(results.limit(window(request).stop))[window(request)]


def first_of_each(rows, kind, order):
    """For each data ID the datasets of its earliest collection, ordered as the rows are."""
    ranked = [(order.index(row.raw_row[f"{kind.name}.collection"]), row.refs[0]) for row in rows]
    best, firsts = {}, {}
    for rank, ref in ranked:
        best[ref.dataId] = min(rank, best.get(ref.dataId, rank))
    for rank, ref in ranked:
        if rank == best[ref.dataId]:
            firsts.setdefault(ref.dataId, set()).add(ref)
    return list(firsts.values())


def unmerged(butler, request):
    """The answer from all of the reference's joined rows, which it has had no reason to merge before testing them."""
    if isinstance(request.get("types"), list):
        names = sorted(kind.name for kind in butler.registry.queryDatasetTypes(request["types"]))
        held = butler.collections.query_info(request["collections"], include_summary=True, flatten_chains=True)
        names = [name for name in names if any(name in info.dataset_types for info in held)]
        return [ref for name in names for ref in unmerged(butler, {**request, "types": name})]
    with butler.query() as query:
        results = results_of(butler, query, request)
        tree = results._tree
        fields = {name: {"dataset_id", "run", "collection", "timespan"} for name in tree.datasets}
        columns = request.get("columns", [])
        wide = Query(query._driver, tree).general(tree.dimensions, *columns, dataset_fields=fields, find_first=False)
        kinds = [butler.get_dataset_type(name) for name in tree.datasets]
        rows = list(wide.order_by(*request.get("orderBy", [])).iter_tuples(*kinds))
    if request["kind"] == "datasets" and finds_first(request):
        order = list(butler.collections.query(searched(butler, request), flatten_chains=True))
        firsts = first_of_each(rows, kinds[0], order)[window(request)]
        if any(len(refs) > 1 for refs in firsts):
            raise CalibrationLookupError("Two datasets match")
        return [ref for refs in firsts for ref in refs]
    if request["kind"] == "rows":
        names = [*results.dimensions.names, *columns]
        return [{name: row.raw_row[name] for name in names if name in row.raw_row} for row in rows]
    found = [row.refs[0] if request["kind"] == "datasets" else row.data_id.subset(results.dimensions) for row in rows]
    found = list(dict.fromkeys(found))[window(request)]
    if request["kind"] != "records":
        return found
    records = butler.clone(collections=[]).query_dimension_records(request["element"], limit=None, explain=False)
    by_key = {record.dataId: record for record in records}
    return [by_key[data_id] for data_id in found]


class Overwhelmed(BaseException):
    """The reference has used up its time. It is no `Exception`, so that nothing on the way can swallow it."""


def give_up(*_):
    raise Overwhelmed


MOST_CPU_SECONDS = 15
signal.signal(signal.SIGPROF, give_up)


def answer(root, case, method):
    """A case's rows by one of the two methods above, or the reason for which the reference refuses it."""
    butler = opened(root, tuple(case.get("opening", ())))
    signal.setitimer(signal.ITIMER_PROF, MOST_CPU_SECONDS)
    try:
        found = {"directly": directly, "unmerged": unmerged}[method](butler, case["request"])
    except (Exception, Overwhelmed) as error:
        return {"refused": f"{type(error).__name__}: {str(error)[:300]}"}
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return {"rows": [{name: plain(value) for name, value in as_row(each).items()} for each in found]}
