"""What astropy and the reference make of times. Nanoseconds travel as text, which JSON does not round."""

import logging
import warnings

import astropy.time
from astropy.utils import iers
from lsst.daf.butler import Timespan
from lsst.daf.butler.queries.expressions.parser.parserYacc import _parseTimeString
from lsst.daf.butler.time_utils import TimeConverter

iers.conf.auto_download = False
warnings.simplefilter("ignore")
logging.getLogger("lsst.daf.butler.time_utils").setLevel(logging.ERROR)
converter = TimeConverter()


def limits():
    return [str(converter.min_nsec), str(converter.max_nsec)]


def names():
    return {"formats": list(astropy.time.Time.FORMATS), "scales": list(astropy.time.Time.SCALES)}


def _literal(text):
    try:
        return str(converter.astropy_to_nsec(_parseTimeString(text)))
    except Exception:
        return None


def literals(texts):
    """The instant of each query literal, or None where it is refused."""
    return [_literal(text) for text in texts]


def _formatted(nanoseconds, format, scale, digits):
    time = getattr(converter.nsec_to_astropy(int(nanoseconds)), scale)
    time.precision = digits
    return time.to_value(format)


def formatted(cases):
    return [_formatted(*case) for case in cases]


def _span(bounds):
    return Timespan(None, None, _nsec=tuple(map(int, bounds)))


def _bounds(span):
    return [str(bound) for bound in span.nsec]


def span_facts(pairs):
    return [
        {
            "text": str(a),
            "overlaps": a.overlaps(b),
            "contains": a.contains(b),
            "intersection": _bounds(a.intersection(b)),
            "difference": [_bounds(part) for part in a.difference(b) if not part.isEmpty()],
        }
        for a, b in (map(_span, pair) for pair in pairs)
    ]
