"""Writes FITS files with Astropy, and says what Astropy reads in any file."""

import hashlib
import re
import warnings

import numpy as np
from astropy.io import fits
from astropy.table import Table

INTEGERS = ["uint8", "int8", "int16", "uint16", "int32", "uint32", "int64", "uint64"]
LAYOUT = re.compile(r"(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BSCALE|BZERO|BLANK|CHECKSUM|DATASUM)$")
TABLE_LAYOUT = re.compile(r"(TFIELDS|THEAP|FLAGCOL|T(TYPE|FORM|UNIT|NULL|SCAL|ZERO|DIM|DISP|BCOL|DOC|COMM|CCLS|FLAG|FDOC)\d+)$")


def digest(array):
    """The type, and a hash of the little-endian values with one kind of NaN."""
    array = np.array(array, dtype=array.dtype.newbyteorder("<"), order="C")
    if array.dtype.kind == "f":
        array[np.isnan(array)] = np.nan
    return f"{array.dtype.name} {hashlib.sha1(array.tobytes()).hexdigest()}"


def plain(value):
    if isinstance(value, fits.card.Undefined):
        return None
    if isinstance(value, int) and abs(value) >= 2**53:
        return f"{value}n"
    return value


def keywords(hdu):
    found = {}
    for card in hdu.header.cards:
        key = card.rawkeyword
        if card.is_blank or LAYOUT.match(key) or (not hdu.is_image and TABLE_LAYOUT.match(key)):
            continue
        found.setdefault(key, []).append(plain(card.rawvalue))
    return found


def pairs(array):
    return np.stack([array.real, array.imag], axis=-1) if array.dtype.kind == "c" else array


def columns(hdu):
    for number, column in enumerate(hdu.columns, 1):
        data = hdu.data.field(number - 1)
        code = re.search("[A-Z]+", str(column.format))[0]
        about = {"name": column.name, "unit": column.unit or None}
        if hdu.header.get("FLAGCOL") == number:
            for bit in range(data.shape[1]):
                yield {"name": hdu.header[f"TFLAG{bit + 1}"], "unit": None, "shape": [], "values": digest(data[:, bit])}
        elif code in ("PA", "QA"):
            yield {**about, "shape": [], "values": ["".join(np.asarray(cell).tolist()).rstrip() for cell in data]}
        elif code[0] in "PQ":
            cells = [pairs(np.asarray(cell)).ravel() for cell in data]
            yield {**about, "lengths": [len(cell) for cell in cells], "values": digest(np.concatenate(cells))}
        elif data.dtype.kind in "SU":
            texts = [str(text).split("\0")[0].rstrip() for text in np.asarray(data).astype(str).ravel()]
            yield {**about, "shape": data.shape[1:], "values": texts}
        else:
            data = pairs(data.astype("int64") if isinstance(hdu, fits.TableHDU) and code == "I" else data)
            yield {**about, "shape": data.shape[1:], "values": digest(data)}


def describe(path, verify=False):
    """Every HDU's keywords and values. With `verify`, any departure from the standard, or any warning, raises."""
    with warnings.catch_warnings():
        warnings.simplefilter("error" if verify else "ignore")
        if verify:
            with fits.open(path, disable_image_compression=True) as hdus:
                hdus.verify("exception")
        with fits.open(path, memmap=False) as hdus:
            described = []
            for hdu in hdus:
                entry = {"header": keywords(hdu)}
                if not hdu.is_image:
                    entry |= {"rowCount": hdu.header["NAXIS2"], "columns": list(columns(hdu))}
                elif hdu.data is not None:
                    entry |= {"shape": hdu.data.shape, "values": digest(hdu.data)}
                described.append(entry)
            return described


def cut(path, hdu, box):
    x, y, width, height = (box[key] for key in ("x", "y", "width", "height"))
    with fits.open(path, memmap=False) as hdus:
        return digest(hdus[hdu].section[..., y : y + height, x : x + width])


def masked_rows(path):
    """The rows as Astropy's tables see them, with None for what is masked."""
    table = Table.read(path, character_as_bytes=False)
    return [{name: plain(table[name].tolist()[i]) for name in table.colnames} for i in range(len(table))]


def sky_at(path, hdu, x, y):
    from astropy.wcs import WCS

    return [float(angle) for angle in WCS(fits.getheader(path, hdu)).pixel_to_world_values(x, y)]


def detector(path, box=None):
    """A raw's amplifiers, put in place by NumPy's slices."""

    def section(text):
        x1, x2, y1, y2 = map(int, re.findall(r"\d+", text))
        return np.ix_(*(np.linspace(a - 1, b - 1, abs(b - a) + 1).round().astype(int) for a, b in ((y1, y2), (x1, x2))))

    with fits.open(path) as hdus:
        amplifiers = [hdu for hdu in hdus[1:] if hdu.is_image]
        shape = [max(section(hdu.header["DETSEC"])[axis].max() for hdu in amplifiers) + 1 for axis in (0, 1)]
        whole = np.zeros(shape, amplifiers[0].data.dtype)
        for hdu in amplifiers:
            whole[section(hdu.header["DETSEC"])] = hdu.data[section(hdu.header["DATASEC"])]
    return digest(whole[box["y"] :, box["x"] :][: box["height"], : box["width"]] if box else whole)


