-- The spotters' addresses, for a run of spots in each row. A column of the spots would have to be blanked when its time is
-- up, which would write every page of the history a second time.
CREATE TABLE spot_addresses (
    id INTEGER PRIMARY KEY,
    first_spot INTEGER NOT NULL,
    last_spot INTEGER NOT NULL,
    written INTEGER NOT NULL,
    entries BLOB NOT NULL
) STRICT;
