//! Where the job database is. Nothing here may show a password, not even in an error.

use std::{
    env, fmt, fs, io,
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, bail, ensure};
use reqwest::Url;
use sqlx::{any::AnyConnectOptions, postgres::PgConnectOptions};

/// Those that sqlx knows. It would write any other to the log, with its value, and go on without it.
const POSTGRES_PARAMETERS: [&str; 12] = [
    "application_name",
    "dbname",
    "host",
    "hostaddr",
    "options",
    "password",
    "port",
    "sslcert",
    "sslkey",
    "sslmode",
    "sslrootcert",
    "user",
];

pub enum Location {
    /// The default file is made only when a job call needs it, so that a server that only streams writes nothing.
    Sqlite {
        path: PathBuf,
        is_default: bool,
    },
    Postgres(Url),
}

impl Location {
    /// Nothing if jobs are turned off.
    pub fn parse(setting: Option<&str>) -> Result<Option<Self>> {
        let Some(setting) = setting.map(str::trim) else {
            return Ok(Some(Self::Sqlite { path: std::path::absolute(default_file())?, is_default: true }));
        };
        match setting.split_once(':') {
            None if setting == "none" => Ok(None),
            Some(("sqlite", path)) => {
                let path = path.strip_prefix("//").unwrap_or(path);
                ensure!(!["", ":memory:"].contains(&path), "SQLite needs a file, as in sqlite:jobs.db");
                Ok(Some(Self::Sqlite { path: std::path::absolute(path)?, is_default: false }))
            }
            Some(("postgres" | "postgresql", _)) => postgres_url(setting).map(|url| Some(Self::Postgres(url))),
            _ => bail!("expected sqlite:FILE, postgres://USER:PASSWORD@HOST/NAME or none"),
        }
    }

    /// Whether there can be no job yet.
    pub fn is_unused(&self) -> bool {
        matches!(self, Self::Sqlite { path, is_default: true } if !path.exists())
    }

    /// Makes SQLite's file if it is missing.
    pub fn prepare(&self) -> Result<AnyConnectOptions, sqlx::Error> {
        match self {
            Self::Postgres(url) => url.as_str().parse(),
            Self::Sqlite { path, .. } => {
                create_private(path)?;
                let url = Url::from_file_path(path).map_err(|()| io::Error::other("the path is not absolute"))?;
                format!("sqlite://{}", url.path()).parse()
            }
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Sqlite { path, .. } => write!(formatter, "sqlite:{}", path.display()),
            Self::Postgres(url) => write!(formatter, "postgres://{}{}", url.host_str().unwrap_or_default(), url.path()),
        }
    }
}

/// In the folder that systemd or the XDG specification gives a program for its state, or else in the current one.
fn default_file() -> PathBuf {
    let folder = |variable: &str| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let shared = folder("XDG_STATE_HOME").or_else(|| Some(folder("HOME")?.join(".local/state")));
    match folder("STATE_DIRECTORY").or_else(|| Some(shared?.join("meshplan"))) {
        Some(own) => own.join("jobs.db"),
        None => PathBuf::from("meshplan-jobs.db"),
    }
}

/// The file holds every caller's scenarios, so other users may not read it.
fn create_private(path: &Path) -> io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    match fs::File::options().write(true).create_new(true).mode(0o600).open(path) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
        _ => Ok(()),
    }
}

fn postgres_url(text: &str) -> Result<Url> {
    const REMEDY: &str = "in a password, write / as %2F, ? as %3F, # as %23 and @ as %40";
    let url = Url::parse(text).map_err(|error| anyhow!("the address cannot be read ({error}); {REMEDY}"))?;
    // An unescaped character ends the host early, and the rest of the password would pass for the database's name.
    let is_cut = url.cannot_be_a_base() || url.path().contains('@') || url.fragment().is_some();
    ensure!(!is_cut, "the address cannot be read; {REMEDY}");
    ensure!(
        url.query_pairs().all(|(key, _)| POSTGRES_PARAMETERS.contains(&&*key)),
        "the address has an unknown parameter; those known are {}",
        POSTGRES_PARAMETERS.join(", ")
    );
    ensure!(text.parse::<PgConnectOptions>().is_ok(), "the address has a bad value for sslmode, port or hostaddr");
    Ok(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_spelling_of_an_address_shows_its_password() {
        for (setting, is_valid) in [
            ("postgres://me:hunter2@db:5432/jobs?sslmode=require", true),
            ("postgresql://db/jobs?user=me&password=hunter2", true),
            ("postgres://me:12/hunter2@db/jobs", false),
            ("postgres://me:12?hunter2@db/jobs", false),
            ("postgres://me:12#hunter2@db/jobs", false),
            ("postgres://me:hunter2/x@db/jobs", false),
            ("postgres://db/jobs?pasword=hunter2", false),
            ("postgres://db/jobs?sslmode=hunter2", false),
            ("postgres:me:hunter2", false),
            ("mysql://me:hunter2@db/jobs", false),
            ("host=db password=hunter2", false),
        ] {
            let parsed = Location::parse(Some(setting));
            assert_eq!(parsed.is_ok(), is_valid, "{setting}");
            let shown = parsed.map_or_else(|error| format!("{error:#}"), |location| location.unwrap().to_string());
            assert!(!shown.contains("hunter2"), "{shown}");
        }
    }
}
