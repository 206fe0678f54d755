"""A made-up network of three stations, as the text of its tables."""

import io
import zipfile

import pytest

from solver.io import read_network
from solver.model.errors import InputError

TABLES = {
    "stations": (
        "station,name,tracks,platforms,turn,yard,lat\n"
        "NA,Nyköping,4,3,yes,yes,58.75\n"
        "B,Bridge,2,2,no,no,\n"
        "007,Café,2,2,yes,no,58.9\n"
    ),
    "sections": "from,to,km,tracks,headway\nNA,B,7.5,2,120\nB,007,2.5,1,\n",
    "trains": "train,line,category,next\n011,800,IC,12\n12,800,IC,\n",
    "timetable": (
        "train,station,arrival,departure,stop\n"
        "011,NA,,08:06,yes\n"
        "011,B,08:12,08:12,no\n"
        "011,007,08:14,,yes\n"
        "12,007,,23:50,yes\n"
        "12,B,23:55,23:56:30,yes\n"
        "12,NA,24:05,,yes\n"
    ),
    "rules": "rule,value\nsupplement,0.05\nturn_time,420\n",
}


def edited(table, old, new):
    assert old in TABLES[table]
    return {table: TABLES[table].replace(old, new)}


def write_folder(folder, **changes):
    """A change is a table's text, its bytes, or `None` to leave it out."""
    folder.mkdir(exist_ok=True)
    for table, content in {**TABLES, **changes}.items():
        if content is not None:
            data = content if isinstance(content, bytes) else content.encode()
            (folder / f"{table}.csv").write_bytes(data)
    return folder


def read(folder, **changes):
    return read_network(write_folder(folder, **changes))


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def content(network):
    return network.stations, network.sections, network.trains, network.rules


def everything(network):
    """`content`, with the optional tables, and with the order of all rows."""
    layout = network.layout
    tables = (layout.sections, layout.switches, layout.blocks, layout.routes) if layout else ()
    keyed = [list(table.items()) for table in (network.stations, network.trains, *tables)]
    notes = layout and (layout.assumed, layout.notes)
    return keyed, network.sections, network.rules, notes, network.connections, network.feed


def problems(function, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keywords)
    return caught.value.problems
