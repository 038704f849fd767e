-- The instructor is account 1. An assistant's account is closed and never deleted, since it is the author of changes.
CREATE TABLE accounts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    login TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    password_hash TEXT,
    setup_hash TEXT
);
INSERT INTO accounts SELECT 1, 'instructor', '', password_hash, setup_hash FROM instructor;
DROP TABLE instructor;
ALTER TABLE sessions ADD COLUMN account INTEGER NOT NULL DEFAULT 1 REFERENCES accounts;
ALTER TABLE sign_in_tries ADD COLUMN login TEXT NOT NULL DEFAULT 'instructor';

-- A class that has the `form_token` of a course was made with it, and for it.
CREATE TABLE classes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    form_token TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    language TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    is_archived INTEGER NOT NULL DEFAULT 0
);
INSERT INTO classes SELECT id, form_token, name, language, time_zone, 0 FROM courses;

CREATE TABLE members (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    class_id INTEGER NOT NULL REFERENCES classes ON DELETE CASCADE,
    name TEXT NOT NULL,
    email TEXT NOT NULL,
    student_id TEXT NOT NULL,
    group_name TEXT NOT NULL,
    variant TEXT NOT NULL,
    link_salt TEXT,
    link_hash TEXT UNIQUE
);
CREATE INDEX members_of_class ON members (class_id);
INSERT INTO members SELECT id, course, name, email, student_id, '', '', link_salt, link_hash FROM students;

CREATE TABLE assisted_groups (
    account INTEGER NOT NULL REFERENCES accounts,
    class_id INTEGER NOT NULL REFERENCES classes ON DELETE CASCADE,
    group_name TEXT NOT NULL,
    PRIMARY KEY (account, class_id, group_name)
);

-- A course is one assignment as it is set to a class. `group_deadlines` is JSON, by the group's name.
ALTER TABLE courses ADD COLUMN class_id INTEGER REFERENCES classes ON DELETE CASCADE;
ALTER TABLE courses ADD COLUMN opens_at TEXT;
ALTER TABLE courses ADD COLUMN group_deadlines TEXT NOT NULL DEFAULT '{}';
ALTER TABLE courses ADD COLUMN late_until TEXT;
ALTER TABLE courses ADD COLUMN late_percent REAL NOT NULL DEFAULT 50;
ALTER TABLE courses ADD COLUMN counts_drafts INTEGER NOT NULL DEFAULT 0;
ALTER TABLE courses ADD COLUMN weight REAL NOT NULL DEFAULT 1;
UPDATE courses SET class_id = id, weight = NOT is_practice;

-- A student is a member's place in one course. No `enrolled_at` means that it is older than this table.
CREATE TABLE places (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    course INTEGER NOT NULL REFERENCES courses ON DELETE CASCADE,
    member INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
    variant TEXT NOT NULL,
    draw INTEGER NOT NULL DEFAULT 0,
    extra_attempts INTEGER NOT NULL DEFAULT 0,
    deadline TEXT,
    enrolled_at TEXT,
    opened_at TEXT,
    UNIQUE (member, course)
);
INSERT INTO sqlite_sequence SELECT 'places', seq FROM sqlite_sequence WHERE name = 'students';
INSERT INTO places SELECT id, course, id, variant, draw, extra_attempts, deadline, NULL, NULL FROM students;
DROP TABLE students;
ALTER TABLE places RENAME TO students;
CREATE INDEX students_of_course ON students (course, variant);

-- `boxes` is how many answers the variant asks for.
ALTER TABLE drafts ADD COLUMN saved_at TEXT;
ALTER TABLE drafts ADD COLUMN boxes INTEGER;

-- `kind` is 'draft' for a counted draft, and 'paper' for what was typed in from paper.
ALTER TABLE attempts ADD COLUMN kind TEXT NOT NULL DEFAULT '';

-- `is_cut` tells one that took points away from one that gave them.
ALTER TABLE overrides ADD COLUMN author INTEGER NOT NULL DEFAULT 1 REFERENCES accounts;
ALTER TABLE overrides ADD COLUMN is_cut INTEGER NOT NULL DEFAULT 0;

-- The newest row of an attempt is in force.
CREATE TABLE voids (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    attempt INTEGER NOT NULL REFERENCES attempts ON DELETE CASCADE,
    is_void INTEGER NOT NULL,
    reason TEXT NOT NULL
);
CREATE INDEX voids_of_attempt ON voids (attempt);

-- A comment on the whole work, and a total in place of the marker's. The newest row of a student is in force.
CREATE TABLE reviews (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE,
    comment TEXT NOT NULL,
    points REAL,
    max_points REAL NOT NULL
);
CREATE INDEX reviews_of_student ON reviews (student);

