"""What lsst.sphgeom makes of regions and pixels. Regions travel as base64 text."""

import base64
import sqlite3

from lsst import sphgeom
from lsst.sphgeom import Angle, LonLat, Region, UnitVector3d


def _point(ra, dec):
    return UnitVector3d(LonLat.fromDegrees(ra, dec))


def _text(region):
    return base64.b64encode(region.encode()).decode()


def _region(text):
    return Region.decode(base64.b64decode(text))


def _pixelization(name):
    if name.startswith("htm"):
        return sphgeom.HtmPixelization(int(name.removeprefix("htm")))
    return sphgeom.HealpixPixelization(int(name.removeprefix("healpix")))


def _build(kind, *args):
    match kind:
        case "circle":
            return sphgeom.Circle(_point(*args[:2]), Angle.fromDegrees(args[2]))
        case "box":
            return sphgeom.Box(LonLat.fromDegrees(*args[:2]), *(Angle.fromDegrees(size / 2) for size in args[2:]))
        case "ellipse":
            return sphgeom.Ellipse(_point(*args[:2]), *map(Angle.fromDegrees, args[2:]))
        case "polygon":
            return sphgeom.ConvexPolygon([_point(*position) for position in args])
        case "union":
            return sphgeom.UnionRegion(*(_build(*operand) for operand in args))
        case "intersection":
            return sphgeom.IntersectionRegion(*(_build(*operand) for operand in args))
        case "pos":
            return Region.from_ivoa_pos(*args)
        case "empty" | "full":
            return getattr(getattr(sphgeom, args[0]), kind)()


def _built(recipe):
    try:
        return _text(_build(*recipe))
    except ValueError:
        return None


def build(recipes):
    """The region of each [kind, *arguments], or None where it is refused."""
    return [_built(recipe) for recipe in recipes]


def encoded_again(texts):
    return [_text(_region(text)) for text in texts]


def overlaps(texts, pairs):
    """Whether a query keeps each pair: it drops only those that are surely apart."""
    regions = [_region(text) for text in texts]
    return [regions[a].overlaps(regions[b]) is not False for a, b in pairs]


def _stretched(region):
    if isinstance(region, sphgeom.CompoundRegion):
        return any(map(_stretched, _operands(region)))
    if not isinstance(region, sphgeom.ConvexPolygon) or any(region.contains(_point(0, dec)) for dec in (-90, 90)):
        return False
    return region.getBoundingBox().getLon().isFull()


def stretched(texts):
    """Whether each region has a polygon whose bounding box goes round the sky although it holds no pole."""
    return [_stretched(_region(text)) for text in texts]


def contains(texts, positions):
    points = [_point(*position) for position in positions]
    return [[region.contains(point) for point in points] for region in map(_region, texts)]


def indexes(name, positions):
    pixels = _pixelization(name)
    return [int(pixels.index(_point(*position))) for position in positions]


def pixel_regions(name, numbers):
    pixels = _pixelization(name)
    return [_text(pixels.pixel(number)) for number in numbers]


def universe(name):
    return list(_pixelization(name).universe()[0])


def _operands(region):
    return [region.cloneOperand(i) for i in range(region.nOperands())]


def _without_ellipses(region):
    """sphgeom's HTM envelope of an ellipse can crash the process, so ask for that of its bounding circle."""
    if isinstance(region, sphgeom.CompoundRegion):
        return type(region)(*map(_without_ellipses, _operands(region)))
    return region.getBoundingCircle() if isinstance(region, sphgeom.Ellipse) else region


def envelopes(name, texts):
    pixels = _pixelization(name)
    return [[list(pair) for pair in pixels.envelope(_without_ellipses(_region(text)))] for text in texts]


def stored_regions(path):
    """Every distinct region in a SQLite registry."""
    database = sqlite3.connect(f"file:{path}?immutable=1", uri=True)
    tables = database.execute(
        "SELECT m.name FROM sqlite_master m, pragma_table_info(m.name) c WHERE m.type = 'table' AND c.name = 'region'"
    ).fetchall()
    rows = [row for (table,) in tables for row in database.execute(f'SELECT region FROM "{table}"')]
    database.close()
    return sorted({text for (text,) in rows if text})
