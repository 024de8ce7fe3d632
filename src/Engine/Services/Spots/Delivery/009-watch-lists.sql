-- Calls, patterns, prefixes and country numbers as typed, with spaces between.
ALTER TABLE users ADD COLUMN watch_list TEXT NOT NULL DEFAULT '';
