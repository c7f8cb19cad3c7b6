"""Lists what the reference's main classes offer."""

from lsst.daf.butler import Butler, ButlerCollections, Config, Registry
from lsst.daf.butler.queries import Query
from lsst.resources import ResourcePath


def public_members():
    classes = [Butler, ButlerCollections, Registry, Query, ResourcePath, Config]
    return {cls.__name__: [name for name in dir(cls) if not name.startswith("_")] for cls in classes}
