-- One row. Times are Unix seconds.
CREATE TABLE clock (
    id INTEGER PRIMARY KEY,
    -- About when something was last stored.
    latest INTEGER NOT NULL,
    -- What the node adds to the system's clock, for as long as that has the same boot and the same time at boot.
    offset INTEGER NOT NULL DEFAULT 0,
    boot TEXT NOT NULL DEFAULT '',
    epoch INTEGER NOT NULL DEFAULT 0,
    -- The time of a build that the sysop has said is in the future.
    overruled_build INTEGER NOT NULL DEFAULT 0
) STRICT;

-- A partner's spot may be stamped a quarter of an hour early.
INSERT INTO clock (id, latest) SELECT 1, time - 900 FROM spots ORDER BY id DESC LIMIT 1;
