-- How far each student has come in the tutor, with each set of numbers that they have drawn.
-- `data` is the digest of the numbers, and `steps` counts the asked ones.
CREATE TABLE practice (
    student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE,
    draw INTEGER NOT NULL,
    data TEXT NOT NULL,
    edition INTEGER NOT NULL,
    steps INTEGER NOT NULL,
    progress TEXT NOT NULL,
    changed_at TEXT NOT NULL,
    PRIMARY KEY (student, draw)
)
