-- Rows are only appended and trimmed from the front. An index would cost a flash page for every spot.
CREATE TABLE spots (
    id INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    hertz INTEGER NOT NULL,
    dx TEXT NOT NULL,
    spotter TEXT NOT NULL,
    -- Country number * 10000 + CQ zone * 100 + ITU zone, as they were when the spot came.
    dx_place INTEGER NOT NULL,
    spotter_place INTEGER NOT NULL,
    dx_state TEXT NOT NULL,
    spotter_state TEXT NOT NULL,
    origin TEXT NOT NULL,
    channel TEXT NOT NULL,
    local_only INTEGER NOT NULL,
    comment TEXT NOT NULL
) STRICT;
