//! Files as people save them.

use prost::Message;
use rand::{Rng, seq::IndexedRandom};

use crate::support::{cli::*, server::Server, *};

const YAML: &str = "\
name: Café
topology:
  channels: [{id: 1}]
  nodes:
    - {id: 007, position: {latitude_deg: 51.5, longitude_deg: 7.25}, radios: [{channels: [1]}], gateway: {}}
    - {id: no, position: {latitude_deg: 51.5, longitude_deg: 7.2505}, radios: [{channels: [1]}]}
  links: [{source: no, target: 007, capacity_mbps: 12.5}]
  interference: {hop_count: {hops: 1}}
demands: [{source: no, rate_mbps: 25}]
";

const JSON: &str = r#"{"name": "Café", "topology": {"channels": [{"id": "1"}],
 "nodes": [{"id": "007", "position": {"latitude_deg": 51.5, "longitude_deg": 7.25}, "radios": [{"channels": ["1"]}], "gateway": {}},
  {"id": "no", "position": {"latitude_deg": 51.5, "longitude_deg": 7.2505}, "radios": [{"channels": ["1"]}]}],
 "links": [{"source": "no", "target": "007", "capacity_mbps": 12.5}], "interference": {"hop_count": {"hops": 1}}},
 "demands": [{"source": "no", "rate_mbps": 25}]}"#;

/// The same text in the encodings and line ends that editors produce.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        marked.clone().into_bytes(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("\n\n{text}\n\n").into_bytes(),
    ]
}

