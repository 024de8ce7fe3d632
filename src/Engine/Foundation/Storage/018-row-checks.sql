-- A checksum for each row of every kept table. Triggers, which RowChecks makes, keep it in step.
CREATE TABLE row_checks (
    name TEXT NOT NULL,
    -- The row's primary key, with tabs between its columns.
    key TEXT NOT NULL,
    -- Null for a row that another program has written, until the node next starts.
    sum INTEGER,
    PRIMARY KEY (name, key)
) STRICT, WITHOUT ROWID;

-- One row, by which the journal of saves can tell that the database has lost some.
CREATE TABLE save_count (
    id INTEGER PRIMARY KEY,
    lineage INTEGER NOT NULL,
    count INTEGER NOT NULL,
    sum INTEGER NOT NULL
) STRICT;

-- What a command has written to a plain file, and the time that the file was given, in ticks.
CREATE TABLE saved_files (
    name TEXT PRIMARY KEY,
    modified INTEGER NOT NULL,
    text TEXT NOT NULL
) STRICT;
