"""From a made-up GTFS feed, through files and the solver, back to that feed's own ids."""

from datetime import UTC, datetime

from google.transit import gtfs_realtime_pb2 as gtfs

from solver import reschedule
from solver.io import export_plan, read_network, write_network
from solver.io.gtfs import import_gtfs
from tests.io.small_network import everything, zipped
from tests.railways import delay, scenario

FEED = {
    "agency.txt": "agency_name,agency_url,agency_timezone\nRail,https://example.org,Asia/Tokyo\n",
    "routes.txt": "route_id,route_short_name,route_type\n-7,S,2\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n"
    "001,West,35.0,139.0\n002,Middle,35.0,139.05\n003,East,35.0,139.1\n",
    "calendar_dates.txt": "service_id,date,exception_type\nday,20260615,1\n",
    "trips.txt": "route_id,service_id,trip_id\n-7,day,local\n-7,day,=express\n",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "local,08:00:00,08:00:00,001,1\nlocal,08:05:00,08:06:00,002,2\nlocal,08:11:00,08:11:00,003,3\n"
    "=express,09:00:00,09:00:00,001,5\n=express,09:08:00,09:08:00,003,9\n",
}


def test_a_late_express_is_reported_under_its_own_ids_and_without_its_pass(tmp_path):
    imported = import_gtfs(zipped(FEED)).network
    write_network(imported, tmp_path)
    network = read_network(tmp_path)
    assert everything(network) == everything(imported)

    (express,) = (one for one in network.trains.values() if not one.calls[1].stop)
    case = scenario(delay(express.id, express.calls[0].station, 4, "08:55"))
    plan = reschedule(network, case, work_limit=1)
    feed = gtfs.FeedMessage.FromString(export_plan(network, case, plan, "gtfs-rt"))

    (update,) = (entity.trip_update for entity in feed.entity if entity.HasField("trip_update"))
    trip, (first, last) = update.trip, update.stop_time_update
    assert (trip.trip_id, trip.route_id, trip.start_date) == ("=express", "-7", "20260615")
    assert (first.stop_id, first.stop_sequence, first.departure.delay) == ("001", 5, 240)
    assert (last.stop_id, last.stop_sequence, last.arrival.delay) == ("003", 9, 240)
    assert first.departure.time == datetime(2026, 6, 15, 0, 4, tzinfo=UTC).timestamp()
