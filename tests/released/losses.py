"""Compares what a release had with what there is now, which may have more."""

import csv

from solver.io import network_tables


def losses(released, now, place=""):
    """Each value that is gone or has changed. A dictionary may gain keys."""
    if isinstance(released, dict) and isinstance(now, dict):
        return [
            loss
            for key, value in released.items()
            for loss in (
                losses(value, now[key], f"{place}/{key}")
                if key in now
                else [f"{place}/{key}: is gone"]
            )
        ]
    if isinstance(released, list) and isinstance(now, list | tuple) and len(released) == len(now):
        pairs = enumerate(zip(released, now, strict=True))
        return [loss for at, pair in pairs for loss in losses(*pair, f"{place}/{at}")]
    return [] if released == now else [f"{place}: was {released!r}, is {now!r}"]


def table_losses(files, network):
    """`files` has the text of each CSV file, by its name. A table may gain columns."""
    released = {
        name.removesuffix(".csv"): list(csv.DictReader(text.splitlines()))
        for name, text in files.items()
    }
    now = {
        name: [dict(zip(header, row, strict=True)) for row in rows]
        for name, (header, *rows) in network_tables(network).items()
    }
    return losses(released, now)