/// `bytes` with a few random cuts, repeats and insertions.
pub fn mangled(bytes: &[u8], seed: u64) -> Vec<u8> {
    let (mut bytes, random) = (bytes.to_vec(), &mut networks::random(seed));
    let pieces: [&[u8]; 14] = [
        b"\"",
        b",",
        b";",
        b"\n",
        b"{",
        b"[",
        b"]",
        b"null",
        b"-1e999",
        b"\0",
        b"\xff\xfe",
        b"&a *a",
        "é".as_bytes(),
        b"99999999999999999999",
    ];
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + random.random_range(0..8));
        let replacement = match random.random_range(0..3) {
            0 => Vec::new(),
            1 => bytes[start..end].repeat(2),
            _ => pieces.choose(random).unwrap().to_vec(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

#[test]
fn every_spelling_of_a_scenario_reads_the_same() {
    let clean = meshplan::parse_scenario(JSON.as_bytes()).unwrap();
    let respelt = [
        JSON.replace("capacity_mbps", "capacityMbps").replace("hop_count", "hopCount"),
        JSON.replace("\"topology\"", "\"Topology\"").replace("rate_mbps", "Rate Mbps"),
        JSON.replace("latitude_deg", "lat").replacen("longitude_deg", "lng", 1).replace("longitude_deg", "lon"),
        JSON.replace("\"1\"", "1").replace("12.5", "\"12,5\"").replace("25}]}", "\"25\", \"target\": null}]}"),
    ];
    let texts = [encodings(JSON), encodings(YAML), respelt.map(String::into_bytes).into()].concat();
    for (index, bytes) in texts.iter().chain([&clean.encode_to_vec()]).enumerate() {
        assert_eq!(meshplan::parse_scenario(bytes).as_ref(), Ok(&clean), "form {index}");
    }
}

#[test]
fn every_format_works_from_a_path_and_from_standard_input() {
    let sandbox = Sandbox::new();
    let binary = meshplan::parse_scenario(JSON.as_bytes()).unwrap().encode_to_vec();
    for (extension, bytes) in [("json", JSON.as_bytes()), ("yaml", YAML.as_bytes()), ("binpb", &binary)] {
        sandbox
            .write(&format!("mesh.{extension}"), bytes)
            .run(&format!("solve mesh.{extension} --output plan.{extension}"))
            .succeeds();
        assert_contains(
            &Run::of(&mut sandbox.command(&format!("verify - plan.{extension}")), bytes).succeeds().stdout,
            &["fairness 0.500000"],
        );
        assert_eq!(
            meshplan::read_plan(sandbox.path(&format!("plan.{extension}"))),
            meshplan::read_plan(sandbox.path("plan.json"))
        );
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_file_line_and_cause() {
    let sandbox = Sandbox::new();
    for (name, content, saying) in [
        (
            "a.json",
            JSON.replace("capacity_mbps", "capacty_mbps"),
            &["a.json", "line 4", "capacty_mbps", "did you mean \"capacity_mbps\"?"][..],
        ),
        ("a.yaml", YAML.replace("gateway", "gatway"), &["a.yaml", "line 5", "did you mean \"gateway\"?"]),
        ("a.yaml", YAML.replace("{hop_count: {hops: 1}}", "{rts_cts: }"), &["line 8", "rts_cts: {}"]),
        ("a.json", JSON.replace("12.5", "\"1,250\""), &["line 4", "thousands separator"]),
        ("a.json", JSON.replace("\"hops\": 1", "\"hops\": 1.5"), &["line 4", "whole number"]),
        ("a.json", JSON.replace("\"rate_mbps\": 25", "\"rate_mbps\": 25, \"rateMbps\": 1"), &["line 5", "twice"]),
        ("a.json", JSON.replace("{\"hop_count\"", "{\"rts_cts\": {}, \"hop_count\""), &["exclude each other"]),
        ("a.json", JSON.repeat(2), &["trailing"]),
        ("a.yaml", format!("{YAML}---\n{YAML}"), &["a.yaml", "document"]),
        ("a.json", " \n".to_owned(), &["empty"]),
        ("a.json", format!("{{\"name\": {}", "[".repeat(100_000)), &["line 1"]),
        ("a.yaml", format!("demands: {}", "[".repeat(100_000)), &["a.yaml"]),
    ] {
        sandbox.write(name, content).run(&format!("validate {name}")).fails(3, saying);
    }
}

#[test]
fn yaml_aliases_and_sheer_size_are_limited() {
    let many = |item: &str| vec![item; 3000].join(", ");
    let bomb = format!(
        "topology:\n  nodes: [&n {{radios: [&r {{channels: [{}]}}, {}]}}, {}]",
        many("1"),
        many("*r"),
        many("*n")
    );
    assert!(meshplan::parse_scenario(bomb.as_bytes()).is_err());
    Sandbox::new().run("validate /dev/zero").fails(3, &["larger than the limit"]);
}

#[test]
fn a_config_file_is_read_in_any_encoding_and_case() {
    let sandbox = Sandbox::new();
    for bytes in encodings("# Café\n[Pool]\nWorkers = \"7\"\nworker-memory-mb = 512\n") {
        assert_contains(
            &Server::start_in(sandbox.write("meshplan.toml", bytes), "--config meshplan.toml", &[]).log(),
            &["workers=7"],
        );
    }
}

#[test]
fn no_damage_makes_the_scenario_or_config_reader_panic() {
    let binary = meshplan::parse_scenario(JSON.as_bytes()).unwrap().encode_to_vec();
    let samples = [JSON.as_bytes(), YAML.as_bytes(), &binary, &encodings(YAML)[1]];
    let read = (0..20_000)
        .filter(|&seed| meshplan::parse_scenario(&mangled(samples[seed as usize % 4], seed)).is_ok())
        .count();
    assert!((500..19_500).contains(&read), "{read}");

    let sandbox = Sandbox::new();
    sandbox.write("mesh.json", JSON);
    for seed in 0..150 {
        sandbox.write(
            "a.toml",
            mangled(
                b"listen = \"127.0.0.1:1\"\n[pool]\nworkers = 2\n[limits]\nmax_nodes = 99\n[log]\nlevel = \"info\"\n",
                seed,
            ),
        );
        assert!(matches!(sandbox.run("validate mesh.json --config a.toml").code, Some(0 | 2 | 3)), "seed {seed}");
    }
}
