//! `meshplan jobs`, and `meshplan batch --queue`.

use std::io::{BufRead, BufReader};

use rustix::process::Signal;

use crate::support::{
    assert_contains, bundled,
    cli::{Run, Sandbox},
    read_csv,
    server::{Server, signal, wait_until},
    small,
};

const ENDLESS: &str = "large.json --method optimal --objective throughput --slots 100000 --gap 0 --time-limit 600";

struct Desk {
    sandbox: Sandbox,
    server: Server,
}

impl Desk {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        sandbox.put("chain.json", &small("chain")).put("large.json", &bundled("n600-fprim-r2c4"));
        Self { server: Server::start_in(&sandbox, "--workers 1", &[]), sandbox }
    }

    fn jobs(&self, line: &str) -> Run {
        self.sandbox.run(&format!("jobs {line} --server {}", self.server.url()))
    }

    fn submit(&self, line: &str) -> String {
        let printed = self.jobs(&format!("submit {line}")).succeeds().stdout;
        assert_eq!(printed.len(), 36 + 1, "{printed}");
        printed.trim().to_owned()
    }
}

#[test]
fn a_job_gives_the_files_and_the_summary_of_its_command() {
    let desk = Desk::new();
    for (task, flags, whole) in [
        ("solve", "--slots 60", "--output"),
        ("upgrade", "--budget 1 --gateway-cost 1", "--advice"),
        ("outages", "--links", "--ranking"),
    ] {
        let id = desk.submit(&format!("chain.json --task {task} {flags}"));
        let waited = desk.jobs(&format!("wait {id} --output job.json --report job.html")).succeeds();
        let direct =
            desk.sandbox.run(&format!("{task} chain.json {flags} {whole} own.json --report own.html")).succeeds();
        assert_eq!(waited.stdout, direct.stdout);
        assert_eq!(desk.sandbox.read("job.json"), desk.sandbox.read("own.json"));
        assert!(desk.sandbox.read("job.html") == desk.sandbox.read("own.html"));
        assert_contains(&desk.jobs(&format!("list --task {task}")).succeeds().stdout, &[&id, task, "succeeded"]);
    }
    assert_eq!(desk.jobs("list --limit 2").succeeds().stdout.lines().count(), 2);
}

#[test]
fn a_running_job_can_be_read_cancelled_and_then_deleted() {
    let desk = Desk::new();
    let id = desk.submit(&format!("{ENDLESS} --label night --request-id one"));
    assert_eq!(desk.submit(&format!("{ENDLESS} --label night --request-id one")), id);
    desk.jobs("submit chain.json --request-id one").fails(2, &["another request"]);
    assert_eq!(desk.jobs("list --label night --json").succeeds().json()["id"], id.as_str());
    desk.jobs(&format!("wait {id} --timeout 0")).fails(4, &["not done yet"]);
    desk.jobs(&format!("delete {id}")).fails(2, &["cancel it first"]);

    wait_until("it has a plan", || (desk.jobs(&format!("get {id} --output early.json")).code == Some(0)).then_some(()));
    desk.sandbox.run("verify large.json early.json").succeeds();
    assert_contains(&desk.jobs(&format!("cancel {id}")).succeeds().stdout, &["cancelled"]);
    assert_contains(&desk.jobs(&format!("wait {id}")).succeeds().stdout, &["cancellation"]);
    desk.jobs(&format!("delete {id}")).succeeds();
    desk.jobs(&format!("get {id}")).fails(2, &["no such job"]);
}

#[test]
fn failures_have_the_exit_codes_of_a_solve() {
    let desk = Desk::new();
    desk.jobs("submit chain.json --gap 7").fails(3, &["options.gap"]);
    desk.jobs("submit chain.json --plan chain.json").fails(2, &["--plan needs --task outages"]);
    let id = desk.submit("chain.json --min-fairness 1");
    desk.jobs(&format!("wait {id}")).fails(4, &["fairness"]);
    assert_contains(&desk.jobs(&format!("watch {id}")).fails(4, &["fairness"]).stdout, &["model:", "failed"]);
}

