-- What an import last wrote for each item, so that the next can tell a change in the source from one made here.
CREATE TABLE imported (
    item TEXT PRIMARY KEY,
    digest INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
