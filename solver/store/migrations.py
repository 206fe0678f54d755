"""The store's tables. A file at version n has had the first n migrations.

Add a migration at the end, and never change one that has been released.
"""

Migration = tuple[str, ...]

MIGRATIONS: tuple[Migration, ...] = (
    (
        """CREATE TABLE networks (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL,
            folded_name TEXT NOT NULL UNIQUE
        )""",
        # A version never changes, so whatever was made for one, such as a plan, can refer to it.
        """CREATE TABLE network_versions (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            key TEXT NOT NULL UNIQUE,
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            saved_at TEXT NOT NULL,
            stations INTEGER NOT NULL,
            trains INTEGER NOT NULL,
            report TEXT NOT NULL,
            tables BLOB NOT NULL
        )""",
        "CREATE INDEX versions_by_network ON network_versions (network)",
    ),
    (
        # `network` is a sample's name or a version's key. A draft has no name and is never listed.
        """CREATE TABLE cases (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            key TEXT NOT NULL UNIQUE,
            name TEXT,
            folded_name TEXT,
            network TEXT NOT NULL,
            saved_at TEXT NOT NULL,
            revision INTEGER NOT NULL DEFAULT 1,
            cost REAL,
            scenario TEXT NOT NULL,
            view TEXT NOT NULL,
            plan BLOB,
            UNIQUE (network, folded_name)
        )""",
    ),
    (
        """CREATE TABLE drills (
            key TEXT PRIMARY KEY,
            network TEXT NOT NULL,
            drill TEXT NOT NULL,
            is_listed INTEGER NOT NULL,
            optimiser TEXT
        )""",
        """CREATE TABLE classes (
            key TEXT PRIMARY KEY,
            secret TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL,
            drill TEXT NOT NULL REFERENCES drills
        )""",
        """CREATE TABLE attempts (
            key TEXT PRIMARY KEY,
            drill TEXT NOT NULL REFERENCES drills,
            class TEXT REFERENCES classes ON DELETE CASCADE,
            trainee TEXT NOT NULL,
            started_at TEXT NOT NULL,
            state TEXT NOT NULL,
            cost REAL
        )""",
        "CREATE INDEX attempts_by_class ON attempts (class)",
    ),
)
