-- Whether the call's mail and settings are closed to logins that cannot give its password.
ALTER TABLE accounts ADD COLUMN protected INTEGER NOT NULL DEFAULT 0;
