CREATE TABLE solar_reports (
    id INTEGER PRIMARY KEY,
    -- wwv or wcy
    kind TEXT NOT NULL,
    hour INTEGER NOT NULL,
    flux INTEGER NOT NULL,
    a_index INTEGER NOT NULL,
    k_index INTEGER NOT NULL,
    logger TEXT NOT NULL,
    origin TEXT NOT NULL,
    local_only INTEGER NOT NULL,
    -- WWV only
    forecast TEXT,
    -- WCY only
    expected_k INTEGER,
    sunspots INTEGER,
    activity TEXT,
    field TEXT,
    aurora TEXT
) STRICT;
