"""A small made-up network to overwrite with one's own, and what its columns mean."""

from solver.io.networks import demand
from solver.io.networks.crew import CREW_MEANINGS
from solver.io.networks.read import network_from_tables
from solver.io.networks.sheets import network_sheets
from solver.io.networks.stock import STOCK_MEANINGS
from solver.io.networks.write import Container, check_container, csv_files, zip_bytes
from solver.io.tables.columns import REQUIRED_LAYOUT_TABLES, TABLES
from solver.io.tables.sheets import Sheet
from solver.io.tables.write_workbook import workbook_bytes
from solver.model.network import MAX_SPARES

_EXAMPLE = {
    "stations": """station,name,tracks,platforms,turn,yard,spares
        A,Example West,2,2,yes,yes,1
        B,Example Halt,2,2,no,no,
        C,Example Central,4,3,yes,no,
        D,Example East,2,2,yes,yes,""",
    "sections": """from,to,km,tracks,kmh
        A,B,6.5,2,120
        B,C,5,2,120
        C,D,9,1,100""",
    "trains": """train,line,category,next
        101,Red,Local,102
        102,Red,Local,
        201,Blue,Express,202
        202,Blue,Express,""",
    "timetable": """train,station,arrival,departure,stop
        101,A,,08:00,yes
        101,B,08:06,08:07,yes
        101,C,08:12,08:13,yes
        101,D,08:21,,yes
        102,D,,08:39,yes
        102,C,08:47,08:48,yes
        102,B,08:53,08:54,yes
        102,A,09:00,,yes
        201,A,,08:15,yes
        201,B,08:20,08:20,no
        201,C,08:24,08:25,yes
        201,D,08:32,,yes
        202,D,,08:58,yes
        202,C,09:05,09:06,yes
        202,B,09:10,09:10,no
        202,A,09:15,,yes""",
}
_LEFT_EMPTY = (
    *REQUIRED_LAYOUT_TABLES,
    "switches",
    "connections",
    *STOCK_MEANINGS,
    *CREW_MEANINGS,
    "demand",
)
_NOTES = (
    "This is a made-up example. Replace its rows with those of your railway.",
    "Times are HH:MM or HH:MM:SS, and 24:10 is ten past midnight. Durations are seconds.",
    "The empty tables are optional. Without track_sections, blocks and routes, track is assumed.",
)
MEANINGS = {
    "stations": {
        "station": "The code by which the other tables refer to it.",
        "name": "The name on screen. Empty: the code.",
        "tracks": "How many trains it can hold.",
        "platforms": "How many tracks have a platform. They are the lowest numbers.",
        "turn": "yes if units may reverse here.",
        "yard": "yes if units may be put away here.",
        "switches": "Optional. Whether trains can reach the other direction's line track here.",
        "headway": "Optional. The gap between trains on one of its tracks.",
        "lat": "Optional. Degrees north.",
        "lon": "Optional. Degrees east.",
        "spares": f"Optional. How many units stand by here, from 0 to {MAX_SPARES}.",
    },
    "sections": {
        "from": "A station. The row serves both directions.",
        "to": "Its neighbour.",
        "km": "The distance between them.",
        "tracks": "How many line tracks. Of several, the odd ones lead towards 'to'.",
        "headway": "Optional. The gap between trains that follow each other here.",
        "kmh": "Optional. The line's speed, for trains that the timetable does not have.",
    },
    "trains": {
        "train": "The train's number, used once in the day.",
        "line": "Its line, which sets its colour and the trains that it may turn into.",
        "category": "Such as IC. A scenario can weigh categories differently.",
        "next": "Optional. The train that takes over its unit where it ends.",
        "free_seats": "Optional. Seats for the passengers of a train that breaks down. Empty: 0.",
        "passengers": "Optional. Those on board, who weigh its delay after a breakdown.",
    },
    "timetable": {
        "train": "A train. Its rows follow its route.",
        "station": "Where it calls. Stations that it passes may be left out.",
        "arrival": "Empty where it starts.",
        "departure": "Empty where it ends.",
        "stop": "yes for a stop, no for a pass.",
    },
    "rules": {
        "rule": "An operating rule. The example lists the defaults.",
        "value": "Mostly seconds. supplement is a share, signal_spacing is in metres, acceleration "
        "and braking are in m/s2, and turn_between is line, category or any.",
    },
    "track_sections": {
        "track_section": "The id of a piece of track that holds one unit. No spaces or commas.",
        "length": "In metres.",
        "interlocking": "Optional. Its station or junction. Empty: the open line.",
        "track": "Optional. Which track of that station it is.",
        "joins": "Optional. Its neighbours that no switch leads to, with spaces between.",
        "release": "Optional. Replaces the clearing and release times here.",
        "trim": "Optional. Comes off the setup, sight and approach times here.",
    },
    "blocks": {
        "block": "The id of the track from one signal to the next. No spaces or commas.",
        "track_sections": "In the order of travel, with spaces between.",
        "length": "Optional. In metres. Empty: that of its track sections.",
    },
    "routes": {
        "route": "The id of one way to the next station. Earlier rows are preferred.",
        "from": "The station that it leaves.",
        "to": "The neighbour that it reaches.",
        "from_track": "The station track that it leaves.",
        "line_track": "The line track that it takes.",
        "blocks": "In order, with spaces between. The last ends with a track of 'to'.",
        "running_time": "Optional. The least time that it takes.",
        "category": "Optional. The only category that may take it.",
    },
    "switches": {
        "switch": "Its id.",
        "toe": "The track section in which it lies.",
        "straight": "The track section straight on.",
        "diverging": "The track section to which it branches off.",
    },
    "demand": demand.MEANINGS,
    "connections": {
        "feeder": "The train that passengers leave.",
        "waiting": "The train that they board.",
        "station": "Where they change.",
        "transfer_time": "The time that they need.",
        "measured_at": "Optional. Where the feeder's delay is judged. Empty: the station.",
        "max_feeder_delay": "Optional. A later feeder is not waited for. Empty: no limit.",
        "max_wait": "Optional. The most that the waiting train is delayed for it. Empty: 180.",
        "coupled": "Optional. yes if the feeder brings the waiting train, or a portion of it.",
    },
    **STOCK_MEANINGS,
    **CREW_MEANINGS,
}


def template_bytes(kind: Container) -> bytes:
    """The content of a file that opens as a small network, with its explanation first.

    Args:
        kind: "zip" or "xlsx".
    """
    check_container(kind)
    example = {
        name: [row.split(",") for row in rows.splitlines()] for name, rows in _EXAMPLE.items()
    }
    sheets = network_sheets(network_from_tables(example, "example"))
    sheets |= {name: Sheet(TABLES[name].known, []) for name in _LEFT_EMPTY}
    if kind == "xlsx":
        return workbook_bytes({"Read me": _explanation_sheet(), **sheets})
    return zip_bytes({"README.txt": _explanation_text().encode(), **csv_files(sheets)})


def _explanation_sheet() -> Sheet:
    rows = [(table, *entry) for table, columns in MEANINGS.items() for entry in columns.items()]
    return Sheet(("table", "column", "meaning"), [*(("all", "", note) for note in _NOTES), *rows])


def _explanation_text() -> str:
    lines = list(_NOTES)
    for table, columns in MEANINGS.items():
        lines += ["", f"{table}.csv", *(f"  {name:<18}{text}" for name, text in columns.items())]
    return "\n".join(lines) + "\n"
