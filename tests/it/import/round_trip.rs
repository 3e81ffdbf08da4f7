//! A random network comes back from every format and style as it was, or with a question.

use std::collections::HashSet;

use super::{maps::*, packing::gzipped, *};

/// In the form of [`Imported::links`], sorted.
fn expected_links(network: &Network, format: &Format) -> Vec<String> {
    let (mut links, mut stations) = (Vec::new(), HashSet::new());
    for link in network.working().filter(|link| format.name != "uisp" || stations.insert(link.ends[1])) {
        let rate = if format.has_rates { (RATE_MBPS * link.quality * 1e3).round() / 1e3 } else { RATE_MBPS };
        let [a, b] = network.ids(link);
        links.extend([format!("{a}>{b} {rate}"), format!("{b}>{a} {rate}")]);
    }
    links.sort();
    links
}

#[test]
fn every_format_accounts_for_the_links_that_are_down() {
    let (sandbox, network) = (Sandbox::new(), Network::random(16, 1));
    let down = network.links.iter().filter(|link| link.is_down).count() as u64;
    assert!(down > 0);
    // These cannot say that a link is down, and CNML lists each link twice.
    let others = ["edge-list", "meshviewer", "uisp", "batadv-vis", "batadv-vis-lines", "cnml"];
    for format in FORMATS.iter().filter(|format| !others.contains(&format.name)) {
        let line = (format.write)(&network, &Style::plain()).put_in(&sandbox);
        let account = sandbox.run(&format!("{line} --account - --output mesh.json")).succeeds().json();
        let count =
            |key: &str| account["tables"].as_array().unwrap().iter().map(|it| it[key].as_u64().unwrap()).sum::<u64>();
        assert_eq!(count("listed") - count("used"), down, "{}", format.name);
    }
}

#[test]
fn every_format_gives_the_network_back_or_asks() {
    let seeds: u64 = std::env::var("ROUND_TRIPS").map_or(40, |count| count.parse().unwrap());
    let sandbox = Sandbox::new();
    for format in &FORMATS {
        let mut questions = 0;
        for seed in 0..seeds {
            let network = Network::random(4 + seed as usize % 9, seed);
            let style = if seed == 0 { Style::plain() } else { Style::random(seed) };
            let mut written = (format.write)(&network, &style);
            if seed % 7 == 0 {
                written.0[0] = gzipped(&written.0[0]);
            }
            let run = sandbox.run(&written.put_in(&sandbox));
            let case = format!("{}, {style:?}:\n{}", format.name, run.stderr);
            if run.code != Some(0) {
                let error = run.stderr.lines().last().unwrap();
                assert!(error.contains("--unit") || error.contains("thousands separator"), "{case}");
                questions += 1;
                continue;
            }
            let imported = Imported(run.json(), run.stderr);
            let mut links = imported.links();
            links.sort();
            assert_eq!(links, expected_links(&network, format), "{case}");
            assert_eq!(
                (imported.nodes().len(), imported.gateways()),
                (network.nodes.len(), vec!["10.7.0.1"]),
                "{case}"
            );
            for node in network.nodes.iter().filter(|_| format.has_positions) {
                assert_eq!(imported.place(&node.id), [node.latitude, node.longitude], "{case}");
            }
            assert!(!case.contains("a fault of meshplan"), "{case}");
        }
        assert!(4 * questions < seeds, "{} raised {questions} questions in {seeds} files", format.name);
    }
}
