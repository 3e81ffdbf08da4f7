//! The pool's handle on one worker process. Dropping it kills the process.

use std::{env, io, os::unix::process::ExitStatusExt, path::PathBuf, process::Stdio};

use futures_util::StreamExt;
use prost::Message;
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    process::{Child, ChildStderr, ChildStdin, ChildStdout, Command},
    task::JoinHandle,
};
use tokio_util::codec::{FramedRead, LengthDelimitedCodec};
use tonic::{Code, Status};

use super::protocol::{Frame, Order, Report, frame};
use crate::{
    files::printable,
    service::{
        status::{reason, with_reason},
        telemetry::metrics::METRICS,
    },
};

/// What Rust, C++ and the C library say when an allocation fails.
const OUT_OF_MEMORY_SIGNS: [&str; 4] =
    ["memory allocation of", "bad_alloc", "foreign exception", "Cannot allocate memory"];

pub struct Process {
    child: Child,
    orders: ChildStdin,
    reports: FramedRead<ChildStdout, LengthDelimitedCodec>,
    /// Ends with the process, and tells whether it complained of memory.
    log: JoinHandle<bool>,
    memory_mb: u32,
}

impl Process {
    pub fn spawn(memory_mb: u32) -> io::Result<Self> {
        // If the binary was replaced on disk, Linux still has the running one.
        let program =
            env::current_exe().ok().filter(|path| path.exists()).unwrap_or_else(|| PathBuf::from("/proc/self/exe"));
        let mut child = Command::new(program)
            .args(["worker", "--memory-mb", &memory_mb.to_string()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            // Ctrl-C goes to the terminal's process group; the pool alone decides when workers stop.
            .process_group(0)
            .kill_on_drop(true)
            .spawn()?;
        let (Some(orders), Some(reports), Some(log)) = (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::Error::other("the worker has no pipes"));
        };
        let reports = LengthDelimitedCodec::builder().max_frame_length(u32::MAX as usize).new_read(reports);
        Ok(Self { child, orders, reports, log: tokio::spawn(relay(log)), memory_mb })
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    /// A failure shows as the end of the reports.
    pub async fn start(&mut self, order: Order) {
        if let Err(error) = self.orders.write_all(&frame(&order)).await {
            tracing::debug!(%error, "the worker did not take its order");
        }
    }

    /// Nothing if the worker has died.
    pub async fn report(&mut self) -> Option<Report> {
        Frame::decode(self.reports.next().await?.ok()?).ok()?.report
    }

    /// A call's result, and the worker if it can take another. `reported` is absent if it died first.
    pub async fn after<T>(self, reported: Option<Result<T, Status>>) -> (Result<T, Status>, Option<Self>) {
        match reported {
            Some(Err(status)) if [Code::Internal, Code::ResourceExhausted].contains(&status.code()) => {
                (Err(status), None)
            }
            Some(result) => (result, Some(self)),
            None => {
                METRICS.worker_crashes.add(1, &[]);
                (Err(self.post_mortem().await), None)
            }
        }
    }

    /// Why the worker died.
    async fn post_mortem(mut self) -> Status {
        // It has normally ended already, and then this changes nothing.
        self.child.start_kill().ok();
        let ending = match self.child.wait().await {
            Ok(status) => status.signal().map_or(status.to_string(), |signal| format!("signal {signal}")),
            Err(error) => error.to_string(),
        };
        if self.log.await.unwrap_or(false) {
            let message = format!(
                "the call passed its memory cap, pool.worker_memory_mb = {}; raise it, or plan a smaller network",
                self.memory_mb
            );
            return with_reason(Code::ResourceExhausted, reason::OUT_OF_MEMORY, message);
        }
        with_reason(
            Code::Internal,
            reason::WORKER_CRASHED,
            format!("the worker crashed ({ending}); other calls are not affected"),
        )
    }
}

async fn relay(log: ChildStderr) -> bool {
    let (mut lines, mut lacked_memory) = (BufReader::new(log).split(b'\n'), false);
    while let Ok(Some(line)) = lines.next_segment().await {
        let line = String::from_utf8_lossy(&line);
        lacked_memory |= OUT_OF_MEMORY_SIGNS.iter().any(|sign| line.contains(sign));
        tracing::warn!("worker: {}", printable(line.trim()));
    }
    lacked_memory
}
