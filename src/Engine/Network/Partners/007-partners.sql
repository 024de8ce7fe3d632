-- What a sysop has set by command for a node. A setting that is absent follows the configuration file.
CREATE TABLE partner_settings (
    call TEXT NOT NULL,
    setting TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (call, setting)
) STRICT, WITHOUT ROWID;
