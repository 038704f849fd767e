-- Times are ISO 8601 in UTC. Secrets are stored as hashes.

CREATE TABLE instructor (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    password_hash TEXT,
    setup_hash TEXT
);
INSERT INTO instructor (id) VALUES (1);

CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    expires_at TEXT NOT NULL
);

CREATE TABLE sign_in_tries (
    address TEXT NOT NULL,
    tried_at TEXT NOT NULL
);

CREATE TABLE courses (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    form_token TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    language TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    deadline TEXT,
    attempts INTEGER,
    counted TEXT NOT NULL,
    show_marks TEXT NOT NULL,
    show_solution TEXT NOT NULL,
    is_practice INTEGER NOT NULL
);

-- A course's own copies of its assignment. The newest is in force.
CREATE TABLE editions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    course INTEGER NOT NULL REFERENCES courses ON DELETE CASCADE,
    file TEXT NOT NULL,
    text TEXT NOT NULL,
    table_data BLOB NOT NULL,
    warnings TEXT NOT NULL,
    made_at TEXT NOT NULL
);
CREATE INDEX editions_of_course ON editions (course);

CREATE TABLE students (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    course INTEGER NOT NULL REFERENCES courses ON DELETE CASCADE,
    name TEXT NOT NULL,
    email TEXT NOT NULL,
    student_id TEXT NOT NULL,
    variant TEXT NOT NULL,
    draw INTEGER NOT NULL DEFAULT 0,
    extra_attempts INTEGER NOT NULL DEFAULT 0,
    deadline TEXT,
    link_salt TEXT,
    link_hash TEXT UNIQUE
);
CREATE INDEX students_of_course ON students (course);

CREATE TABLE drafts (
    student INTEGER PRIMARY KEY REFERENCES students ON DELETE CASCADE,
    variant TEXT NOT NULL,
    draw INTEGER NOT NULL,
    answers TEXT NOT NULL
);

CREATE TABLE attempts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE,
    receipt TEXT NOT NULL,
    variant TEXT NOT NULL,
    draw INTEGER NOT NULL,
    answers TEXT NOT NULL,
    base_power REAL,
    source TEXT NOT NULL,
    warnings TEXT NOT NULL,
    submitted_at TEXT NOT NULL,
    UNIQUE (student, receipt)
);
CREATE TRIGGER attempts_are_final BEFORE UPDATE ON attempts
BEGIN
    SELECT RAISE(ABORT, 'an attempt is never altered');
END;

-- The newest row of a step is in force. One without points withdraws the override.
CREATE TABLE overrides (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    attempt INTEGER NOT NULL REFERENCES attempts ON DELETE CASCADE,
    step TEXT NOT NULL,
    points REAL,
    reason TEXT NOT NULL,
    made_at TEXT NOT NULL
);
CREATE INDEX overrides_of_attempt ON overrides (attempt);
