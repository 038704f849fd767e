-- An attempt's marks under an edition, as they were first given. Those under the course's newest edition are in force.
CREATE TABLE marks (
    attempt INTEGER NOT NULL REFERENCES attempts ON DELETE CASCADE,
    edition INTEGER NOT NULL REFERENCES editions ON DELETE CASCADE,
    record TEXT NOT NULL,
    made_at TEXT NOT NULL,
    PRIMARY KEY (attempt, edition)
);
CREATE INDEX marks_of_edition ON marks (edition);
CREATE TRIGGER marks_are_final BEFORE UPDATE ON marks
BEGIN
    SELECT RAISE(ABORT, 'marks are never altered: a regrading is a new edition');
END;

-- The other authors of a joint report, as a JSON list of names.
ALTER TABLE attempts ADD COLUMN coauthors TEXT NOT NULL DEFAULT '[]';
