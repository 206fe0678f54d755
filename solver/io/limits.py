"""How much Turnback reads. A national timetable has a few hundred thousand calls a day."""

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 256
MAX_ZIP_MEMBERS = 10_000
MAX_NESTING = 32
MAX_MESSAGE_BYTES = 50 * MEGABYTE  # of GTFS-Realtime
