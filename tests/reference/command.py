"""Runs the reference's `butler` command in this process, and describes its commands."""

import io
import logging
import warnings
from contextlib import redirect_stdout

import click
from astropy.table import Table
from click.testing import CliRunner
from lsst.daf.butler.cli.butler import cli
from lsst.daf.butler.cli.cliLog import CliLog


def run(args, stdin=None, env=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = CliRunner().invoke(cli, args, input=stdin, env=env)
    CliLog.resetLog()
    logging.getLogger().handlers.clear()
    return {"status": result.exit_code, "out": result.stdout, "err": result.stderr}


def _parameter(parameter):
    default = parameter.default
    callback = getattr(parameter.callback, "func", parameter.callback)
    return {
        "positional": isinstance(parameter, click.Argument),
        "spellings": parameter.opts + parameter.secondary_opts,
        "required": parameter.required,
        "many": parameter.multiple or parameter.nargs == -1,
        "commas": getattr(callback, "__name__", None) in ("split_commas", "split_kv", "makeCollectionTypes"),
        "type": {"boolean": "flag", "integer": "integer"}.get(parameter.type.name, "text"),
        "choices": sorted(getattr(parameter.type, "choices", [])),
        "default": default if isinstance(default, (str, int, list)) else None,
    }


def definitions():
    """The parameters of each command, and under "" the global ones. Headings in the help are no parameters."""
    context = click.Context(cli)
    commands = {"": cli, **{name: cli.get_command(context, name) for name in cli.list_commands(context)}}
    return {
        name: [_parameter(p) for p in command.params if not p.name.startswith("option_section")]
        for name, command in commands.items()
    }


def print_tables(tables):
    """What Astropy prints for each table."""
    printed = []
    for table in tables:
        with redirect_stdout(io.StringIO()) as out:
            align = "<" if table["align"] == "left" else None
            Table(rows=table["rows"], names=table["columns"], dtype=[object] * len(table["columns"])).pprint_all(align=align)
        printed.append(out.getvalue())
    return printed
