"""The reference's configuration classes, and the YAML and JSON libraries that it uses."""

import base64
import datetime
import fnmatch
import json
import os
import struct
import warnings
from unittest import mock

import yaml


def typed(value):
    """A value as JSON that keeps Python's types apart."""
    if isinstance(value, bool) or value is None or isinstance(value, str):
        return value
    if isinstance(value, int):
        return {"int": str(value)}
    if isinstance(value, float):
        return {"float": "nan" if value != value else struct.pack(">d", value).hex()}
    if isinstance(value, bytes):
        return {"bytes": base64.b64encode(value).decode()}
    if isinstance(value, datetime.datetime) and value.tzinfo:
        return {"instant": value.astimezone(datetime.UTC).replace(tzinfo=None).isoformat(timespec="microseconds")}
    if isinstance(value, datetime.datetime):
        return {"time": value.isoformat(timespec="microseconds")}
    if isinstance(value, datetime.date):
        return {"date": value.isoformat()}
    if isinstance(value, list):
        return [typed(item) for item in value]
    return {"map": {key: typed(item) for key, item in value.items()}}


def outcome(compute):
    try:
        return {"value": compute()}
    except Exception as error:
        return {"error": type(error).__name__}


def read_yaml(texts):
    return [outcome(lambda: typed(yaml.load(text, yaml.CSafeLoader))) for text in texts]


def read_json(texts):
    return [outcome(lambda: typed(json.loads(text))) for text in texts]


def rewrite_yaml(texts, options):
    return [yaml.safe_dump(yaml.safe_load(text), **options) for text in texts]


def rewrite_json(texts):
    return [json.dumps(json.loads(text)) for text in texts]


def match_globs(pairs):
    return [fnmatch.fnmatchcase(name, glob) for glob, name in pairs]


def butler():
    import lsst.daf.butler

    return lsst.daf.butler


def load(uri, env):
    with mock.patch.dict(os.environ, env):
        return butler().Config(uri).toDict()


def dump(data, format):
    return butler().Config(data).dump(format=format)


def operate(cases):
    """Applies one method to each configuration, and gives what it returns or else what it leaves."""

    def apply(data, method, args):
        config = butler().Config(data)
        args = [tuple(arg) if index == 0 and isinstance(arg, list) else arg for index, arg in enumerate(args)]
        result = getattr(config, method)(*args)
        if method in ("__setitem__", "__delitem__", "update", "merge", "setdefault"):
            result = config
        return json.loads(json.dumps(result, default=lambda inner: inner.toDict()))

    return [outcome(lambda: apply(*case)) for case in cases]


def subset_class(kind):
    fields = {"component": kind.get("component"), "defaultConfigFile": kind.get("defaultConfigFile")}
    return type("Subset", (butler().ConfigSubset,), {**fields, "requiredKeys": kind.get("requiredKeys", ())})


def subset(data, kind, search_paths, env):
    with mock.patch.dict(os.environ, env):
        config = subset_class(kind)(data, searchPaths=search_paths)
    return {"config": config.toDict(), "filesRead": [str(file) for file in config.filesRead]}


def update_parameters(data, kind, full, changes):
    config = butler().Config(data)
    butler().Config.updateParameters(subset_class(kind), config, butler().Config(full), **changes)
    return config.toDict()


def butler_config(source, search_paths=None, env={}):
    with mock.patch.dict(os.environ, env):
        source = butler().Config(source) if isinstance(source, dict) else source
        return butler().ButlerConfig(source, searchPaths=search_paths).toDict()


def dimension_config(source=None, search_paths=None):
    return butler().DimensionConfig(source, searchPaths=search_paths).toDict()


def make_repo_config(root, options):
    """Runs makeRepo up to the registry, and gives the file that it wrote."""
    with mock.patch.object(butler().Butler, "_make_repo_registry"), warnings.catch_warnings(action="ignore"):
        config = butler().Butler.makeRepo(root, **options)
    return {"file": str(config.configFile), "text": config.configFile.read().decode()}
