//! TLS, client certificates and bearer tokens.

use meshplan::v1;
use tonic::{
    Code, IntoRequest,
    transport::{Certificate, ClientTlsConfig, Identity},
};
use tonic_reflection::pb::v1::{ServerReflectionRequest, server_reflection_client::ServerReflectionClient};

use crate::support::{cli::*, server::*, *};

fn secure_client(sandbox: &Sandbox, server: &Server, name: Option<&str>) -> Client {
    let mut tls = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(sandbox.read("ca.pem")));
    if let Some(name) = name {
        tls = tls
            .identity(Identity::from_pem(sandbox.read(&format!("{name}.pem")), sandbox.read(&format!("{name}.key"))));
    }
    Client(endpoint(format!("https://{}", server.address)).tls_config(tls).unwrap().connect_lazy())
}

/// The status of each of the planner's calls, and of reflection.
async fn codes(client: &Client, authorization: Option<&str>) -> [Code; 6] {
    fn signed<M>(message: M, authorization: Option<&str>) -> tonic::Request<M> {
        let mut request = message.into_request();
        authorization.map(|value| request.metadata_mut().insert("authorization", value.parse().unwrap()));
        request
    }
    let request = Request::new(&small("chain"));
    let upgrades = request.upgrades(what_if::offers(|it| it.radio_cost = Some(1.0)), Some(0.0));
    let questions = signed(futures_util::stream::iter([ServerReflectionRequest::default()]), authorization);
    [
        client.solve(signed(request.0.clone(), authorization)).await.err(),
        client.call::<_, v1::ValidateResponse>("Validate", signed(request.validation(), authorization)).await.err(),
        client
            .call::<_, v1::VerifyResponse>("Verify", signed(request.verification(&Default::default()), authorization))
            .await
            .err(),
        client.stream::<_, v1::ChooseUpgradesResponse>("ChooseUpgrades", signed(upgrades, authorization)).await.err(),
        client
            .stream::<_, v1::RankOutagesResponse>("RankOutages", signed(request.outages(), authorization))
            .await
            .err(),
        ServerReflectionClient::new(client.0.clone()).server_reflection_info(questions).await.err(),
    ]
    .map(|error| error.map_or(Code::Ok, |status| status.code()))
}

#[tokio::test(flavor = "multi_thread")]
async fn a_missing_or_wrong_token_is_refused_on_every_call_but_health() {
    let sandbox = Sandbox::new();
    sandbox.write("tokens", "\u{feff}first-secret\r\n\r\nsecond-secret\r\n");
    let server = Server::start_in(
        &sandbox,
        "--token-file tokens",
        &[("MESHPLAN_AUTH_TOKENS", "third-secret"), ("MESHPLAN_LOG_LEVEL", "trace")],
    );
    let client = server.client().await;
    for wrong in [
        None,
        Some("Bearer "),
        Some("Bearer first-secre"),
        Some("Bearer first-secrets"),
        Some("Basic first-secret"),
        Some("first-secret"),
    ] {
        assert_eq!(codes(&client, wrong).await, [Code::Unauthenticated; 6], "{wrong:?}");
    }
    for right in ["Bearer first-secret", "bearer second-secret", "Bearer third-secret"] {
        assert_eq!(codes(&client, Some(right)).await, [Code::Ok; 6]);
    }
    assert!(client.health().await.is_ok());
    assert!(!server.log().contains("-secre"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_missing_or_wrong_certificate_is_refused_on_every_call_but_health() {
    let sandbox = certificates();
    let server = Server::start_in(
        &sandbox,
        "--tls-cert server.pem --tls-key server.key --tls-client-ca ca.pem --health-listen 127.0.0.1:0",
        &[],
    );
    assert_eq!(codes(&secure_client(&sandbox, &server, Some("client")), None).await, [Code::Ok; 6]);
    assert!(!codes(&secure_client(&sandbox, &server, Some("stranger")), None).await.contains(&Code::Ok));
    let anonymous = secure_client(&sandbox, &server, None);
    assert_eq!(codes(&anonymous, None).await, [Code::Unauthenticated; 6]);
    assert!(anonymous.health().await.is_ok());

    let probe = Client(endpoint(format!("http://{}", server.address_after("serving health"))).connect_lazy());
    assert!(probe.health().await.is_ok());
    assert_eq!(codes(&probe, None).await, [Code::Unimplemented; 6]);
}

#[test]
fn the_command_line_speaks_mutual_tls_with_a_token_and_gzip() {
    let sandbox = certificates();
    sandbox.write("token", "secret\n");
    let server = Server::start_in(
        &sandbox,
        "--tls-cert server.pem --tls-key server.key --tls-client-ca ca.pem --token-file token",
        &[],
    );
    let access = format!(
        "--server https://{} --tls-ca ca.pem --tls-cert client.pem --tls-key client.key --gzip",
        server.address
    );
    for command in [
        "solve chain.json --output plan.json",
        "verify chain.json plan.json",
        "validate chain.json",
        "batch chain.json --output out",
    ] {
        sandbox.run(&format!("{command} {access} --token-file token")).succeeds();
    }
    sandbox.run(&format!("solve chain.json {access}")).fails(6, &["bearer token"]);
    sandbox
        .run(&format!("solve chain.json {}", access.replace("--tls-ca ca.pem", "--tls-ca stranger.pem")))
        .fails(6, &["certificate"]);
    sandbox.run(&format!("solve chain.json {}", access.replace("https", "http"))).fails(2, &["https://"]);
}

#[test]
fn unusable_secrets_stop_the_start() {
    let sandbox = certificates();
    sandbox.write("blank", "\n").write("broken.toml", "[auth]\ntokens = \"secret");
    sandbox.run("serve --listen 127.0.0.1:0 --token-file blank").fails(2, &["auth.token_file", "empty"]);
    Run::of(sandbox.command("serve --listen 127.0.0.1:0").env("MESHPLAN_AUTH_TOKENS", ""), b"").fails(2, &["no token"]);
    sandbox.run("serve --listen 127.0.0.1:0 --tls-cert server.pem --tls-key client.key").fails(2, &["tls."]);
    assert!(!sandbox.run("serve --config broken.toml").fails(2, &["line 2"]).stderr.contains("secret"));
}
