-- Leases are timed by the database's clock, so the servers' clocks need not agree.
CREATE VIEW job_clock AS SELECT (extract(epoch FROM statement_timestamp()) * 1000)::BIGINT AS now_ms;

-- Each caller's totals, so that limits and turns cost the same however many jobs there are.
CREATE TABLE job_owners (
    owner TEXT PRIMARY KEY,
    queued BIGINT NOT NULL DEFAULT 0,
    running BIGINT NOT NULL DEFAULT 0,
    stored_bytes BIGINT NOT NULL DEFAULT 0,
    last_turn_ms BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE jobs (
    number BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    owner TEXT NOT NULL,
    request_id TEXT NOT NULL,
    request_sha256 TEXT NOT NULL,
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    label TEXT NOT NULL,
    scenario_name TEXT NOT NULL,
    traceparent TEXT NOT NULL,
    created_ms BIGINT NOT NULL,
    started_ms BIGINT,
    ended_ms BIGINT,
    -- 0 keeps the job for good.
    retention_ms BIGINT NOT NULL,
    expires_ms BIGINT,
    -- Only the server that began the latest attempt may write to a running job.
    attempt BIGINT NOT NULL DEFAULT 0,
    lease_ends_ms BIGINT NOT NULL DEFAULT 0,
    crashes BIGINT NOT NULL DEFAULT 0,
    lost_leases BIGINT NOT NULL DEFAULT 0,
    event_count BIGINT NOT NULL DEFAULT 0,
    -- What the request takes in memory.
    decoded_bytes BIGINT NOT NULL,
    answer_bytes BIGINT NOT NULL DEFAULT 0,
    stored_bytes BIGINT NOT NULL,
    -- A meshplan.v1.JobError.
    error BYTEA
);

CREATE UNIQUE INDEX jobs_by_request_id ON jobs (owner, request_id) WHERE request_id <> '';
CREATE INDEX jobs_by_owner ON jobs (owner, number);
CREATE INDEX jobs_by_owner_and_state ON jobs (owner, state, number);
CREATE INDEX jobs_by_owner_and_kind ON jobs (owner, kind, number);
CREATE INDEX jobs_by_owner_and_label ON jobs (owner, label, number);
CREATE INDEX jobs_by_state ON jobs (state, number);
CREATE INDEX jobs_by_expiry ON jobs (expires_ms) WHERE expires_ms IS NOT NULL;

-- Each message is the protobuf encoding of a request, an answer or a response of the call that the job's kind names.
CREATE TABLE job_requests (
    job BIGINT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    message BYTEA NOT NULL
);

CREATE TABLE job_answers (
    job BIGINT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    message BYTEA NOT NULL
);

CREATE TABLE job_events (
    job BIGINT NOT NULL REFERENCES jobs ON DELETE CASCADE,
    sequence BIGINT NOT NULL,
    attempt BIGINT NOT NULL,
    message BYTEA NOT NULL,
    PRIMARY KEY (job, sequence)
);
