//! What the tests and the benchmark share.

#[cfg(feature = "cli")]
pub mod churn;
#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "cli")]
pub mod collector;
pub mod events;
#[cfg(feature = "cli")]
pub mod jobs;
pub mod layouts;
#[cfg(feature = "cli")]
pub mod maps;
pub mod networks;
pub mod oracle;
#[cfg(feature = "cli")]
pub mod packing;
#[cfg(feature = "cli")]
pub mod postgres;
#[cfg(feature = "cli")]
pub mod rasters;
#[cfg(feature = "cli")]
pub mod server;
pub mod summed;
pub mod what_if;

use std::{
    path::{Path, PathBuf},
    sync::LazyLock,
    time::Instant,
};

use meshplan::{
    Error,
    v1::{self, Method, Objective, solve_response::Event},
};
use prost::{Message, Name};
use prost_reflect::{DescriptorPool, DynamicMessage, SerializeOptions};
use serde_json::{Value, json};

/// A call that blames its time limit has used at least this part of it.
pub const USED: f64 = 0.85;

pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// A case from `tests/data/small`, to edit.
pub fn small(name: &str) -> Value {
    read_json(project_path(&format!("tests/data/small/{name}.json")))
}

/// A network from `benches/scenarios`.
pub fn bundled(name: &str) -> Value {
    read_json(project_path(&format!("benches/scenarios/{name}.json")))
}

