-- Leases are timed by the database's clock, so the servers' clocks need not agree.
CREATE VIEW job_clock AS SELECT CAST(unixepoch('subsec') * 1000 AS INTEGER) AS now_ms;

-- Each caller's totals, so that limits and turns cost the same however many jobs there are.
CREATE TABLE job_owners (
    owner TEXT PRIMARY KEY,
    queued INTEGER NOT NULL DEFAULT 0,
    running INTEGER NOT NULL DEFAULT 0,
    stored_bytes INTEGER NOT NULL DEFAULT 0,
    last_turn_ms INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    owner TEXT NOT NULL,
    request_id TEXT NOT NULL,
    request_sha256 TEXT NOT NULL,
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    label TEXT NOT NULL,
    scenario_name TEXT NOT NULL,
    traceparent TEXT NOT NULL,
    created_ms INTEGER NOT NULL,
    started_ms INTEGER,
    ended_ms INTEGER,
    -- 0 keeps the job for good.
    retention_ms INTEGER NOT NULL,
    expires_ms INTEGER,
    -- Only the server that began the latest attempt may write to a running job.
    attempt INTEGER NOT NULL DEFAULT 0,
    lease_ends_ms INTEGER NOT NULL DEFAULT 0,
    crashes INTEGER NOT NULL DEFAULT 0,
    lost_leases INTEGER NOT NULL DEFAULT 0,
    event_count INTEGER NOT NULL DEFAULT 0,
    -- What the request takes in memory.
    decoded_bytes INTEGER NOT NULL,
    answer_bytes INTEGER NOT NULL DEFAULT 0,
    stored_bytes INTEGER NOT NULL,
    -- A meshplan.v1.JobError.
    error BLOB
) STRICT;

CREATE UNIQUE INDEX jobs_by_request_id ON jobs (owner, request_id) WHERE request_id <> '';
CREATE INDEX jobs_by_owner ON jobs (owner, number);
CREATE INDEX jobs_by_owner_and_state ON jobs (owner, state, number);
CREATE INDEX jobs_by_owner_and_kind ON jobs (owner, kind, number);
CREATE INDEX jobs_by_owner_and_label ON jobs (owner, label, number);
CREATE INDEX jobs_by_state ON jobs (state, number);
CREATE INDEX jobs_by_expiry ON jobs (expires_ms) WHERE expires_ms IS NOT NULL;

-- Each message is the protobuf encoding of a request, an answer or a response of the call that the job's kind names.
CREATE TABLE job_requests (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    message BLOB NOT NULL
) STRICT;

CREATE TABLE job_answers (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    message BLOB NOT NULL
) STRICT;

CREATE TABLE job_events (
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    sequence INTEGER NOT NULL,
    attempt INTEGER NOT NULL,
    message BLOB NOT NULL,
    PRIMARY KEY (job, sequence)
) STRICT;
