//! The layers of settings.

use crate::support::{cli::*, server::*, *};

#[test]
fn flags_beat_variables_which_beat_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("meshplan.toml", "[pool]\nworkers = 3\n");
    let workers = |flags: &str, environment: &[(&str, &str)]| Server::start_in(&sandbox, flags, environment).log();
    assert_contains(&workers("", &[]), &[&format!("workers={}", std::thread::available_parallelism().unwrap())]);
    assert_contains(&workers("--config meshplan.toml", &[]), &["workers=3"]);
    assert_contains(
        &workers("", &[("MESHPLAN_CONFIG", "meshplan.toml"), ("MESHPLAN_POOL__WORKERS", "4")]),
        &["workers=4"],
    );
    assert_contains(&workers("--config meshplan.toml --workers 5", &[("MESHPLAN_POOL_WORKERS", "4")]), &["workers=5"]);
}

#[test]
fn a_mistake_stops_the_start_and_says_where_it_is() {
    let sandbox = Sandbox::new();
    for (content, saying) in [
        ("\n[pool]\nwrokers = 2", &["bad.toml: line 3", "pool.wrokers", "did you mean pool.workers?"][..]),
        ("[pool]\nworkers = \"many\"", &["line 2", "\"many\"", "pool.workers"]),
        ("[pool]\nworkers = 2.5", &["2.5", "pool.workers"]),
        ("[pool]\nqueue = -1", &["-1", "pool.queue"]),
        ("[pool]\nworkers = 1\nWorkers = 2", &["twice"]),
        ("listen = \"everywhere\"", &["line 1", "listen"]),
        ("[limits]\nmax_nodes = 0", &["limits.max_nodes"]),
        ("[log]\nlevel = \"loud\"", &["log.level", "loud"]),
        ("[tls]\ncert_file = \"x\"", &["tls.key_file"]),
        ("[pool", &["bad.toml", "line 1"]),
    ] {
        sandbox.write("bad.toml", content).run("serve --config bad.toml").fails(2, saying);
    }
    sandbox.run("serve --config missing.toml").fails(2, &["missing.toml"]);
    Run::of(sandbox.command("serve").env("MESHPLAN_POOL_QUEU", "1"), b"")
        .fails(2, &["MESHPLAN_POOL_QUEU;", "MESHPLAN_POOL_QUEUE?"]);
    Run::of(sandbox.command("serve").env("MESHPLAN_POOL_QUEUE", "x"), b"")
        .fails(2, &["MESHPLAN_POOL_QUEUE: bad value"]);
}

#[test]
fn the_variables_that_kubernetes_adds_for_a_service_are_no_mistake() {
    let links = [
        ("MESHPLAN_SERVICE_HOST", "127.0.0.1"),
        ("MESHPLAN_PORT", "tcp://127.0.0.1:1"),
        ("MESHPLAN_PORT_50051_TCP_ADDR", "127.0.0.1"),
    ];
    assert_contains(&Server::start_in(&Sandbox::new(), "", &links).log(), &["listening"]);
}

#[test]
fn the_address_may_be_a_name() {
    assert!(Server::spawn(&mut Sandbox::new().command("serve --listen localhost:0")).address.starts_with("127.0.0.1:"));
}

#[test]
fn a_port_in_use_is_named() {
    let server = Server::start("");
    Sandbox::new().run(&format!("serve --listen {}", server.address)).fails(2, &["cannot listen", &server.address]);
}

#[test]
fn limits_apply_to_local_solves_too() {
    let sandbox = Sandbox::new();
    sandbox.put("chain.json", &small("chain")).write("tight.toml", "limits.max_nodes = 3");
    sandbox.run("solve chain.json --config tight.toml").fails(3, &["limits.max_nodes = 3"]);
}

#[test]
fn a_variable_like_no_setting_gets_a_warning_and_only_a_near_miss_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.put("chain.json", &small("chain"));
    let solve = |variable: &str| Run::of(sandbox.command("solve chain.json").env(variable, "1"), b"");
    for stray in ["MESHPLAN_BINARY", "MESHPLAN_VERSION", "MESHPLAN_HOME"] {
        assert_contains(&solve(stray).succeeds().stderr, &[stray, "ignored"]);
    }
    for (slip, meant) in [
        ("WORKERS", "POOL_WORKERS or MESHPLAN_JOBS_WORKERS"),
        ("AUTH_TOKEN", "AUTH_TOKEN"),
        ("SHUTDOWN_GRACE", "SHUTDOWN_GRACE_S"),
        ("SERVRE", "SERVER"),
    ] {
        solve(&format!("MESHPLAN_{slip}")).fails(2, &[&format!("did you mean MESHPLAN_{meant}")]);
    }
    assert_contains(&Server::start_in(&sandbox, "", &[("MESHPLAN_BINARY", "x")]).log(), &["MESHPLAN_BINARY"]);
}
