-- A database as version 1 of the schema stores it. Never edit this: every later release must open it.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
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
INSERT INTO "attempts" VALUES(1,1,'mqqp5-zfa1g','7',0,'{"I_b.1": {"typed": "50", "unit": "", "problem": ""}, "I_b.4": {"typed": "14", "unit": "", "problem": ""}, "x.G": {"typed": "0,325", "unit": "", "problem": ""}, "x.T1": {"typed": "0,3333", "unit": "", "problem": ""}, "x.W1": {"typed": "1,366", "unit": "", "problem": ""}, "x.T2": {"typed": "0,3952", "unit": "", "problem": ""}, "x.W2": {"typed": "1,366", "unit": "", "problem": ""}, "x.T3": {"typed": "1,102", "unit": "", "problem": ""}, "x_sum.K": {"typed": "4,888", "unit": "", "problem": ""}, "E_sub.G": {"typed": "1,09", "unit": "", "problem": ""}, "I_sub.K": {"typed": "3,122", "unit": "", "problem": ""}, "I_sub.K.G": {"typed": "6,44", "unit": "", "problem": ""}, "x_ext.K": {"typed": "1,825", "unit": "", "problem": ""}, "x_cr.G": {"typed": "0,506", "unit": "", "problem": ""}, "I_inf.K": {"typed": "3,068", "unit": "", "problem": ""}, "I_inf.K.G": {"typed": "6,327", "unit": "", "problem": ""}}',NULL,'','[]','2026-12-21T08:12:33.539698+00:00');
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
INSERT INTO "courses" VALUES(1,'wm5zy-wm9p1-q393q-86kn5','Course','en','Europe/Kyiv','2199-01-01T00:00:00.000000+00:00',2,'last','after_attempt','withheld',0);
CREATE TABLE drafts (
    student INTEGER PRIMARY KEY REFERENCES students ON DELETE CASCADE,
    variant TEXT NOT NULL,
    draw INTEGER NOT NULL,
    answers TEXT NOT NULL
);
INSERT INTO "drafts" VALUES(1,'7',0,'{"I_b.1": "50", "I_b.4": "14", "x.G": "0,325", "x.T1": "0,3333", "x.W1": "1,366", "x.T2": "0,3952", "x.W2": "1,366", "x.T3": "1,102", "x_sum.K": "4,888", "E_sub.G": "1,09", "I_sub.K": "3,122", "I_sub.K.G": "6,44", "x_ext.K": "1,825", "x_cr.G": "0,506", "I_inf.K": "3,068", "I_inf.K.G": "6,327"}');
CREATE TABLE editions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    course INTEGER NOT NULL REFERENCES courses ON DELETE CASCADE,
    file TEXT NOT NULL,
    text TEXT NOT NULL,
    table_data BLOB NOT NULL,
    warnings TEXT NOT NULL,
    made_at TEXT NOT NULL
);
INSERT INTO "editions" VALUES(1,1,'cascade.toml','format = 1
title = "Three-phase fault behind three transformers"
variants = "cascade.csv"
[method]
referral = "exact"
resistance = "neglect"
loading = "derate"
[base]
S = "1000 MVA"
bus = "1"
[element.G]
type = "generator"
bus = "1"
[element.T1]
type = "transformer"
lv = "1"
hv = "2a"
[element.W1]
type = "line"
from = "2a"
to = "2b"
x = "0.4 ohm/km"
[element.T2]
type = "transformer"
hv = "2b"
lv = "3a"
[element.W2]
type = "line"
from = "3a"
to = "3b"
x = "0.4 ohm/km"
[element.T3]
type = "transformer"
hv = "3b"
lv = "4"
[fault.K]
bus = "4"
kind = "3"
[marking]
tolerance = "2 %"
accept = { loading = "current" }
[ask]
"I_b.1" = 1
"I_b.4" = 1
"x.G" = 1
"x.T1" = 1
"x.W1" = 1
"x.T2" = 1
"x.W2" = 1
"x.T3" = 1
"x_sum.K" = 1
"E_sub.G" = 1
"I_sub.K" = 2
"I_sub.K.G" = 2
"x_ext.K" = 1
"x_cr.G" = 1
"I_inf.K" = 2
"I_inf.K.G" = 2
',X'76617269616E742C472E6B696E642C472E53205B4D56415D2C472E55205B6B565D2C472E6C6F6164205B255D2C472E636F735F7068692C472E7363722C472E78645F7375622C472E78642C54312E53205B4D56415D2C54312E555F6876205B6B565D2C54312E555F6C76205B6B565D2C54312E756B205B255D2C54322E53205B4D56415D2C54322E555F6876205B6B565D2C54322E555F6C76205B6B565D2C54322E756B205B255D2C54332E53205B4D56415D2C54332E555F6876205B6B565D2C54332E555F6C76205B6B565D2C54332E756B205B255D2C57312E6C656E677468205B6B6D5D2C57322E6C656E677468205B6B6D5D0A372C747572626F2C3430302C32302C3130302C302E37352C302E372C302E31332C312E372C3333302C3234322C32302C31312E302C3234302C3233302C3131352C31302E352C36302C3131302C33372E352C382E302C3230302C35300A','[]','2026-12-21T08:12:33.072863+00:00');
CREATE TABLE instructor (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    password_hash TEXT,
    setup_hash TEXT
);
INSERT INTO "instructor" VALUES(1,NULL,NULL);
CREATE TABLE overrides (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    attempt INTEGER NOT NULL REFERENCES attempts ON DELETE CASCADE,
    step TEXT NOT NULL,
    points REAL,
    reason TEXT NOT NULL,
    made_at TEXT NOT NULL
);
INSERT INTO "overrides" VALUES(1,1,'I_b.1',0.5,'The method is right','2026-12-21T08:12:33.622865+00:00');
CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    expires_at TEXT NOT NULL
);
CREATE TABLE sign_in_tries (
    address TEXT NOT NULL,
    tried_at TEXT NOT NULL
);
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
INSERT INTO "students" VALUES(1,1,'Student 01','','','7',0,0,NULL,'ycxsy-2dbz5-72hx8-3dh8h','2fa0bc985a23ad15b3fa258884e19da652fd57434a5c44a8374236af2ce6ce70');
CREATE INDEX editions_of_course ON editions (course);
CREATE INDEX students_of_course ON students (course);
CREATE TRIGGER attempts_are_final BEFORE UPDATE ON attempts
BEGIN
    SELECT RAISE(ABORT, 'an attempt is never altered');
END;
CREATE INDEX overrides_of_attempt ON overrides (attempt);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('courses',1);
INSERT INTO "sqlite_sequence" VALUES('editions',1);
INSERT INTO "sqlite_sequence" VALUES('students',1);
INSERT INTO "sqlite_sequence" VALUES('attempts',1);
INSERT INTO "sqlite_sequence" VALUES('overrides',1);
COMMIT;
