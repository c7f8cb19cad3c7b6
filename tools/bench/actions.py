"""What is timed in the reference, each by the quickest public way that it has. actions.ts does the same for us.

Libraries are imported where they are needed, so that a process's peak memory holds only what its action uses.
"""

import collections
import re
import zlib

# Only `work` is timed; `lines` then describes its result.
Round = collections.namedtuple("Round", "work lines")

TYPE = "calexp"
RUN = "output"
DETECTORS = 200
VALUES_READ_BACK = 50


def data_id_of(n):
    return {"instrument": "Cam", "visit": n // DETECTORS, "detector": n % DETECTORS}


def value_of(n):
    return {"index": n, "seeing": 0.5 + n % 7 / 8, "label": f"item {n}", "flags": [1, 2, 3]}


def scattered(count, limit):
    return [n * 7919 % limit for n in range(count)]


def ref_lines(refs):
    return (f"{ref.id} {ref.run} {ref.dataId['visit']} {ref.dataId['detector']} {ref.dataId['band']}" for ref in refs)


def value_lines(values):
    return (f"{v['index']} {v['seeing']:g} {v['label']} {','.join(map(str, v['flags']))}" for v in values)


def writing(butler, work):
    def lines(_):
        refs = butler.query_datasets(TYPE, RUN, order_by=["visit", "detector"], limit=None)
        yield from (f"{ref.dataId['visit']} {ref.dataId['detector']}" for ref in refs)
        yield from value_lines(butler.get(refs[at]) for at in scattered(VALUES_READ_BACK, len(refs)))

    return Round(work, lines)


def put(task, open):
    butler = open(task.path, run=RUN)
    items = [(value_of(n), data_id_of(n)) for n in range(task.count)]
    return writing(butler, lambda: [butler.put(value, TYPE, data_id) for value, data_id in items])


def putMany(task, open):
    """It has no batch put: the nearest is one transaction, with its caches on and the data IDs expanded in one query."""
    butler = open(task.path, run=RUN)
    items = [(value_of(n), data_id_of(n)) for n in range(task.count)]

    def work():
        with butler.transaction(), butler.registry.caching_context():
            with butler.query() as query:
                found = query.where(instrument="Cam").data_ids(["visit", "detector"]).with_dimension_records()
                expanded = {(data_id["visit"], data_id["detector"]): data_id for data_id in found}
            for value, data_id in items:
                butler.put(value, TYPE, expanded[data_id["visit"], data_id["detector"]])

    return writing(butler, work)


putConcurrently = putMany


def get(task, open):
    butler = open(task.path, collections=[RUN])
    data_ids = [data_id_of(n) for n in scattered(task.count, task.count)]
    return Round(lambda: [butler.get(TYPE, data_id) for data_id in data_ids], value_lines)


def getMany(task, open):
    butler = open(task.path, collections=[RUN])
    return Round(lambda: [butler.get(ref) for ref in butler.query_datasets(TYPE, limit=None)], value_lines)


def find(task, open):
    butler = open(task.path, collections=["chain"])
    data_ids = [data_id_of(n) for n in scattered(task.count, task.visits * DETECTORS)]
    return Round(lambda: [butler.find_dataset(TYPE, data_id) for data_id in data_ids], ref_lines)


def findAbsent(task, open):
    butler = open(task.path, collections=["chain"])
    data_ids = [data_id_of(task.visits * DETECTORS + n) for n in range(task.count)]
    return Round(
        lambda: [butler.find_dataset(TYPE, data_id) for data_id in data_ids],
        lambda refs: (next(ref_lines([ref])) if ref else "none" for ref in refs),
    )


def queryVisit(task, open):
    butler = open(task.path, collections=["chain"])
    wheres = [f"instrument = 'Cam' AND visit = {visit}" for visit in scattered(task.count, task.visits)]
    return Round(lambda: [ref for where in wheres for ref in butler.query_datasets(TYPE, where=where)], ref_lines)


def queryRun(task, open):
    butler = open(task.path)
    return Round(lambda: butler.query_datasets(TYPE, "run/0", limit=None), ref_lines)


def queryChain(task, open):
    butler = open(task.path)
    return Round(lambda: butler.query_datasets(TYPE, "chain", limit=None), ref_lines)


def queryPattern(task, open):
    butler = open(task.path)
    where = "instrument = 'Cam' AND visit = 1"
    return Round(lambda: butler.query_datasets(TYPE, "*", find_first=False, where=where, limit=None), ref_lines)


def stream(task, open):
    butler = open(task.path)

    def refs():
        with butler.query() as query:
            yield from query.datasets(TYPE, "chain", find_first=False)

    return Round(lambda: collections.deque(refs(), maxlen=0), lambda _: ref_lines(refs()))


def spatialJoin(task, open):
    butler = open(task.path)
    where = "instrument = 'Cam' AND skymap = 'Map'"
    return Round(
        lambda: butler.query_data_ids(["visit", "detector", "patch"], where=where, limit=None),
        lambda data_ids: (f"{d['visit']} {d['detector']} {d['tract']} {d['patch']}" for d in data_ids),
    )


def ingest(task, open):
    from lsst.daf.butler import DatasetRef, FileDataset

    butler = open(task.path, run=RUN)
    dataset_type = butler.get_dataset_type(TYPE)
    files = [
        FileDataset(f"{task.other}/{n}.yaml", DatasetRef(dataset_type, standard_data_id(butler, n), RUN))
        for n in range(task.count)
    ]
    return writing(butler, lambda: butler.ingest(*files, transfer=task.variant))


def standard_data_id(butler, n):
    from lsst.daf.butler import DataCoordinate

    return DataCoordinate.standardize(data_id_of(n), universe=butler.dimensions)


def transfer(task, open):
    butler, source = open(task.path, writeable=True), open(task.other)
    refs = source.query_datasets(TYPE, RUN, limit=None, with_dimension_records=True)
    options = {"transfer": "copy", "register_dataset_types": True, "transfer_dimensions": True}
    return writing(butler, lambda: butler.transfer_from(source, refs, **options))


def export(task, open):
    import pathlib

    butler = open(task.path)
    refs = butler.query_datasets(TYPE, RUN, limit=None, with_dimension_records=True)
    file = pathlib.Path(task.other, "export.yaml")

    def work():
        with butler.export(filename=str(file)) as contents:
            contents.saveDatasets(refs)

    return Round(work, lambda _: re.findall(r"[0-9a-f-]{36}|output/\S+\.yaml|encoded:", file.read_text()))


def import_(task, open):
    butler = open(task.path, writeable=True)
    return writing(butler, lambda: butler.import_(directory=task.other, filename="export.yaml", transfer="copy"))


def parquet(task, _):
    import pyarrow.parquet

    return Round(
        lambda: pyarrow.parquet.read_table(task.path, use_threads=task.variant == "threads"),
        lambda table: (f"{name} {zlib.crc32(table[name].to_numpy().tobytes())}" for name in table.column_names),
    )


def fits(task, _):
    import astropy.io.fits

    return Round(
        lambda: astropy.io.fits.getdata(task.path, 1),
        lambda pixels: [str(zlib.crc32(pixels.astype(pixels.dtype.newbyteorder("=")).tobytes()))],
    )
