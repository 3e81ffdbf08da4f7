//! Settings that start from their defaults and are overridden layer by layer, as by a TOML file.

use anyhow::{Result, anyhow, ensure};
use config::{Config, ConfigBuilder, File, FileFormat, Map, Source as _, Value, ValueKind, builder::DefaultState};
use serde::{Serialize, de::DeserializeOwned};

use super::{nearest, printable, simplified, source::Source};

pub struct Layers<T> {
    pub settings: T,
    builder: ConfigBuilder<DefaultState>,
    /// Every key, dotted, and whether it holds a list.
    keys: Vec<(String, bool)>,
}

impl<T: Default + Serialize + DeserializeOwned> Layers<T> {
    pub fn new() -> Result<Self> {
        let settings = T::default();
        let (keys, defaults) = (keys_of(&serde_json::to_value(&settings)?), Config::try_from(&settings)?);
        Ok(Self { settings, keys, builder: Config::builder().add_source(defaults) })
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.keys.iter().map(|(key, _)| key.as_str())
    }

    /// The key that `name` spells, in any case and with any separators; otherwise the nearest key.
    pub fn resolve(&self, name: &str) -> Result<String, String> {
        resolve(name, &Vec::from_iter(self.keys()))
    }

    /// Values are taken one at a time, so that an error can name where its value came from.
    pub fn set(&mut self, origin: &str, key: &str, value: Value) -> Result<()> {
        let is_list = self.keys.iter().any(|(known, is_list)| known == key && *is_list);
        let value = match value.kind {
            ValueKind::Array(items) if !is_list => {
                items.iter().map(Value::to_string).collect::<Vec<_>>().join(",").into()
            }
            ValueKind::Array(_) => value,
            _ if is_list => vec![value].into(),
            // As text, a fraction is refused where a whole number belongs; as a number it would be rounded.
            ValueKind::Float(number) => number.to_string().into(),
            _ => value,
        };
        let shown = if key.ends_with("tokens") { String::new() } else { format!(" {:?}", value.to_string()) };
        self.builder = self.builder.clone().set_override(key, value)?;
        let settings = self.builder.build_cloned()?.try_deserialize();
        self.settings = settings
            .map_err(|error| anyhow!("{origin}: bad value{shown} for {key}: {}", printable(&error.to_string())))?;
        Ok(())
    }

    pub fn add_file(&mut self, source: &Source) -> Result<()> {
        for (origin, key, value) in entries(source, &Vec::from_iter(self.keys()))? {
            self.set(&origin, &key, value)?;
        }
        Ok(())
    }
}

fn resolve(name: &str, keys: &[&str]) -> Result<String, String> {
    let keys = || keys.iter().map(ToString::to_string);
    keys().find(|key| simplified(key) == simplified(name)).ok_or_else(|| nearest(name, keys()).unwrap_or_default())
}

/// The values of a TOML file, each with its place in the file and the one of `keys` that it is for.
pub fn entries(source: &Source, keys: &[&str]) -> Result<Vec<(String, String, Value)>> {
    let text = if source.bytes.trim_ascii().is_empty() { String::new() } else { source.logged_text()? };
    let table = File::from_str(&text, FileFormat::Toml).collect().map_err(|error| {
        // The parser quotes the faulty line, which may hold a token.
        let cause: Vec<_> = error.to_string().lines().filter(|line| !line.contains('|')).map(str::to_owned).collect();
        source.error(cause.join(": "))
    })?;
    let mut entries: Vec<(String, String, Value)> = Vec::new();
    for (name, value) in flatten(table) {
        let last = simplified(name.rsplit('.').next().unwrap_or_default());
        let names_it = |line: &str| {
            line.split_once('=').is_some_and(|(key, _)| !key.contains('#') && simplified(key).ends_with(&last))
        };
        let origin = text
            .lines()
            .position(names_it)
            .map_or(source.name.clone(), |line| format!("{}: line {}", source.name, line + 1));
        let key = resolve(&name, keys)
            .map_err(|hint| anyhow!("{origin}: unknown key {}; did you mean {hint}?", printable(&name)))?;
        ensure!(entries.iter().all(|(_, known, _)| *known != key), "{origin}: {key} is given twice");
        entries.push((origin, key, value));
    }
    Ok(entries)
}

fn keys_of(defaults: &serde_json::Value) -> Vec<(String, bool)> {
    let mut keys = Vec::new();
    for (key, value) in defaults.as_object().into_iter().flatten() {
        keys.extend((!value.is_object()).then(|| (key.clone(), value.is_array())));
        keys.extend(keys_of(value).into_iter().map(|(rest, is_list)| (format!("{key}.{rest}"), is_list)));
    }
    keys
}

fn flatten(table: Map<String, Value>) -> Vec<(String, Value)> {
    let mut flat = Vec::new();
    for (key, value) in table {
        match value.kind {
            ValueKind::Table(inner) => {
                flat.extend(flatten(inner).into_iter().map(|(rest, value)| (format!("{key}.{rest}"), value)))
            }
            _ => flat.push((key, value)),
        }
    }
    flat.sort_by(|a, b| a.0.cmp(&b.0));
    flat
}
