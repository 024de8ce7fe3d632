-- Times are Unix seconds. A number is never used twice.
CREATE TABLE mail (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    recipient TEXT NOT NULL,
    sender TEXT NOT NULL,
    subject TEXT NOT NULL,
    written INTEGER NOT NULL,
    origin TEXT NOT NULL,
    flags INTEGER NOT NULL,
    at_bbs TEXT,
    bid TEXT,
    source TEXT,
    arrived INTEGER NOT NULL,
    size INTEGER NOT NULL,
    reads INTEGER NOT NULL,
    killed INTEGER,
    pledged_to TEXT,
    pledged_at INTEGER,
    -- The recipient without SSID, while the message is personal, unread and not killed.
    unread_by TEXT
) STRICT;

CREATE INDEX mail_unread ON mail (unread_by) WHERE unread_by IS NOT NULL;

-- Apart from the headers, so that a listing reads few pages and a change of flag writes one.
CREATE TABLE mail_texts (
    number INTEGER PRIMARY KEY,
    text TEXT NOT NULL
) STRICT;

-- The nodes and BBSes that have a message.
CREATE TABLE mail_holders (
    number INTEGER NOT NULL,
    station TEXT NOT NULL,
    PRIMARY KEY (number, station)
) STRICT, WITHOUT ROWID;

-- Outlives the message, so that one which was killed or passed on is still known when it is offered again.
CREATE TABLE mail_seen (
    fingerprint TEXT PRIMARY KEY,
    seen INTEGER NOT NULL,
    source TEXT,
    handed_to TEXT
) STRICT, WITHOUT ROWID;

-- The latest message when a user last left.
CREATE TABLE mail_readers (
    call TEXT PRIMARY KEY,
    latest INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE mail_bbses (
    call TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

CREATE TABLE email_addresses (
    call TEXT NOT NULL,
    address TEXT NOT NULL,
    PRIMARY KEY (call, address)
) STRICT, WITHOUT ROWID;

CREATE TABLE email_queue (
    number INTEGER NOT NULL,
    address TEXT NOT NULL,
    tries INTEGER NOT NULL,
    PRIMARY KEY (number, address)
) STRICT, WITHOUT ROWID;
