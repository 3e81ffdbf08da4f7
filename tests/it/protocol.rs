//! What the gRPC specification asks of a server, seen without a client library's help.

use std::{convert::Infallible, future::poll_fn};

use axum::http;
use futures_util::{Stream, StreamExt, stream};
use http_body_util::BodyExt;
use prost::{Message, bytes::Bytes};
use tonic::{Code, Status, codegen::Service};

use crate::support::{server::*, *};

fn framed(message: &impl Message) -> Bytes {
    [&[0][..], &(message.encoded_len() as u32).to_be_bytes(), &message.encode_to_vec()].concat().into()
}

async fn status_of(
    server: &Server,
    request: http::request::Builder,
    chunks: impl Stream<Item = Bytes> + Send + 'static,
) -> Code {
    let body = tonic::body::Body::new(axum::body::Body::from_stream(chunks.map(Ok::<_, Infallible>)));
    let request = request.header("content-type", "application/grpc").header("te", "trailers").body(body).unwrap();
    let mut channel = server.client().await.0;
    poll_fn(|context| channel.poll_ready(context)).await.unwrap();
    let (head, body) = channel.call(request).await.unwrap().into_parts();
    let trailers = body.collect().await.ok().and_then(|body| body.trailers().cloned());
    Status::from_header_map(&trailers.unwrap_or(head.headers)).unwrap().code()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_call_takes_exactly_one_request() {
    let (server, chain) = (Server::start(""), Request::new(&small("chain")));
    for (path, message) in [
        ("/meshplan.v1.PlannerService/Solve", framed(&chain.0)),
        ("/meshplan.v1.PlannerService/Validate", framed(&chain.validation())),
        ("/grpc.health.v1.Health/Check", framed(&())),
    ] {
        for (count, expected) in [(0, Code::Unimplemented), (1, Code::Ok), (2, Code::Unimplemented)] {
            let chunks = stream::iter(vec![message.clone(); count]);
            assert_eq!(status_of(&server, http::Request::post(path), chunks).await, expected, "{count} to {path}");
        }
        let cut_short = stream::iter([message.slice(..message.len() - 1)]);
        assert_eq!(status_of(&server, http::Request::post(path), cut_short).await, Code::Internal, "{path}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_expired_deadline_ends_a_call_as_deadline_exceeded() {
    let server = Server::start("");
    for path in
        ["/meshplan.v1.PlannerService/Solve", "/meshplan.v1.PlannerService/Verify", "/grpc.health.v1.Health/Check"]
    {
        for timeout in ["1n", "900u", "20m"] {
            // tonic's own client would apply the deadline too.
            let connection = tokio::net::TcpStream::connect(&server.address).await.unwrap();
            let (mut client, driver) = h2::client::handshake(connection).await.unwrap();
            tokio::spawn(driver);
            let request = http::Request::post(server.url() + path).header("grpc-timeout", timeout).body(()).unwrap();
            let (response, _never_sent) = client.send_request(request, false).unwrap();
            let status = Status::from_header_map(response.await.unwrap().headers()).unwrap();
            assert_eq!(status.code(), Code::DeadlineExceeded, "{timeout} for {path}");
        }
    }
}
