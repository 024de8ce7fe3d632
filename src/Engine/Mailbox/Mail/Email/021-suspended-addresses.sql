-- E-mail addresses that were given before their call had a password. They get no copies.
CREATE TABLE suspended_addresses (
    call TEXT NOT NULL,
    address TEXT NOT NULL,
    PRIMARY KEY (call, address)
) STRICT, WITHOUT ROWID;
