-- First passwords that users have chosen and the sysop has not yet approved. Several people may claim one call.
CREATE TABLE password_requests (
    call TEXT NOT NULL,
    code INTEGER NOT NULL,
    password_hash TEXT NOT NULL,
    source TEXT NOT NULL,
    time INTEGER NOT NULL,
    PRIMARY KEY (call, code)
) STRICT, WITHOUT ROWID;
