"""What lsst.resources makes of URIs, and its access to storage."""

import logging
import os

from lsst.resources import ResourcePath

logging.getLogger("lsst.resources").setLevel(logging.ERROR)


def _shown(value):
    if not isinstance(value, ResourcePath):
        return value
    is_folder = True if value.path.endswith("/") else value.dirLike
    return [value.scheme, value.netloc, value.path, value.params, value.query, value.fragment, is_folder]


def _outcome(compute):
    try:
        return _shown(compute())
    except (ValueError, RuntimeError, AttributeError):
        return "refused"


def _answers(case):
    # A fresh value each time: some methods change the one that they are called on.
    def uri():
        return ResourcePath(case["text"], **case["options"])

    questions = {
        "parse": uri,
        "format": lambda: uri().geturl(),
        "osPath": lambda: uri().ospath,
        "relativeToPathRoot": lambda: uri().relativeToPathRoot,
        "isRoot": lambda: uri().is_root,
        "isLocal": lambda: uri().isLocal,
        "isAbsolute": lambda: uri().isabs(),
        "abspath": lambda: uri().abspath(),
        "root": lambda: uri().root_uri(),
        "basename": lambda: uri().basename(),
        "dirname": lambda: uri().dirname(),
        "parent": lambda: uri().parent(),
        "extension": lambda: uri().getExtension(),
        "updatedExtension": lambda: uri().updatedExtension(case["extension"]),
        "updatedFile": lambda: uri().updatedFile(case["name"]),
        "join": lambda: uri().join(case["tail"]),
        "replace": lambda: uri().replace(fragment="f=1"),
        "relativeTo": lambda: uri().relative_to(ResourcePath(case["folder"], forceAbsolute=False)),
    }
    return {name: _outcome(question) for name, question in questions.items()}


def answers(cases, cwd, env):
    os.chdir(cwd)
    os.environ.update(env)
    return [_answers(case) for case in cases]


def write_in(folder, name, text):
    ResourcePath(folder).join(name).write(text.encode())


def read_below(folder):
    root = ResourcePath(folder)
    return {uri.relative_to(root): uri.read().decode() for uri in ResourcePath.findFileResources([root])}
