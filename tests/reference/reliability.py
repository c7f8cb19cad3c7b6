"""The reference as a second writer."""

import contextlib

from lsst.daf.butler import Butler, CollectionType, DatasetType, Timespan
from lsst.daf.butler.datastores.fileDatastore import FileDatastore
from lsst.daf.butler.registry import ConflictingDefinitionError
from lsst.resources import ResourcePath

open_put = contextlib.ExitStack()


def detector(number):
    return {"instrument": "Cam", "detector": number}


def checksums(paths):
    return [FileDatastore.computeChecksum(ResourcePath(path)) for path in paths]


def begin_put(root, run, data_id):
    """Puts a dataset in a transaction that stays open until end_put."""
    butler = open_put.enter_context(Butler.from_config(root, run=run))
    open_put.enter_context(butler.transaction())
    butler.put({"by": "reference"}, "stats", data_id)


def end_put(commits):
    with contextlib.suppress(InterruptedError), open_put:
        if not commits:
            raise InterruptedError()


def churn(root, run, rounds):
    with Butler.from_config(root, run=run) as butler:
        for _ in range(rounds):
            refs = [butler.put({"id": number}, "stats", detector(number)) for number in range(4)]
            butler.pruneDatasets(refs, purge=True, unstore=True)


def load():
    """Returns once this module is imported."""


def contend(root, me, plan):
    """The same steps as tests/reliability/contender.ts. It gives the contested detectors that it won."""
    with Butler.from_config(root, writeable=True) as butler:
        butler.collections.register("shared")
        butler.registry.registerDatasetType(
            DatasetType("bias", ["detector"], "StructuredDataDict", universe=butler.dimensions, isCalibration=True)
        )
        butler.collections.register("chain", CollectionType.CHAINED)
        butler.collections.register("calib", CollectionType.CALIBRATION)
        butler.collections.register(f"own{me}")
        butler.collections.prepend_chain("chain", f"own{me}")
        won = []
        for number in plan["contested"]:
            with contextlib.suppress(ConflictingDefinitionError):
                butler.put({"by": me}, "bias", detector(number), run="shared")
                won.append(number)
        refs = [butler.put({"by": me}, "bias", detector(number), run="shared") for number in plan["own"]]
        always = Timespan(None, None)
        butler.registry.certify("calib", refs, always)
        rival = butler.put({"by": me}, "bias", detector(0), run=f"own{me}")
        try:
            butler.registry.certify("calib", [rival], always)
        except ConflictingDefinitionError:
            return {"won": won, "certified": False}
        return {"won": won, "certified": True}


def add_definitions(root, run, name):
    with Butler.from_config(root, run=run) as butler:
        butler.registry.registerDatasetType(
            DatasetType(name, ["physical_filter"], "StructuredDataDict", universe=butler.dimensions)
        )
        butler.put({"by": "reference"}, name, instrument="Cam", physical_filter="Cam-g")
        butler.collections.prepend_chain("chain", run)
