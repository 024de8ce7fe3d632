CREATE TABLE databases (
    name TEXT PRIMARY KEY,
    -- The node that holds it, or the command that answers for it. With neither, its entries are below.
    node TEXT,
    command TEXT,
    -- The names of the databases that are searched after it, with spaces between.
    chain TEXT NOT NULL,
    created INTEGER NOT NULL,
    updated INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE database_entries (
    name TEXT NOT NULL,
    key TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (name, key)
) STRICT, WITHOUT ROWID;
