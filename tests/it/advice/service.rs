//! Both calls on a real server: its queue, deadlines, cancellation, refusals and metrics.

use meshplan::v1::{self, Limit, choose_upgrades_response as upgrades, rank_outages_response as outages};
use tonic::{Code, IntoRequest, Status, Streaming};
use tonic_types::StatusExt;

use super::fork;
use crate::support::{
    server::*,
    what_if::{Kind::*, *},
    *,
};

async fn all<M>(mut responses: Streaming<M>) -> Result<Vec<M>, Status> {
    let mut received = Vec::new();
    while let Some(response) = responses.message().await? {
        received.push(response);
    }
    Ok(received)
}

async fn choose(
    client: &Client,
    request: impl IntoRequest<v1::ChooseUpgradesRequest>,
) -> Result<Vec<upgrades::Event>, Status> {
    let responses: Vec<v1::ChooseUpgradesResponse> =
        all(client.stream("ChooseUpgrades", request.into_request()).await?).await?;
    Ok(responses.into_iter().filter_map(|response| response.event).collect())
}

async fn rank(
    client: &Client,
    request: impl IntoRequest<v1::RankOutagesRequest>,
) -> Result<Vec<outages::Event>, Status> {
    let responses: Vec<v1::RankOutagesResponse> =
        all(client.stream("RankOutages", request.into_request()).await?).await?;
    Ok(responses.into_iter().filter_map(|response| response.event).collect())
}

fn long() -> Request {
    Request::new(&bundled("n600-fprim-r2c4")).fairness().time_limit(600.0)
}

fn long_outages() -> v1::RankOutagesRequest {
    let mut request = long().outages();
    request.include_links = true;
    request
}

#[tokio::test(flavor = "multi_thread")]
async fn the_streams_are_the_librarys_events_and_answers_and_are_counted() {
    let server = Server::start("");
    let (client, request) = (server.client().await, Request::new(&fork()));
    let (message, mut events) =
        (request.upgrades(at_unit_cost(&[Gateway]), Some(1.0)), vec![upgrades::Event::Queued(Default::default())]);
    let advice = meshplan::choose_upgrades(&message, |event| events.push(event)).unwrap();
    assert!(matches!(
        events[1..],
        [upgrades::Event::ModelBuilt(_), upgrades::Event::Tried(_), upgrades::Event::Tried(_), ..]
    ));
    assert_eq!(choose(&client, message).await.unwrap(), [events, vec![upgrades::Event::Advice(advice)]].concat());

    let mut events = vec![outages::Event::Queued(Default::default())];
    let ranking = meshplan::rank_outages(&request.outages(), |event| events.push(event)).unwrap();
    assert_eq!(
        rank(&client, request.outages()).await.unwrap(),
        [events, vec![outages::Event::Ranking(ranking)]].concat()
    );
    for method in ["ChooseUpgrades", "RankOutages"] {
        server.wait_for_metric(&format!("meshplan_requests_total{{method=\"{method}\",status=\"OK\"}} 1"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn bad_input_and_a_full_queue_are_refused_as_for_solve() {
    let server = Server::start("--workers 1 --queue 0");
    let (client, request) = (server.client().await, Request::new(&fork()));
    let status = choose(&client, request.upgrades(at_unit_cost(&[Radio]), Some(-1.0))).await.unwrap_err();
    assert_eq!(status.get_details_bad_request().unwrap().field_violations[0].field, "budget");
    let status = rank(&client, request.clone().time_limit(1e8).outages()).await.unwrap_err();
    assert_eq!((status.code(), reason(&status).as_str()), (Code::InvalidArgument, "INVALID_REQUEST"));
    assert_contains(status.message(), &["limits.max_time_limit_s"]);

    let _running = client.occupy().await;
    assert_eq!(reason(&rank(&client, request.outages()).await.unwrap_err()), "QUEUE_FULL");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_deadline_brings_what_there_is() {
    let server = Server::start("--workers 1");
    let client = server.client().await;
    let upgrades = long().upgrades(at_unit_cost(&[Gateway]), Some(60.0));
    let events = with_time_enough(async |seconds| choose(&client, within(2 * seconds, upgrades.clone())).await).await;
    let Some(upgrades::Event::Advice(advice)) = events.last() else { panic!("{events:?}") };
    assert_eq!(advice.termination.as_ref().unwrap().limit(), Limit::Deadline);
    assert_eq!(Request::of(advice.scenario.clone().unwrap()).violations(advice.plan.as_ref().unwrap()), []);

    let events = with_time_enough(async |seconds| rank(&client, within(2 * seconds, long_outages())).await).await;
    let Some(outages::Event::Ranking(ranking)) = events.last() else { panic!("{events:?}") };
    assert_eq!(ranking.termination.as_ref().unwrap().limit(), Limit::Deadline);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_leaves_frees_the_worker() {
    let server = Server::start("--workers 1");
    let client = server.client().await;
    let mut responses: Streaming<v1::RankOutagesResponse> =
        client.stream("RankOutages", long_outages().into_request()).await.unwrap();
    while !matches!(responses.message().await.unwrap().unwrap().event, Some(outages::Event::ModelBuilt(_))) {}
    let worker = server.workers()[0];
    drop(responses);
    wait_until("the worker's end", || (!is_running(worker)).then_some(()));
    assert_close(client.solve(Request::new(&fork()).0).await.unwrap().fairness, 0.25, 0.01);
}
