"""A made-up layout and a connection for the small network, as the text of their tables.

NA.1 ─┬ NA.w ── up ──── B.1 ─┬ B.w ── single ── 007.1
NA.2 ─┘   └──── down ── B.2 ─┘
"""

LAYOUT = {
    "track_sections": (
        "track_section,length,interlocking,track,joins,release,trim\n"
        "NA.1,400,NA,1,,,\n"
        "NA.2,400,NA,2,,,\n"
        "NA.w,80.5,NA,,,5,2\n"
        "up,7000,,,B.1,,\n"
        "down,7000,,,B.2,,\n"
        "B.1,300,B,1,,,\n"
        "B.2,300,B,2,,,\n"
        "B.w,60,B,,,,\n"
        "single,2100,,,B.w 007.1,,\n"
        "007.1,300,007,1,,,\n"
    ),
    "switches": (
        "switch,toe,straight,diverging\nw1,NA.w,NA.1,NA.2\nw2,NA.w,up,down\nw3,B.w,B.1,B.2\n"
    ),
    "blocks": (
        "block,track_sections,length\n"
        "out,NA.w up,\n"
        "into-B1,B.1,450\n"
        "east,B.w single 007.1,\n"
        "west,single B.w B.2,\n"
        "home,down NA.w NA.2,\n"
    ),
    "routes": (
        "route,from,to,from_track,line_track,blocks,running_time,category\n"
        "r1,NA,B,1,1,out into-B1,340,IC\n"
        "r2,B,007,1,1,east,,\n"
        "r3,007,B,1,1,west,,\n"
        "r4,B,NA,2,2,home,,\n"
    ),
}
CONNECTIONS = {
    "connections": (
        "feeder,waiting,station,transfer_time,measured_at,max_feeder_delay,max_wait\n"
        "011,12,007,120,B,300,60\n"
    )
}
EXTRAS = LAYOUT | CONNECTIONS


def changed(table, old, new):
    """All of these tables, with one edit."""
    assert old in EXTRAS[table]
    return EXTRAS | {table: EXTRAS[table].replace(old, new)}
