CREATE TABLE users (
    call TEXT PRIMARY KEY,
    name TEXT,
    qth TEXT,
    address TEXT,
    home_node TEXT,
    locator TEXT,
    latitude REAL,
    longitude REAL,
    prompt TEXT,
    page_length INTEGER NOT NULL DEFAULT 0,
    -- A bit for each preference that differs from its default, so that a new preference needs no migration.
    changed_preferences INTEGER NOT NULL DEFAULT 0,
    privilege INTEGER NOT NULL DEFAULT 0,
    last_login INTEGER
) STRICT, WITHOUT ROWID;
