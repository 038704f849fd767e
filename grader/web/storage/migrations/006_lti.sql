-- A site that the instructor has registered. `deployments` are separated by spaces.
CREATE TABLE lti_platforms (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    issuer TEXT NOT NULL,
    client_id TEXT NOT NULL,
    deployments TEXT NOT NULL,
    login_url TEXT NOT NULL,
    token_url TEXT NOT NULL,
    keys_url TEXT NOT NULL,
    UNIQUE (issuer, client_id)
);

-- The instructor's leave for one site to register itself, once.
CREATE TABLE lti_invitations (
    token_hash TEXT PRIMARY KEY,
    site TEXT NOT NULL,
    expires_at TEXT NOT NULL
);

CREATE TABLE lti_spent_nonces (
    nonce TEXT PRIMARY KEY,
    expires_at TEXT NOT NULL
);

-- A course on a platform. `key` is the platform's id for it. It opens nothing until the instructor gives it a class.
CREATE TABLE lti_contexts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    platform INTEGER NOT NULL REFERENCES lti_platforms ON DELETE CASCADE,
    key TEXT NOT NULL,
    title TEXT NOT NULL,
    members_url TEXT NOT NULL,
    class_id INTEGER REFERENCES classes ON DELETE CASCADE,
    UNIQUE (platform, key)
);

-- `named` is the assignment that the activity's own settings last named. `line_item` is its column in the gradebook.
CREATE TABLE lti_activities (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    context INTEGER NOT NULL REFERENCES lti_contexts ON DELETE CASCADE,
    key TEXT NOT NULL,
    title TEXT NOT NULL,
    line_item TEXT NOT NULL,
    named TEXT NOT NULL DEFAULT '',
    course INTEGER REFERENCES courses ON DELETE SET NULL,
    UNIQUE (context, key)
);

-- A student of a context. With no `member`, they wait for the instructor to say who they are.
CREATE TABLE lti_learners (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    context INTEGER NOT NULL REFERENCES lti_contexts ON DELETE CASCADE,
    subject TEXT NOT NULL,
    name TEXT NOT NULL,
    email TEXT NOT NULL,
    student_id TEXT NOT NULL,
    member INTEGER REFERENCES members ON DELETE SET NULL,
    UNIQUE (context, subject),
    UNIQUE (member, context)
);

-- `grade` is the last that the platform took. A student's newest grade is in the queue until it stands here.
-- `failure` is JSON.
CREATE TABLE lti_deliveries (
    activity INTEGER NOT NULL REFERENCES lti_activities ON DELETE CASCADE,
    learner INTEGER NOT NULL REFERENCES lti_learners ON DELETE CASCADE,
    grade INTEGER REFERENCES grades ON DELETE SET NULL,
    tries INTEGER NOT NULL DEFAULT 0,
    retry_at TEXT,
    failure TEXT,
    PRIMARY KEY (activity, learner)
);
CREATE INDEX lti_deliveries_of_grade ON lti_deliveries (grade);
CREATE INDEX lti_deliveries_of_learner ON lti_deliveries (learner);
