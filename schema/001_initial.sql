-- Format 1 of the store. A released migration never changes: add the next number instead.
-- Times are milliseconds since 1970, UTC. `number` orders rows by arrival and is never reused;
-- `id` is what clients see.

CREATE TABLE studies (
    number     INTEGER PRIMARY KEY AUTOINCREMENT,
    id         TEXT NOT NULL UNIQUE,
    owner      TEXT NOT NULL,
    state      TEXT NOT NULL,    -- follows from its jobs'
    version    INTEGER NOT NULL, -- goes up whenever one of theirs does
    name       TEXT,
    created_at INTEGER NOT NULL,
    request    TEXT NOT NULL     -- JSON, with every default filled in
) STRICT;

-- An index ends in `number` implicitly, so each of these gives a list's page without sorting.
CREATE INDEX studies_by_state ON studies (state);
CREATE INDEX studies_by_owner ON studies (owner);
CREATE INDEX studies_by_owner_state ON studies (owner, state);
CREATE INDEX studies_by_name ON studies (name) WHERE name IS NOT NULL;
CREATE INDEX studies_by_name_state ON studies (name, state) WHERE name IS NOT NULL;

CREATE TABLE jobs (
    number         INTEGER PRIMARY KEY AUTOINCREMENT,
    id             TEXT NOT NULL UNIQUE,
    owner          TEXT NOT NULL,
    study          TEXT REFERENCES studies (id) ON DELETE CASCADE,
    state          TEXT NOT NULL CHECK (state IN
                       ('queued', 'running', 'paused', 'succeeded', 'failed', 'cancelled')),
    version        INTEGER NOT NULL, -- goes up with every change that a client can see

    -- These four repeat fields of the spec, to be searched by.
    name           TEXT,
    priority       INTEGER NOT NULL,
    executor       TEXT NOT NULL,
    medium         TEXT,

    created_at     INTEGER NOT NULL,
    started_at     INTEGER,
    finished_at    INTEGER,
    stage          INTEGER NOT NULL, -- this and the next three are the engine's pw_progress
    walk_time      REAL,
    done           INTEGER NOT NULL,
    total          INTEGER NOT NULL,
    eta_seconds    REAL,
    cpu_seconds    REAL NOT NULL,
    last_seq       INTEGER NOT NULL, -- of the series
    engine_version TEXT NOT NULL,
    engine_stream  INTEGER NOT NULL,
    strikes        INTEGER NOT NULL, -- for crashes of the daemon that this job may have caused
    error          TEXT,
    spec           TEXT NOT NULL     -- JSON, with every default filled in
) STRICT;

CREATE INDEX jobs_by_state ON jobs (state);
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_owner_state ON jobs (owner, state);
CREATE INDEX jobs_by_name ON jobs (name) WHERE name IS NOT NULL;
CREATE INDEX jobs_by_name_state ON jobs (name, state) WHERE name IS NOT NULL;
CREATE INDEX jobs_by_study ON jobs (study) WHERE study IS NOT NULL;
CREATE INDEX jobs_by_medium ON jobs (medium, state) WHERE medium IS NOT NULL;

-- The queue, in the two orders that the scheduler draws from.
CREATE INDEX queue_by_age ON jobs (executor, owner, priority DESC)
    WHERE state IN ('queued', 'running');
CREATE INDEX queue_by_service ON jobs (executor, owner, priority DESC, cpu_seconds, number DESC)
    WHERE state IN ('queued', 'running');

-- What clients read, as JSON. It is kept as it was worked out, so that no upgrade changes a
-- published number.
CREATE TABLE results (
    job    INTEGER PRIMARY KEY REFERENCES jobs (number) ON DELETE CASCADE,
    result TEXT NOT NULL,
    times  TEXT NOT NULL
) STRICT;

-- What it takes to carry on: the bytes of pw_job_save.
CREATE TABLE checkpoints (
    job    INTEGER PRIMARY KEY REFERENCES jobs (number) ON DELETE CASCADE,
    ledger BLOB NOT NULL
) STRICT;

-- What an executor such as Slurm's must remember of a job, in a form of its own choosing.
CREATE TABLE executor_notes (
    job  INTEGER PRIMARY KEY REFERENCES jobs (number) ON DELETE CASCADE,
    note TEXT NOT NULL
) STRICT;

CREATE TABLE series (
    job           INTEGER NOT NULL REFERENCES jobs (number) ON DELETE CASCADE,
    seq           INTEGER NOT NULL,
    set_number    INTEGER NOT NULL,
    walks         INTEGER NOT NULL,
    n_pc          INTEGER NOT NULL,
    n_fc          INTEGER NOT NULL,
    mean_r2       REAL,
    mean_r2_error REAL,
    PRIMARY KEY (job, seq)
) STRICT, WITHOUT ROWID;

-- A key lives as long as the job or the study that it made.
CREATE TABLE idempotency_keys (
    owner       TEXT NOT NULL,
    key         TEXT NOT NULL,
    fingerprint TEXT NOT NULL, -- of the request, to tell a retry from a key used twice
    job         TEXT REFERENCES jobs (id) ON DELETE CASCADE,
    study       TEXT REFERENCES studies (id) ON DELETE CASCADE,
    PRIMARY KEY (owner, key)
) STRICT, WITHOUT ROWID;

CREATE INDEX keys_by_job ON idempotency_keys (job) WHERE job IS NOT NULL;
CREATE INDEX keys_by_study ON idempotency_keys (study) WHERE study IS NOT NULL;

CREATE TABLE tokens (
    name       TEXT PRIMARY KEY,
    role       TEXT NOT NULL CHECK (role IN ('viewer', 'user', 'admin')),
    hash       BLOB NOT NULL UNIQUE,
    created_at INTEGER NOT NULL
) STRICT;

-- Each row has a file, media/ID in the data folder.
CREATE TABLE media (
    number      INTEGER PRIMARY KEY AUTOINCREMENT,
    id          TEXT NOT NULL UNIQUE,
    name        TEXT,
    owner       TEXT NOT NULL,
    created_at  INTEGER NOT NULL,
    format      TEXT NOT NULL,
    type        TEXT NOT NULL,
    bytes       INTEGER NOT NULL,
    side0       INTEGER NOT NULL,
    side1       INTEGER,       -- NULL for an axis that the image lacks
    side2       INTEGER,
    value_count INTEGER NOT NULL,
    histogram   BLOB NOT NULL, -- each value and its count, ascending, as big-endian 64-bit integers
    value_list  TEXT NOT NULL  -- the same as clients read it: JSON, slow to write for a grey scan
) STRICT;
