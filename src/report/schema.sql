CREATE TABLE IF NOT EXISTS versions (
  history TEXT NOT NULL,
  position INTEGER NOT NULL, -- from 0; the other tables name a version by it
  label TEXT NOT NULL,
  date TEXT, -- ISO 8601
  author TEXT,
  comment TEXT,
  git_commit TEXT,
  tag TEXT,
  PRIMARY KEY (history, position)
);
CREATE TABLE IF NOT EXISTS terms (
  history TEXT NOT NULL,
  id INTEGER NOT NULL, -- holds for one export; an IRI that was reused has several
  iri TEXT NOT NULL, -- the latest, if its namespace has moved
  name TEXT NOT NULL,
  label TEXT,
  since INTEGER,
  gone INTEGER,
  live BOOLEAN NOT NULL, -- in the latest version, and not obsolete
  PRIMARY KEY (history, id)
);
CREATE TABLE IF NOT EXISTS changes (
  history TEXT NOT NULL,
  id TEXT NOT NULL,
  position INTEGER NOT NULL, -- the order in which they happened
  version INTEGER NOT NULL,
  term INTEGER,
  type TEXT NOT NULL,
  family TEXT NOT NULL,
  severity TEXT NOT NULL,
  origin TEXT NOT NULL,
  summary TEXT NOT NULL,
  author TEXT,
  date TEXT,
  PRIMARY KEY (history, position)
);
CREATE TABLE IF NOT EXISTS successions (
  history TEXT NOT NULL,
  change TEXT NOT NULL,
  version INTEGER NOT NULL,
  source INTEGER NOT NULL,
  target INTEGER NOT NULL
);
CREATE INDEX IF NOT EXISTS changes_by_term ON changes (history, term);
CREATE INDEX IF NOT EXISTS successions_by_target ON successions (history, target);