def noise(rng, dtype, shape):
    """Floats with some NaN; integers that are flat, quiet, spiky and wild in turn, which takes every path of Rice."""
    if dtype.startswith("float"):
        data = rng.normal(100, 10, shape).astype(dtype)
        data.flat[::97] = np.nan
        data.flat[5::101] = 0
        return data
    info = np.iinfo(dtype)
    data = rng.integers(info.min, info.max, shape, dtype, endpoint=True)
    flat = data.reshape(-1)
    quarter = flat.size // 4
    flat[:quarter] = 7
    flat[quarter : 3 * quarter] = rng.integers(50, 60, 2 * quarter)
    flat[2 * quarter : 3 * quarter : 41] = min(info.max, 30000)
    flat[-2:] = info.min, info.max
    return data


def header_file():
    header = fits.Header()
    header["OBJECT"] = ("O'Neil / field", "a quote and a slash")
    header["HIERARCH ESO DET CHIP ID"] = "ccd 1"
    header["HIERARCH lower.case_key"] = -1.5e-30
    header["LONG"] = ("It's long & winding; " * 12 + "end", "and it has a comment")
    header["HIERARCH A LONG TEXT"] = "0123456789" * 20
    header["BIG"] = 2**63 - 1
    header["HUGE"] = 1e300
    header["YES"], header["NO"], header["EMPTY"], header["NOTHING"] = True, False, "", None
    header["INDENT"] = "  two spaces"
    header.append(fits.Card.fromstring("FORTRAN =               1.5D+3"))
    header.append(("TWICE", 1))
    header.append(("TWICE", 2))
    header["COMMENT"] = "= no value"
    header["HISTORY"] = "step " * 40
    for i in range(1000):
        header[f"KEY{i}"] = i
    return [fits.PrimaryHDU(header=header)]


def scaled(rng, dtype, **cards):
    hdu = fits.ImageHDU(noise(rng, dtype, (9, 11)), do_not_scale_image_data=True)
    hdu.header.update(cards)
    return hdu


def table_file(rng):
    n = 12
    ragged = lambda dtype: np.array([np.arange(i % 5).astype(dtype) for i in range(n)], dtype=object)
    column = lambda name, format, array, **more: fits.Column(name, format, array=array, **more)
    binary = [
        *(column(t, f, noise(rng, t, n)) for t, f in zip(["uint8", "int16", "int32", "int64", "float32", "float64"], "BIJKED")),
        *(column(f"uint{b}", f, noise(rng, f"uint{b}", n), bzero=2 ** (b - 1)) for b, f in zip([16, 32, 64], "IJK")),
        column("logical", "L", rng.random(n) > 0.5),
        column("logicals", "3L", rng.random((n, 3)) > 0.5),
        column("bits", "11X", rng.random((n, 11)) > 0.5),
        column("text", "8A", ["", " lead", "12345678", "it's"] * 3),
        column("texts", "12A", [["a", "bb", "cccc"]] * n, dim="(4,3)"),
        column("vector", "3E", rng.random((n, 3)), unit="nJy"),
        column("matrix", "6J", noise(rng, "int32", (n, 2, 3)), dim="(3,2)"),
        column("complex", "C", rng.random(n) + 1j),
        column("complexes", "2M", rng.random((n, 2)) - 2j),
        *(column(f"ragged_{f}", f"{f}()", ragged(t)) for f, t in [("PB", "u1"), ("PI", "i2"), ("PJ", "i4"), ("QK", "i8"), ("PE", "f4"), ("QD", "f8")]),
        column("ragged_text", "PA()", np.array(["x" * (i % 4) + "y" for i in range(n)], dtype=object)),
        column("scaled", "I", np.arange(n, dtype="int16")),
    ]
    table = fits.BinTableHDU.from_columns(binary, name="ALL")
    table.header[f"TSCAL{len(binary)}"], table.header[f"TZERO{len(binary)}"] = 0.1, 5
    text = [column("name", "A5", ["a", "bcdef"]), column("count", "I6", [-12, 7]), column("flux", "D20.12", [1.5e-9, 3])]
    empty = fits.BinTableHDU.from_columns([column("id", "K", np.zeros(0, "int64"))])
    return [fits.PrimaryHDU(), table, fits.TableHDU.from_columns(text), empty]


