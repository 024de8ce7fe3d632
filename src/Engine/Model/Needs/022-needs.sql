-- What a call, under all its SSIDs, has worked and confirmed. WorkedCountries has the format.
CREATE TABLE worked_countries (call TEXT PRIMARY KEY, credits BLOB NOT NULL) STRICT, WITHOUT ROWID;

-- For set/repeats. 0 shows every spot.
ALTER TABLE users ADD COLUMN repeat_minutes INTEGER NOT NULL DEFAULT 0;