#[test]
fn a_watch_misses_no_event_when_its_server_is_replaced() {
    let mut desk = Desk::new();
    let id = desk.submit(ENDLESS);
    let mut watch = desk.sandbox.command(&format!("jobs watch {id} --server {}", desk.server.url())).spawn().unwrap();
    let (mut numbers, mut models) = (Vec::new(), 0);
    for line in BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap) {
        numbers.extend(line.split(' ').next().unwrap().parse::<usize>());
        if line.contains("model:") {
            models += 1;
            if models == 1 {
                signal(desk.server.id(), Signal::TERM);
                desk.server.exit_code();
                desk.server =
                    Server::spawn(&mut desk.sandbox.command(&format!("serve --listen {}", desk.server.address)));
            } else {
                desk.jobs(&format!("cancel {id}")).succeeds();
            }
        }
    }
    assert!(watch.wait().unwrap().success() && models == 2);
    assert_eq!(numbers, Vec::from_iter(1..=numbers.len()));
}

#[test]
fn a_batch_leaves_its_scenarios_in_the_queue_and_collects_them_later() {
    let desk = Desk::new();
    desk.sandbox.put("in/a.json", &small("chain")).put("in/b.json", &small("chain")).put("in/c.json", &small("ring5"));
    let batch = |flags: &str| {
        desk.sandbox.run(&format!("batch in --output out --server {} --queue {flags}", desk.server.url()))
    };
    let statuses =
        || Vec::from_iter(read_csv(desk.sandbox.path("out/summary.csv")).into_iter().map(|row| row["status"].clone()));
    let blocking = desk.submit(ENDLESS);

    for _ in 0..2 {
        assert_contains(&batch("--detach").succeeds().stdout, &["3 queued"]);
        assert_eq!(statuses(), ["queued"; 3]);
    }
    let listed = desk.jobs("list --label batch").succeeds().stdout;
    assert_eq!(listed.lines().count(), 3);
    let ring = listed.lines().find(|line| line.contains("ring5")).unwrap();
    desk.jobs(&format!("cancel {} {blocking}", &ring[..36])).succeeds();

    batch("").fails(7, &["its job was cancelled"]);
    assert_eq!(statuses(), ["solved", "solved", "failed"]);
    batch("").succeeds();
    assert_eq!(statuses(), ["unchanged", "unchanged", "solved"]);
    assert_eq!(desk.jobs("list --label batch").succeeds().stdout, "");
    desk.sandbox.run("verify in/c.json out/c.plan.json").succeeds();
    assert_contains(&desk.sandbox.run("batch in --output out").succeeds().stdout, &["3 unchanged"]);
}

#[test]
fn a_job_replans_from_an_installed_plan_as_the_command_does() {
    let desk = Desk::new();
    let mut before = small("chain");
    before["demands"].as_array_mut().unwrap().truncate(1);
    before["demands"][0]["source"] = before["topology"]["links"][0]["target"].clone();
    desk.sandbox.put("before.json", &before).run("solve before.json --output running.json").succeeds();
    for most in [0, 2000] {
        let request = format!("chain.json --installed running.json --max-changes {most}");
        let waited = desk.jobs(&format!("wait {} --output job.json", desk.submit(&request))).succeeds();
        desk.sandbox.run(&format!("solve {request} --output direct.json")).succeeds();
        let [job, direct] = ["job.json", "direct.json"].map(|name| desk.sandbox.json(name));
        assert_eq!((&job["changes"], &job["schedule"]), (&direct["changes"], &direct["schedule"]));
        assert_eq!(job["changes"]["added_cells"].is_null(), most == 0);
        assert_eq!(waited.stdout.contains("held back by the installed slots"), most == 0, "{}", waited.stdout);
    }
    let mistaken = desk.sandbox.run("solve chain.json --installed before.json");
    mistaken.fails(3, &["before.json", "in Plan", "the right kind of file"]);
}