CREATE TABLE appeals (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    attempt INTEGER NOT NULL REFERENCES attempts ON DELETE CASCADE,
    step TEXT NOT NULL,
    question TEXT NOT NULL,
    asked_at TEXT NOT NULL,
    answer TEXT,
    answered_at TEXT
);
CREATE INDEX appeals_of_attempt ON appeals (attempt);

-- When a student first saw a variant's right values. No time means that they could have, before any record was kept.
CREATE TABLE solutions_seen (
    student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE,
    variant TEXT NOT NULL,
    seen_at TEXT,
    PRIMARY KEY (student, variant)
);
INSERT INTO solutions_seen
SELECT students.id, variant, NULL FROM students JOIN courses ON courses.id = course
WHERE show_solution != 'withheld' AND (
    coalesce(students.deadline, courses.deadline) < strftime('%Y-%m-%dT%H:%M:%f', 'now')
    OR show_solution = 'after_attempt' AND courses.attempts + extra_attempts <= (
        SELECT count(*) FROM attempts WHERE student = students.id
    )
);

-- Who changed what, and when. No author means the service itself. `details` is JSON.
CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    class_id INTEGER NOT NULL REFERENCES classes ON DELETE CASCADE,
    course INTEGER REFERENCES courses ON DELETE CASCADE,
    member INTEGER REFERENCES members ON DELETE CASCADE,
    author INTEGER REFERENCES accounts,
    kind TEXT NOT NULL,
    details TEXT NOT NULL,
    made_at TEXT NOT NULL
);
CREATE INDEX events_of_class ON events (class_id);
CREATE INDEX events_of_member ON events (member);
INSERT INTO events (class_id, course, member, author, kind, details, made_at)
SELECT course, course, member, 1, CASE WHEN points IS NULL THEN 'withdrawn' ELSE 'override' END,
    json_object('step', step, 'points', points, 'reason', reason), made_at
FROM overrides JOIN attempts ON attempts.id = attempt JOIN students ON students.id = student ORDER BY overrides.id;

-- Every mark that a student has had. The newest row is in force, and one without points means no mark.
CREATE TABLE grades (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE,
    points REAL,
    max_points REAL,
    noted_at TEXT NOT NULL
);
CREATE INDEX grades_of_student ON grades (student);

-- Students whose mark may differ from their newest in `grades`. Triggers fill it, so that no change is missed.
CREATE TABLE unsettled (
    student INTEGER PRIMARY KEY REFERENCES students ON DELETE CASCADE,
    changes INTEGER NOT NULL DEFAULT 1
);
INSERT INTO unsettled (student) SELECT DISTINCT student FROM attempts;
CREATE VIEW unsettle AS SELECT student FROM unsettled;
CREATE TRIGGER unsettle_once_more INSTEAD OF INSERT ON unsettle BEGIN
    INSERT INTO unsettled (student) VALUES (new.student) ON CONFLICT (student) DO UPDATE SET changes = changes + 1;
END;
CREATE TRIGGER attempt_unsettles AFTER INSERT ON attempts BEGIN
    INSERT INTO unsettle VALUES (new.student);
END;
CREATE TRIGGER review_unsettles AFTER INSERT ON reviews BEGIN
    INSERT INTO unsettle VALUES (new.student);
END;
CREATE TRIGGER override_unsettles AFTER INSERT ON overrides BEGIN
    INSERT INTO unsettle SELECT student FROM attempts WHERE id = new.attempt;
END;
CREATE TRIGGER void_unsettles AFTER INSERT ON voids BEGIN
    INSERT INTO unsettle SELECT student FROM attempts WHERE id = new.attempt;
END;
CREATE TRIGGER extension_unsettles AFTER UPDATE OF deadline ON students BEGIN
    INSERT INTO unsettle VALUES (new.id);
END;
CREATE TRIGGER group_unsettles AFTER UPDATE OF group_name ON members BEGIN
    INSERT INTO unsettle SELECT id FROM students WHERE member = new.id;
END;
CREATE TRIGGER rules_unsettle AFTER UPDATE ON courses BEGIN
    INSERT INTO unsettle SELECT id FROM students WHERE course = new.id;
END;
CREATE TRIGGER edition_unsettles AFTER INSERT ON editions BEGIN
    INSERT INTO unsettle SELECT id FROM students WHERE course = new.course;
END;

-- Written and emptied to learn whether the disk takes writes again.
CREATE TABLE probe (filler BLOB);
