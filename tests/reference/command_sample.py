"""A small repository with every kind of collection, made by the reference, and what a repository holds."""

import collections
import functools

import astropy.time
from lsst.daf.butler import Butler, CollectionType, DatasetIdGenEnum, DatasetRef, DatasetType, Timespan
from lsst.sphgeom import HtmPixelization


def _day(number):
    return astropy.time.Time(f"2024-03-{number:02}T01:02:03.6", scale="tai")


def _insert_records(butler):
    insert = butler.registry.insertDimensionData
    cam = {"instrument": "Cam"}
    triangles = [HtmPixelization(6).triangle(40000 + n) for n in range(3)]
    insert("instrument", {"name": "Cam", "detector_max": 12, "class_name": "cams.Cam"}, {"name": "Öther"})
    insert("physical_filter", {**cam, "name": "Cam-r", "band": "r"}, {**cam, "name": "Cam-g", "band": "g"})
    insert("detector", *({**cam, "id": n, "full_name": f"S{n}", "purpose": "SCIENCE"} for n in (10, 2, 1)))
    insert("day_obs", {**cam, "id": 20240301})
    for number, band, seconds, span in [
        (101, "r", 30.0, Timespan(_day(1), _day(2))),
        (99, "g", 1e-5, Timespan(_day(3), None)),
        (1000, "r", None, None),
    ]:
        visit = {**cam, "id": number, "name": f"v{number}", "physical_filter": f"Cam-{band}", "day_obs": 20240301}
        insert("visit", {**visit, "exposure_time": seconds, "timespan": span, "region": triangles[number % 3]})
        regions = {**cam, "visit": number, "region": triangles[number % 3]}
        insert("visit_detector_region", *({**regions, "detector": n} for n in (1, 2, 10)))
        insert("group", {**cam, "name": f"g{number}"})
        exposure = {**visit, "obs_id": visit.pop("name"), "group": f"g{number}", "timespan": span}
        del exposure["name"]
        insert("exposure", {**exposure, "can_see_sky": None if span is None else band == "r"})
    insert("skymap", {"name": "sky", "hash": b"\x01\xfe" * 20, "tract_max": 2})
    insert("tract", {"skymap": "sky", "id": 0, "region": triangles[0]})


def make(root):
    Butler.makeRepo(root)
    with Butler.from_config(root, writeable=True) as butler:
        _insert_records(butler)

        def define(name, dimensions, **options):
            dataset_type = DatasetType(name, dimensions, "StructuredDataDict", universe=butler.dimensions, **options)
            butler.registry.registerDatasetType(dataset_type)
            return dataset_type

        def put(dataset_type, run, **data_id):
            butler.collections.register(run)
            data_id = butler.registry.expandDataId(data_id, dimensions=dataset_type.dimensions, instrument="Cam")
            ref = DatasetRef(dataset_type, data_id, run, id_generation_mode=DatasetIdGenEnum.DATAID_TYPE_RUN)
            return butler.put({"run": run, **data_id.mapping}, ref)

        seeing = define("seeing", ["visit", "detector"])
        bias = define("bias", ["detector"], isCalibration=True)
        flat = define("flat", ["detector", "physical_filter"], isCalibration=True)
        define("unused", ["tract"])
        first = [put(seeing, "runs/v1", visit=v, detector=d) for v in (101, 99, 1000) for d in (10, 2)]
        put(seeing, "runs/v2", visit=101, detector=2)
        put(seeing, "runs/v2", visit=99, detector=1)
        put(define("task_config", []), "runs/v2")
        calibrations = [put(bias, "calib/run", detector=d) for d in (1, 2)]
        calibrations.append(put(flat, "calib/run", detector=1, physical_filter="Cam-r"))
        put(bias, "calib/new", detector=1)

        butler.collections.register("runs/empty")
        butler.collections.register("best", CollectionType.TAGGED)
        butler.registry.associate("best", first[:3])
        butler.collections.register("calib", CollectionType.CALIBRATION)
        butler.registry.certify("calib", calibrations, Timespan(_day(1), _day(9)))
        chains = {"runs": ["runs/v2", "runs/v1"], "all": ["runs", "calib", "best"], "none": []}
        for name, children in {**chains, "calib/inputs": ["calib/new", "calib/run"]}.items():
            butler.collections.register(name, CollectionType.CHAINED)
            butler.collections.redefine_chain(name, children)


def contents(root):
    """Everything that a command could have changed, without what differs between two copies."""
    with Butler.from_config(root) as butler:
        types = sorted(butler.registry.queryDatasetTypes())
        infos = butler.collections.query_info("*", include_doc=True)

        @functools.cache
        def stored(ref):
            return butler.stored(ref) and [str(butler.getURI(ref)).replace(root, ""), butler.get(ref)]

        members = collections.defaultdict(list)
        for dataset_type in types:
            for a in butler.registry.queryDatasetAssociations(dataset_type, "*"):
                computed_id = a.ref.id.version == 5 and a.ref.id
                facts = [dataset_type.name, a.ref.run, a.ref.dataId, a.timespan, computed_id, stored(a.ref)]
                members[a.collection].append(str(facts))

        return {
            "types": [repr(dataset_type) for dataset_type in types],
            "collections": {
                c.name: [c.type.name, c.doc, c.children, sorted(members[c.name])] for c in infos
            },
            "records": {
                element.name: sorted(map(repr, butler.query_dimension_records(element.name, explain=False)))
                for element in butler.dimensions.database_elements
                if element.has_own_table
            },
        }
