-- Facts about the whole run, each as JSON: settings, seeds, starts, baseline, fingerprints, dealing, fold, notices,
-- proposer, seconds, timed_out, folds_usage, folds_seconds and verdict. Store/StoredJson.cs has their fields.
CREATE TABLE run (key TEXT PRIMARY KEY, value TEXT NOT NULL);

-- One row a finished step. Seeds are steps 0, -1, -2 and so on. A failure has no fitness.
CREATE TABLE steps (
  step INTEGER PRIMARY KEY,
  island INTEGER NOT NULL,
  parent INTEGER,
  origin INTEGER NOT NULL,
  outcome TEXT NOT NULL,
  idea TEXT NOT NULL,
  detail TEXT NOT NULL,
  code TEXT,
  size INTEGER NOT NULL,
  diversity REAL NOT NULL,
  fitness REAL,
  measurement TEXT,
  merit REAL,
  -- Each metric for each training query, in the form that Trials/QueryValues.cs gives.
  per_query BLOB
);

CREATE TABLE system_messages (id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE);

CREATE TABLE prompts (
  step INTEGER PRIMARY KEY,
  system_message INTEGER NOT NULL REFERENCES system_messages,
  text TEXT NOT NULL
);

-- Written as each reply arrives, before its step finishes. The complaint is what was sent back for repair.
CREATE TABLE replies (
  step INTEGER NOT NULL,
  attempt INTEGER NOT NULL,
  text TEXT NOT NULL,
  model TEXT NOT NULL,
  input_tokens INTEGER NOT NULL,
  output_tokens INTEGER NOT NULL,
  cost REAL NOT NULL,
  cut_off INTEGER NOT NULL,
  complaint TEXT,
  PRIMARY KEY (step, attempt)
);
