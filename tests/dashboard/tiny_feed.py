"""A made-up GTFS feed: five stations in a row, a train each way every half hour, and a bus."""

import io
import zipfile

from solver.model.clock import format_clock

NAMES = ("Ash", "<b id=x>Birch</b>", "Cedar", "Dogwood", "Elm")
WEEKDAY_TRAINS, SUNDAY_TRAINS = 24, 2


def feed_tables():
    trips, times = ["route_id,service_id,trip_id"], []
    runs = [("S", "week", 6 * 3600 + 1800 * k) for k in range(WEEKDAY_TRAINS // 2)]
    for number, (route, service, start) in enumerate(
        [*runs, ("S", "sun", 36000), ("B", "week", 0)]
    ):
        for way, stops in enumerate((range(5), range(4, -1, -1))):
            trip = 100 + 2 * number + way
            trips.append(f"{route},{service},{trip}")
            for place, stop in enumerate(stops):
                arrival = start + 300 * place
                clocks = f"{format_clock(arrival)},{format_clock(arrival + 30)}"
                times.append(f"{trip},{clocks},s{stop},{place}")
    days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    return {
        "agency": [
            "agency_id,agency_name,agency_url,agency_timezone",
            "w,<b id=x>Woodland</b>,https://example.org,Europe/Amsterdam",
        ],
        "routes": ["route_id,agency_id,route_short_name,route_type", "S,w,S1,2", "B,w,<b id=x>9,3"],
        "stops": [
            "stop_id,stop_name,stop_lat,stop_lon",
            *(f"s{k},{name},{52 + k / 25},{5 + k * k / 100}" for k, name in enumerate(NAMES)),
        ],
        "calendar": [
            f"service_id,{days},start_date,end_date",
            "week,1,1,1,1,1,0,0,20260105,20260111",
            "sun,0,0,0,0,0,0,1,20260105,20260111",
        ],
        "trips": trips,
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *times],
    }


def feed_zip():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        for table, lines in feed_tables().items():
            files.writestr(f"{table}.txt", "\n".join(lines))
    return archive.getvalue()
