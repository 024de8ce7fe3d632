CREATE TABLE messages (
    id INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    -- announce, wx, chat or talk
    kind TEXT NOT NULL,
    sender TEXT NOT NULL,
    recipient TEXT NOT NULL,
    origin TEXT NOT NULL,
    text TEXT NOT NULL
) STRICT;

CREATE TABLE chat_members (
    call TEXT NOT NULL,
    chat_group TEXT NOT NULL,
    PRIMARY KEY (call, chat_group)
) STRICT, WITHOUT ROWID;
