//! Two names a line and no header, as networkx and most graph tools write them.

use std::collections::HashSet;

use crate::formats::import::{Notes, survey::Connection};

/// Nothing if the text is something else.
pub fn read(text: &str, extension: &str, notes: &mut Notes) -> Option<Vec<Connection>> {
    let (mut links, mut has_data) = (Vec::new(), false);
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '%'])) {
        let (line, data) = line.split_once('{').map_or((line, ""), |(line, data)| (line, data.trim_end_matches('}')));
        let words: Vec<&str> = match line.chars().find(|it| ",;\t".contains(*it)) {
            Some(separator) => line
                .split(separator)
                .map(|word| word.trim().trim_matches('"'))
                .filter(|word| !word.is_empty())
                .collect(),
            None => line.split_whitespace().collect(),
        };
        let (&[source, target], rest) = words.split_first_chunk()?;
        (rest.len() <= 1 && rest.iter().all(|word| word.parse::<f64>().is_ok())).then_some(())?;
        has_data |= !rest.is_empty() || !data.is_empty();
        links.push(Connection { ends: [source, target].map(str::to_owned), ..Default::default() });
    }
    // In a network some names recur on both sides; in a table that lacks its header they do not.
    let sources: HashSet<_> = links.iter().map(|link| &link.ends[0]).collect();
    let is_graph = links.iter().any(|link| sources.contains(&link.ends[1])) || (links.len() > 1 && sources.len() == 1);
    (is_graph || ["edges", "edgelist", "el"].contains(&extension)).then_some(())?;
    notes.assume("the file has no header, and each line names the two ends of a radio link");
    if has_data {
        notes.warn_once("the figures after the names are not used; add a header such as source,target,capacity_mbps");
    }
    Some(links)
}