static DESCRIPTORS: LazyLock<DescriptorPool> = LazyLock::new(|| {
    DescriptorPool::decode(&include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.binpb"))[..]).unwrap()
});

/// Reads protobuf's own JSON form, so that the solver's tests need none of the file formats.
pub fn from_json<M: Message + Name + Default>(json: &Value) -> M {
    let descriptor = DESCRIPTORS.get_message_by_name(&M::full_name()).unwrap();
    DynamicMessage::deserialize(descriptor, json).unwrap().transcode_to().unwrap()
}

pub fn to_json<M: Message + Name>(message: &M) -> Value {
    let descriptor = DESCRIPTORS.get_message_by_name(&M::full_name()).unwrap();
    let message = DynamicMessage::decode(descriptor, message.encode_to_vec().as_slice()).unwrap();
    let options = SerializeOptions::new().use_proto_field_name(true);
    message.serialize_with_options(serde_json::value::Serializer, &options).unwrap()
}

pub fn scenario(json: &Value) -> v1::Scenario {
    from_json(json)
}

/// The scenario that `meshplan generate` makes with these flags, each of which has one value.
pub fn generated(flags: &str) -> Value {
    let mut request = json!({});
    for pair in Vec::from_iter(flags.split_whitespace()).chunks(2) {
        match (pair[0].trim_start_matches("--"), pair[1]) {
            ("interference", model @ ("rts-cts" | "fixed-power-protocol" | "sinr")) => {
                request["interference"] = json!({model.replace('-', "_"): {}});
            }
            ("interference", model) => request["interference"] = json!({model: {"eta": 0.3}}),
            ("area", side) => request["side_m"] = json!(side),
            (field, count) => request[field] = json!(count),
        }
    }
    to_json(&meshplan::generate(&from_json(&request)).unwrap())
}

/// A request under construction.
#[derive(Clone)]
pub struct Request(pub v1::SolveRequest);

impl Request {
    pub fn new(json: &Value) -> Self {
        Self::of(scenario(json))
    }

    pub fn of(scenario: v1::Scenario) -> Self {
        let mut request = v1::SolveRequest::default();
        request.scenario = Some(scenario);
        Self(request).with(|options| (options.time_limit_s, options.threads) = (crate::TIME_LIMIT_S, crate::THREADS))
    }

    pub fn with(mut self, change: impl FnOnce(&mut v1::SolveOptions)) -> Self {
        change(self.0.options.get_or_insert_default());
        self
    }

    pub fn method(self, method: Method) -> Self {
        self.with(|options| options.set_method(method))
    }

    pub fn objective(self, objective: Objective) -> Self {
        self.with(|options| options.set_objective(objective))
    }

    pub fn fairness(self) -> Self {
        self.objective(Objective::Fairness)
    }

    pub fn fixed(self) -> Self {
        self.with(|options| options.fixed_channels = true)
    }

    pub fn single_path(self) -> Self {
        self.with(|options| options.single_path = true)
    }

    pub fn csma(self) -> Self {
        self.with(|options| options.set_access(v1::Access::Csma))
    }

    pub fn max_retunes(self, most: u32) -> Self {
        self.with(|options| options.max_retunes = Some(most))
    }

    pub fn certified(self) -> Self {
        self.with(|options| options.certificate = true)
    }

    pub fn warm_start(mut self, plan: v1::Plan) -> Self {
        self.0.warm_start = Some(plan);
        self
    }

    pub fn installed(mut self, plan: &v1::Plan) -> Self {
        self.0.installed = Some(plan.clone());
        self
    }

    pub fn max_changes(mut self, cells: u32) -> Self {
        self.0.max_changes = Some(cells);
        self
    }

    pub fn slots(self, slots: u32) -> Self {
        self.with(|options| options.period_slots = Some(slots))
    }

    pub fn gap(self, gap: f64) -> Self {
        self.with(|options| options.gap = Some(gap))
    }

    pub fn time_limit(self, seconds: f64) -> Self {
        self.with(|options| options.time_limit_s = Some(seconds))
    }

    /// A period that small shares divide, and a gap that leaves no doubt.
    pub fn exact(self) -> Self {
        self.slots(50_400).gap(1e-4)
    }

    /// Calls with ever higher time limits until there is time for a first result, however slow the machine is.
    /// A call that gives up before it has used its time fails the test.
    pub fn with_time_enough<T>(&self, call: impl Fn(Self) -> Result<T, Error>) -> T {
        for seconds in [4.0, 16.0, 64.0] {
            let started = Instant::now();
            match call(self.clone().time_limit(seconds)) {
                Err(Error::OutOfTime) => {}
                result => return result.unwrap(),
            }
            assert!(started.elapsed().as_secs_f64() >= USED * seconds, "it gave up long before {seconds} s");
        }
        panic!("there was no result in any time")
    }

    pub fn try_solve(&self) -> Result<v1::Plan, Error> {
        self.try_solve_with(drop)
    }

    /// A bound that had to be withheld fails the test.
    fn try_solve_with(&self, on_event: impl FnMut(Event)) -> Result<v1::Plan, Error> {
        let plan = meshplan::solve(&self.0, on_event)?;
        assert!(plan.warnings.iter().all(|warning| warning.field != "plan"), "{:?}", plan.warnings);
        Ok(plan)
    }

    pub fn solve(&self) -> v1::Plan {
        self.try_solve().unwrap()
    }

    pub fn solve_with_events(&self) -> (v1::Plan, Vec<Event>) {
        let mut events = Vec::new();
        (self.try_solve_with(|event| events.push(event)).unwrap(), events)
    }

    pub fn validation(&self) -> v1::ValidateRequest {
        let mut request = v1::ValidateRequest::default();
        (request.scenario, request.options) = (self.0.scenario.clone(), self.0.options);
        request
    }

    pub fn verification(&self, plan: &v1::Plan) -> v1::VerifyRequest {
        let mut request = v1::VerifyRequest::default();
        (request.scenario, request.plan) = (self.0.scenario.clone(), Some(plan.clone()));
        request
    }

    pub fn violations(&self, plan: &v1::Plan) -> Vec<v1::Violation> {
        meshplan::verify(&self.verification(plan)).unwrap().violations
    }

    pub fn broken_rules(&self, plan: &v1::Plan) -> Vec<v1::ViolationKind> {
        self.violations(plan).iter().map(v1::Violation::kind).collect()
    }
}

pub fn iterations(events: &[Event]) -> Vec<v1::SweepIteration> {
    events.iter().filter_map(|event| if let Event::SweepIteration(it) = event { Some(*it) } else { None }).collect()
}

pub fn improvements(events: &[Event]) -> Vec<&v1::Improvement> {
    events.iter().filter_map(|event| if let Event::Improvement(it) = event { Some(it) } else { None }).collect()
}

pub fn ending(plan: &v1::Plan) -> (v1::TerminationReason, v1::Limit) {
    let termination = plan.termination.as_ref().unwrap();
    (termination.reason(), termination.limit())
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance * expected.abs() + 1e-9,
        "{actual} is not within {tolerance} of {expected}"
    );
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// A CSV file's rows, by header.
pub fn read_csv(path: impl AsRef<Path>) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

/// Served over asked, for each demand.
pub fn shares(plan: &v1::Plan) -> Vec<f64> {
    plan.demands.iter().map(|demand| demand.served_mbps / demand.asked_mbps).collect()
}

/// The networks of `benches/scenarios/shares`, each with its exact leximin shares and proportional mean.
pub fn with_exact_shares() -> Vec<(Request, Vec<f64>, f64)> {
    let case = |(name, exact): (&String, &Value)| {
        let request = Request::new(&bundled(&format!("shares/{name}"))).slots(10_000).gap(0.001);
        let shares = serde_json::from_value(exact["leximin_shares"].clone()).unwrap();
        (request, shares, exact["proportional_mean"].as_f64().unwrap())
    };
    bundled("shares/expected").as_object().unwrap().iter().map(case).collect()
}

/// The JSON pointers of everything within `value`.
pub fn pointers(value: &Value, prefix: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, child)| (format!("{prefix}/{key}"), child)).collect(),
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, child)| (format!("{prefix}/{index}"), child)).collect()
        }
        _ => Vec::new(),
    };
    children.into_iter().flat_map(|(pointer, child)| pointers(child, &pointer).into_iter().chain([pointer])).collect()
}

/// Plans one of a series of sparse networks of 12 nodes for leximin, with the default options. Returns the least part of
/// its exact share that any demand gets, and whether whole slots force that: no schedule as fair as the plan gives
/// everyone 95% of theirs.
pub fn leximin_shortfall(number: u64) -> (f64, bool) {
    let (seed, model) = (number / 2, ["rts-cts", "protocol"][number as usize % 2]);
    let flags =
        format!("--nodes 12 --gateways 2 --area 420 --radios 2 --channels 2 --interference {model} --seed {seed}");
    let request = Request::new(&generated(&flags)).objective(Objective::Leximin);
    let (plan, mut oracle) = (request.solve(), oracle::Oracle::new(request.0.scenario.as_ref().unwrap()));
    let exact = oracle.leximin();
    let least = shares(&plan).iter().zip(&exact).map(|(share, exact)| share / exact).fold(1.0, f64::min);
    let wanted: Vec<f64> = exact.iter().map(|exact| (0.95 * exact).max(plan.fairness_floor)).collect();
    (least, least < 0.95 && !oracle.whole_slots_allow(1000, &wanted))
}

/// A figure in kB from a process's status, such as `VmRSS`.
pub fn memory_kb(process: u32, key: &str) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    status.lines().find(|line| line.starts_with(key)).unwrap().split_whitespace().nth(1).unwrap().parse().unwrap()
}
