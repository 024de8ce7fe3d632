CREATE TABLE satellites (
    number TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    first TEXT NOT NULL,
    second TEXT NOT NULL,
    epoch INTEGER NOT NULL,
    -- Such a satellite goes when it is taken out of the sysop's file. One from a bulletin stays.
    from_file INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- For Lookups: the QSL routes that spot comments have named.
CREATE TABLE qsl_managers (
    dx TEXT NOT NULL,
    manager TEXT NOT NULL,
    times INTEGER NOT NULL,
    last_time INTEGER NOT NULL,
    last_spotter TEXT NOT NULL,
    PRIMARY KEY (dx, manager)
) STRICT, WITHOUT ROWID;
