//! A real OTLP receiver.

use std::sync::{Arc, Mutex};

use opentelemetry_proto::tonic::{
    collector::{
        metrics::v1::{
            ExportMetricsServiceRequest, ExportMetricsServiceResponse,
            metrics_service_server::{MetricsService, MetricsServiceServer},
        },
        trace::v1::{
            ExportTraceServiceRequest, ExportTraceServiceResponse,
            trace_service_server::{TraceService, TraceServiceServer},
        },
    },
    trace::v1::Span,
};
use tonic::{
    Response, Status,
    transport::{ServerTlsConfig, server::TcpIncoming},
};

#[derive(Clone, Default)]
pub struct Collector {
    pub spans: Arc<Mutex<Vec<Span>>>,
    /// Resources and metrics, in their debug form.
    pub rest: Arc<Mutex<String>>,
}

#[tonic::async_trait]
impl TraceService for Collector {
    async fn export(
        &self,
        request: tonic::Request<ExportTraceServiceRequest>,
    ) -> Result<Response<ExportTraceServiceResponse>, Status> {
        for batch in request.into_inner().resource_spans {
            *self.rest.lock().unwrap() += &format!("{:?}", batch.resource);
            self.spans.lock().unwrap().extend(batch.scope_spans.into_iter().flat_map(|scope| scope.spans));
        }
        Ok(Response::new(Default::default()))
    }
}

#[tonic::async_trait]
impl MetricsService for Collector {
    async fn export(
        &self,
        request: tonic::Request<ExportMetricsServiceRequest>,
    ) -> Result<Response<ExportMetricsServiceResponse>, Status> {
        *self.rest.lock().unwrap() += &format!("{:?}", request.into_inner());
        Ok(Response::new(Default::default()))
    }
}

/// A running collector, and its address.
pub fn start_collector(tls: Option<ServerTlsConfig>) -> (Collector, String) {
    let (collector, incoming) = (Collector::default(), TcpIncoming::bind("127.0.0.1:0".parse().unwrap()).unwrap());
    let endpoint = format!("{}://{}", if tls.is_some() { "https" } else { "http" }, incoming.local_addr().unwrap());
    let builder = tonic::transport::Server::builder;
    let services = tls
        .map_or_else(builder, |tls| builder().tls_config(tls).unwrap())
        .add_service(TraceServiceServer::new(collector.clone()))
        .add_service(MetricsServiceServer::new(collector.clone()));
    tokio::spawn(services.serve_with_incoming(incoming));
    (collector, endpoint)
}
