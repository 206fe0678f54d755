"""How large a feed may be. The largest national ones unpack to about 3 GB, nearly all buses."""

MEGABYTE = 1_000_000
MAX_ZIP_BYTES = 1000 * MEGABYTE
MAX_UNPACKED_BYTES = 6000 * MEGABYTE  # of the tables that are read
MAX_PACKING = 100  # timetables pack about 10 to 1
ANY_PACKING_BELOW = 20 * MEGABYTE
MAX_ENTRIES = 10_000
MAX_FOLDER_DEPTH = 8
MAX_ZIP_DEPTH = 2  # a zip in a zip

MAX_ROWS = 80_000_000  # in one table
MAX_KEPT_ROWS = 5_000_000  # of one table, once other days and modes are left out
MAX_TRAINS = 100_000
MAX_CALLS = 2_000_000

MAX_RAILML_BYTES = 200 * MEGABYTE
MAX_XML_ELEMENTS, MAX_XML_DEPTH = 2_000_000, 40
MAX_OPERATING_PERIODS, MAX_DAYS = 5_000, 800  # a longer period is cut short