def exposure_file(rng, compressed):
    wcs = dict(CTYPE1="RA---TAN", CTYPE2="DEC--TAN", CRPIX1=20.5, CRPIX2=30.5, CRVAL1=150.0, CRVAL2=2.0, CDELT1=-1e-3, CDELT2=1e-3)
    origin = dict(CTYPE1A="LINEAR", CTYPE2A="LINEAR", CRPIX1A=1.0, CRPIX2A=1.0, CRVAL1A=1000.0, CRVAL2A=-20.0)
    hdus = [fits.PrimaryHDU(header=fits.Header(dict(EXPTIME=30.5, AR_HDU=5, PSF_ID=1)))]
    for name, dtype, cards in [("IMAGE", "float32", wcs), ("MASK", "int32", {"MP_SAT": 1}), ("VARIANCE", "float32", {})]:
        data, header = noise(rng, dtype, (60, 50)), fits.Header({"EXTTYPE": name, **origin, **cards})
        tiled = dict(compression_type="RICE_1", tile_shape=(16, 16), quantize_method=1, dither_seed=7)
        hdus.append(fits.CompImageHDU(data, header, name, **tiled) if compressed else fits.ImageHDU(data, header, name))
    return hdus


def raw_file(rng):
    """Four amplifiers, read from the four corners, each with its own bias; a star lies at (30, 10)."""
    sky = rng.normal(200, 5, (40, 40))
    sky[9:12, 29:32] += 5000
    hdus = [fits.PrimaryHDU(header=fits.Header({"OBSID": "raw"}))]
    for i, (right, top) in enumerate([(0, 0), (1, 0), (0, 1), (1, 1)]):
        data = np.full((23, 26), 1000 * (i + 1), "int32")
        data[:20, 2:22] += sky[:: 1 - 2 * top, :: 1 - 2 * right][:20, :20].astype("int32")
        place = f"[{'40:21' if right else '1:20'},{'40:21' if top else '1:20'}]"
        hdus.append(fits.CompImageHDU(data, fits.Header({"DATASEC": "[3:22,1:20]", "DETSEC": place}), f"Segment{i}"))
    return hdus


def write_samples(folder):
    """Writes a small file for each encoding, and gives their names."""
    rng = np.random.default_rng(1)
    types = [*INTEGERS, "float32", "float64"]
    tiled = lambda dtype, shape=(37, 70), **how: fits.CompImageHDU(noise(rng, dtype, shape), **how)
    files = {
        "header.fits": header_file(),
        "images.fits": [fits.PrimaryHDU(noise(rng, "int16", (3, 4, 5))), fits.ImageHDU(), fits.ImageHDU(np.arange(5.0))]
        + [fits.ImageHDU(noise(rng, t, (9, 11)), name=t) for t in types],
        "scaled.fits": [fits.PrimaryHDU()]
        + [scaled(rng, t, BSCALE=0.1, BZERO=-3.3) for t in ["uint8", "int16", "int32", "int64", "float32", "float64"]]
        + [scaled(rng, "int16", BLANK=7), scaled(rng, "int32", BLANK=7, BSCALE=2.5)],
        "tables.fits": table_file(rng),
        "many.fits": [fits.PrimaryHDU()] + [fits.ImageHDU(np.full((2, 2), i, "int16")) for i in range(100)],
        "exposure.fits": exposure_file(rng, False),
        "exposure.fits.gz": exposure_file(rng, False),
        "exposure.fits.fz": exposure_file(rng, True),
        "raw.fits": raw_file(rng),
    }
    for method in ["RICE_1", "GZIP_1", "GZIP_2", "NOCOMPRESS"]:
        how = {"compression_type": method}
        hdus = [tiled(t, **how) for t in INTEGERS[: 6 if method == "RICE_1" else 8]]
        hdus += [tiled("int32", tile_shape=(10, 33), **how), tiled("int16", (5, 9, 14), tile_shape=(2, 4, 5), **how)]
        if method.startswith("GZIP"):
            hdus += [tiled(t, quantize_level=0, **how) for t in ["float32", "float64"]]
        if method != "NOCOMPRESS":
            for dither in [-1, 1, 2]:
                hdus += [tiled(t, quantize_method=dither, dither_seed=9990, **how) for t in ["float32", "float64"]]
            # A tile longer than the table of random numbers, and a flat row, which cannot be quantised.
            hdus.append(tiled("float32", (110, 120), tile_shape=(110, 120), quantize_method=1, dither_seed=1, **how))
            hdus.append(tiled("float32", quantize_method=1, dither_seed=5, **how))
            hdus[-1].data[3] = 2.5
        files[f"{method}.fits"] = [fits.PrimaryHDU(), *hdus]
    for name, hdus in files.items():
        fits.HDUList(hdus).writeto(f"{folder}/{name}")
    return list(files)


def write_large(path, method):
    """A 4k x 4k image of noise: integers for Rice, floats for the rest."""
    data = np.random.default_rng(2).standard_normal((4096, 4096), "float32") * 30 + 1000
    how = {"quantize_level": 0} if method.startswith("GZIP") else {}
    hdu = fits.CompImageHDU(data.astype("int32") if method == "RICE_1" else data, name="IMAGE", compression_type=method, **how)
    fits.HDUList([fits.PrimaryHDU(), hdu]).writeto(path)
