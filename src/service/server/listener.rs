//! Accepts connections: a bounded number, and only those that finish their handshake.

use std::{
    io::{self, Cursor},
    net::SocketAddr,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
    time::Duration,
};

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, ReadBuf},
    net::{TcpListener, TcpStream},
    sync::{OwnedSemaphorePermit, Semaphore, mpsc},
    time::{Sleep, sleep, timeout},
};
use tokio_rustls::TlsAcceptor;
use tonic::transport::server::Connected;

use super::identity::{Sha256Digest, holder_of};

/// After a failure to accept, as at the limit of open files.
const PAUSE: Duration = Duration::from_millis(100);

const HTTP2_PREFACE_BYTES: usize = 24;

#[derive(Clone)]
pub enum Protocol {
    /// Once it has begun, HTTP/2's pings find dead peers.
    Grpc(Option<TlsAcceptor>),
    /// One request, within the time for a handshake.
    PlainHttp,
}

#[derive(Clone, Copy)]
pub struct Peer {
    pub address: SocketAddr,
    /// Of its certificate. The handshake refuses those that the authority did not sign.
    pub holder: Option<Sha256Digest>,
}

pub struct Connection {
    reader: Box<dyn AsyncRead + Send + Unpin>,
    writer: Box<dyn AsyncWrite + Send + Unpin>,
    peer: Peer,
    expiry: Option<Pin<Box<Sleep>>>,
    _place: OwnedSemaphorePermit,
}

/// Listens until the receiver is dropped. Beyond `most` connections, further ones wait in the system's backlog.
pub fn accept(
    listener: TcpListener,
    protocol: Protocol,
    most: usize,
    patience: Duration,
) -> mpsc::Receiver<Connection> {
    let ((sender, connections), places) = (mpsc::channel(1), Arc::new(Semaphore::new(most)));
    let watcher = sender.clone();
    let accepting = async move {
        while let Ok(place) = Arc::clone(&places).acquire_owned().await {
            let Ok((stream, address)) = listener.accept().await else {
                sleep(PAUSE).await;
                continue;
            };
            let (sender, greeting) = (sender.clone(), greet(stream, address, protocol.clone(), place, patience));
            tokio::spawn(async move {
                match timeout(patience, greeting).await {
                    Ok(Ok(connection)) => drop(sender.send(connection).await),
                    Ok(Err(error)) => tracing::debug!(%address, %error, "a handshake failed"),
                    Err(_) => tracing::debug!(%address, "a handshake took too long"),
                }
            });
        }
    };
    tokio::spawn(async move {
        tokio::select! { () = accepting => {}, () = watcher.closed() => {} }
    });
    connections
}

async fn greet(
    stream: TcpStream,
    address: SocketAddr,
    protocol: Protocol,
    place: OwnedSemaphorePermit,
    patience: Duration,
) -> io::Result<Connection> {
    stream.set_nodelay(true)?;
    rustix::net::sockopt::set_socket_keepalive(&stream, true)?;
    rustix::net::sockopt::set_tcp_keepidle(&stream, Duration::from_secs(60))?;
    let mut connection = if let Protocol::Grpc(Some(tls)) = &protocol {
        let stream = tls.accept(stream).await?;
        let holder = stream.get_ref().1.peer_certificates().and_then(|chain| chain.first()).map(|it| holder_of(it));
        Connection::new(stream, Peer { address, holder }, place)
    } else {
        Connection::new(stream, Peer { address, holder: None }, place)
    };
    if matches!(protocol, Protocol::PlainHttp) {
        return Ok(Connection { expiry: Some(Box::pin(sleep(patience))), ..connection });
    }
    let mut preface = [0; HTTP2_PREFACE_BYTES];
    connection.read_exact(&mut preface).await?;
    Ok(Connection { reader: Box::new(Cursor::new(preface).chain(connection.reader)), ..connection })
}

impl Connection {
    fn new(stream: impl AsyncRead + AsyncWrite + Send + 'static, peer: Peer, place: OwnedSemaphorePermit) -> Self {
        let (reader, writer) = tokio::io::split(stream);
        Self { reader: Box::new(reader), writer: Box::new(writer), peer, expiry: None, _place: place }
    }
}

impl Connected for Connection {
    type ConnectInfo = Peer;

    fn connect_info(&self) -> Peer {
        self.peer
    }
}

impl AsyncRead for Connection {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        if self.expiry.as_mut().is_some_and(|expiry| expiry.as_mut().poll(context).is_ready()) {
            return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
        }
        Pin::new(&mut self.reader).poll_read(context, buffer)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.writer).poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.writer).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.writer).poll_shutdown(context)
    }
}
