-- What decides whether a call may log in, post and rise. A call that has none of these has no row.
CREATE TABLE accounts (
    call TEXT PRIMARY KEY,
    password_hash TEXT,
    -- In the clear, since the sysop challenge asks for single characters of it.
    passphrase TEXT,
    registered INTEGER NOT NULL,
    locked_out INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE blocked_networks (network TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

CREATE TABLE system_log (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, text TEXT NOT NULL) STRICT;

-- At most one row: where set/sys_qra or set/sys_location has put the node.
CREATE TABLE node_site (id INTEGER PRIMARY KEY, locator TEXT NOT NULL, latitude REAL NOT NULL, longitude REAL NOT NULL) STRICT;

ALTER TABLE users ADD COLUMN language TEXT;
ALTER TABLE users ADD COLUMN character_set TEXT;
