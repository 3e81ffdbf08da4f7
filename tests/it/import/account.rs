//! The account of an import's records and columns.

use super::*;

#[test]
fn defaults_are_counted_and_the_account_is_written_even_if_the_import_fails() {
    let sandbox = Sandbox::new();
    sandbox.put("graph.json", &netjson()).run("import graph.json --gateway a --account account.json").succeeds();
    let defaults = sandbox.json("account.json")["defaults"].take();
    let count_of = |flag: &str| {
        defaults.as_array().unwrap().iter().find(|it| it["text"].as_str().unwrap().contains(flag)).unwrap()["count"]
            .clone()
    };
    assert_eq!(["--rate-mbps", "--transmission-range-m", "--downlink-mbps"].map(count_of), [1, 2, 1]);

    sandbox.run("import graph.json --account account.json").fails(3, &["no gateway"]);
    assert_contains(sandbox.json("account.json")["error"].as_str().unwrap(), &["no gateway"]);
    sandbox.run("import graph.json --account -").fails(2, &["--account and --output"]);
}
