-- Lines are kept as typed, so that they follow a changed band table or country file.
CREATE TABLE filter_lines (
    owner TEXT NOT NULL,
    kind TEXT NOT NULL,
    input INTEGER NOT NULL,
    slot INTEGER NOT NULL,
    accepts INTEGER NOT NULL,
    expression TEXT NOT NULL,
    PRIMARY KEY (owner, kind, input, slot, accepts)
) STRICT, WITHOUT ROWID;

CREATE TABLE barred (
    list TEXT NOT NULL,
    entry TEXT NOT NULL,
    PRIMARY KEY (list, entry)
) STRICT, WITHOUT ROWID;
