//! A real PostgreSQL of the test's own, which listens only on a socket in a scratch folder.

use std::{
    fs,
    os::unix::{fs::chown, process::CommandExt},
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use rustix::process::{Signal, geteuid};

use super::server::{signal, wait_until};

pub const PASSWORD: &str = "hunter2-of-the-tests";

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

pub struct Postgres {
    folder: tempfile::TempDir,
    server: Option<Child>,
}

/// Debian keeps the server's programs off the path.
fn program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
    let found = versions.map(|version| version.unwrap().path().join("bin").join(name)).filter(|path| path.exists());
    found.max().unwrap_or_else(|| name.into())
}

impl Postgres {
    pub fn new() -> Self {
        let mut postgres = Self { folder: tempfile::tempdir_in("/tmp").unwrap(), server: None };
        if geteuid().is_root() {
            chown(postgres.folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        fs::write(postgres.folder.path().join("password"), PASSWORD).unwrap();
        let flags = "-D data -U meshplan --pwfile password --auth scram-sha-256 --encoding UTF8 --no-locale --no-sync";
        let made = postgres.command("initdb").args(flags.split(' ')).output();
        let made = made.expect("these tests need PostgreSQL, which scripts/install-test-tools installs");
        assert!(made.status.success(), "{made:?}");
        postgres.start();
        postgres
    }

    /// One of PostgreSQL's programs, set up to reach this server.
    pub fn command(&self, name: &str) -> Command {
        let mut command = Command::new(program(name));
        command.current_dir(self.folder.path()).env("PGHOST", self.folder.path()).env("PGPORT", "5432");
        command.env("PGUSER", "meshplan").env("PGPASSWORD", PASSWORD).env("PGDATABASE", "postgres");
        if geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    pub fn url(&self) -> String {
        format!("postgres://meshplan:{PASSWORD}@localhost/postgres?host={}", self.folder.path().display())
    }

    pub fn start(&mut self) {
        let mut command = self.command("postgres");
        command.args(["-D", "data", "-c", "listen_addresses=", "-k"]).arg(self.folder.path());
        self.server = Some(command.stderr(Stdio::null()).spawn().unwrap());
        wait_until("PostgreSQL is ready", || {
            self.command("pg_isready").output().unwrap().status.success().then_some(())
        });
    }

    /// Stops at once and without a checkpoint, so that the next start recovers as after a crash.
    pub fn crash(&mut self) {
        if let Some(mut server) = self.server.take() {
            signal(server.id(), Signal::QUIT);
            server.wait().unwrap();
        }
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.crash();
    }
}
