"""Single operations on repositories that stay open, and what the reference then finds in them."""

import astropy.time
import exchange  # noqa: F401 (it silences warnings)
from lsst.daf.butler import Butler, CollectionType, DatasetRef, FileDataset, Timespan
from lsst.daf.butler.registry import ConflictingDefinitionError, MissingCollectionError

_open = {}


def _butler(root):
    if root not in _open:
        _open[root] = Butler.from_config(root, writeable=True)
    return _open[root]


def close():
    while _open:
        _open.popitem()[1].close()


def _span(days):
    return Timespan(*(day and astropy.time.Time(f"2024-01-{day:02}", scale="tai") for day in days))


def _find(butler, step):
    refs = [butler.find_dataset("flat", data_id, collections=step["run"]) for data_id in step["dataIds"]]
    return [ref for ref in refs if ref is not None]


def _apply(butler, step):
    kind, run = step["kind"], step["run"]
    if kind == "put":
        butler.collections.register(run)
        # A conflict goes first, because the reference's rollback leaves the files of the puts before it.
        is_new = lambda data_id: butler.find_dataset("flat", data_id, collections=run) is None  # noqa: E731
        with butler.transaction():
            for data_id in sorted(step["dataIds"], key=is_new):
                butler.put(step["value"], "flat", data_id, run=run)
    elif kind == "ingest":
        butler.collections.register(run)
        ref = DatasetRef(butler.get_dataset_type("flat"), step["dataIds"][0], run=run)
        if butler.find_dataset("flat", ref.dataId, collections=run) is None:
            butler.ingest(FileDataset(step["path"], ref), transfer=step["mode"])
    elif kind == "tag":
        butler.registry.associate("tagged", _find(butler, step))
    elif kind == "untag":
        butler.pruneDatasets(_find(butler, step), tags=["tagged"])
    elif kind == "certify":
        butler.registry.certify("calib", _find(butler, step), _span(step["days"]))
    elif kind == "decertify":
        # The reference fails an assertion of its own if the collection never held the dataset type.
        if "flat" in butler.collections.get_info("calib", include_summary=True).dataset_types:
            butler.registry.decertify("calib", "flat", _span(step["days"]), dataIds=step["dataIds"])
    elif kind == "unstore":
        butler.pruneDatasets(_find(butler, step), disassociate=False, unstore=True)
    elif kind == "purge":
        butler.pruneDatasets(_find(butler, step), unstore=True, purge=True)
    elif kind == "chain":
        butler.collections.prepend_chain("chain", run)
    elif kind == "removeRun":
        butler.removeRuns([run], unlink_from_chains=True)
    elif kind == "transfer":
        donor = _butler(step["donor"])
        butler.transfer_from(donor, _find(donor, step), transfer="copy")
    elif kind == "import":
        butler.import_(directory=step["path"], format="yaml", transfer="copy")
    elif kind == "zip":
        butler.ingest_zip(step["path"], transfer="copy")
    else:
        raise SystemExit(f"unknown step {kind}")


def apply(root, step):
    """Tells whether the step was accepted."""
    try:
        _apply(_butler(root), step)
    except (ConflictingDefinitionError, MissingCollectionError) as error:
        return f"refused: {type(error).__name__}"
    return "done"


def contents(root):
    """One line for each collection, dataset and membership."""
    butler = _butler(root)
    lines = [f"{info.type.name} {info.name} {','.join(info.children)}" for info in butler.collections.query_info("*")]
    kinds = {CollectionType.RUN, CollectionType.TAGGED, CollectionType.CALIBRATION}
    for member in butler.registry.queryDatasetAssociations("flat", ..., collectionTypes=kinds):
        ref = member.ref
        line = f"{member.collection} has {ref.run}/{ref.dataId['detector']}"
        if member.collection == ref.run:
            line += f" = {butler.get(ref)['n'] if butler.stored(ref) else 'unstored'}"
        elif member.timespan is not None:
            line += f" in {member.timespan.nsec[0]}-{member.timespan.nsec[1]}"
        lines.append(line)
    return sorted(lines)
