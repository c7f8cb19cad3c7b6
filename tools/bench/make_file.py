"""Writes a seeded input with PyArrow or Astropy: `make_file.py PATH parquet ROWS`, or `PATH RICE_1|GZIP_2 SIDE`."""

import sys

import numpy

path, kind, size = sys.argv[1], sys.argv[2], int(sys.argv[3])
random = numpy.random.default_rng(1)

if kind == "parquet":
    import pyarrow.parquet

    columns = {"id": numpy.arange(size)} | {f"flux{n}": random.standard_normal(size) for n in range(20)}
    pyarrow.parquet.write_table(pyarrow.table(columns), path)
else:
    from astropy.io import fits

    # Both are lossless: Rice on integers, and GZIP_2 on floats that are not quantised.
    sky = random.standard_normal((size, size), "float32") * 30 + 1000
    pixels, options = (sky.astype("int32"), {}) if kind == "RICE_1" else (sky, {"quantize_level": 0})
    fits.HDUList([fits.PrimaryHDU(), fits.CompImageHDU(pixels, compression_type=kind, **options)]).writeto(path)
