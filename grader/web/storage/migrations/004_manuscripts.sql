-- An assignment that is being written in the editor. One that has an `edition` is a correction to it.
CREATE TABLE manuscripts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    form_token TEXT NOT NULL UNIQUE,
    file TEXT NOT NULL,
    edition INTEGER REFERENCES editions ON DELETE CASCADE
);

-- The newest row that `is_undone` has not struck out is in force.
CREATE TABLE revisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    manuscript INTEGER NOT NULL REFERENCES manuscripts ON DELETE CASCADE,
    text TEXT NOT NULL,
    table_data BLOB NOT NULL,
    made_at TEXT NOT NULL,
    is_undone INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX revisions_of_manuscript ON revisions (manuscript);
