//! The job service, on real servers and real databases.

/// Makes two tests of each function that takes a `Database`.
macro_rules! on_both_databases {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            use crate::support::jobs::Database;

            #[tokio::test(flavor = "multi_thread")]
            async fn sqlite() {
                super::$test(Database::sqlite()).await;
            }

            #[tokio::test(flavor = "multi_thread")]
            async fn postgres() {
                super::$test(Database::postgres()).await;
            }
        }
    )+};
}

mod backup;
mod commands;
mod failures;
mod released;
mod running;
mod storing;
mod watching;

use crate::support::{Request, small};

fn tiny() -> Request {
    Request::new(&small("chain"))
}
