-- The search index of the spots, made in bulk for each finished segment of 8,192 ids. Both tables can be emptied at any
-- time: the node makes them again.
CREATE TABLE spot_segments (
    segment INTEGER PRIMARY KEY,
    earliest INTEGER NOT NULL,
    latest INTEGER NOT NULL,
    index_bytes INTEGER NOT NULL
) STRICT;

-- The distinct values of one field in one segment, sorted, each with its rows, and cut into chunks.
CREATE TABLE spot_index (
    segment INTEGER NOT NULL,
    field INTEGER NOT NULL,
    last_value TEXT NOT NULL,
    chunk BLOB NOT NULL,
    PRIMARY KEY (segment, field, last_value)
) STRICT, WITHOUT ROWID;
