//! Two names a line and no header, as networkx and most graph tools write them.

use std::collections::HashSet;

use crate::{
    api::{Fault, changed_by, field, phrase},
    import::{
        context::Context,
        tables::table::{Cell, Table},
    },
};

const EXTENSIONS: [&str; 3] = ["edges", "edgelist", "el"];

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '%']))
}

/// Nodes called "a" and "b" look like a header, but recur below it.
pub fn begins_with_an_edge(text: &str) -> bool {
    let mut edges = lines(text).map_while(edge);
    let Some([source, target, _]) = edges.next() else { return false };
    edges.any(|[a, b, _]| [a, b] != [source, target] && [a, b].iter().any(|name| [source, target].contains(name)))
}

/// Nothing if the text is something else. What follows the names is in the column "3".
pub fn table(text: &str, name: &str, extension: &str, context: &mut Context) -> Result<Option<Table>, Fault> {
    let Some(edges) = lines(text).map(edge).collect::<Option<Vec<_>>>() else { return Ok(None) };
    if !EXTENSIONS.contains(&extension) && !is_graph(&edges) {
        return Ok(None);
    }
    if let [[source, target, _], rest @ ..] = &edges[..]
        && rest.iter().flat_map(|edge| &edge[..2]).all(|name| name != source && name != target)
        && !EXTENSIONS.contains(&extension)
    {
        let ends = |source, target| [field::COLUMNS.entry(source, "source"), field::COLUMNS.entry(target, "target")];
        let remedy = phrase!("give ", ends(source, target), " if it is, and otherwise ", ends("1", "2"));
        return Err(Fault::new("the names in its first line do not recur, so it may be a header").remedy(remedy));
    }
    context.notes.assume("the file has no header, and each line names the two ends of a link");
    if edges.iter().any(|[_, _, data]| !data.is_empty()) && context.options.columns.is_empty() {
        let meanings = ["rate", "quality", "etx"].map(|field| field::COLUMNS.entry("3", field));
        context.notes.warn_once(changed_by("the figures after the names are not used", meanings));
    }
    let mut table = Table::exported(name);
    for [source, target, data] in edges {
        let record = [("source", source), ("target", target), ("3", data)];
        table.push(&record.map(|(name, text)| (name, Cell::text(text))), context.budget)?;
    }
    Ok(Some(table))
}

/// Two names, and a figure or networkx's dictionary.
fn edge(line: &str) -> Option<[&str; 3]> {
    let (line, data) = line.split_once('{').map_or((line, ""), |(line, data)| (line, data.trim_end_matches('}')));
    let words: Vec<&str> = match line.chars().find(|it| ",;\t".contains(*it)) {
        Some(separator) => {
            line.split(separator).map(|word| word.trim().trim_matches('"')).filter(|it| !it.is_empty()).collect()
        }
        None => line.split_whitespace().collect(),
    };
    match words[..] {
        [source, target] => Some([source, target, data]),
        [source, target, figure] if figure.parse::<f64>().is_ok() => Some([source, target, figure]),
        _ => None,
    }
}

/// In a network some names recur on both sides; in a table that lacks its header they do not.
fn is_graph(edges: &[[&str; 3]]) -> bool {
    let sources: HashSet<&str> = edges.iter().map(|[source, ..]| *source).collect();
    // In "id x y", an x can happen to be an id. But if each node has one line, as in a tree, only the root lacks one.
    let strangers: HashSet<&str> =
        edges.iter().map(|[_, target, _]| *target).filter(|it| !sources.contains(it)).collect();
    let has_figures = edges.iter().all(|[_, x, y]| x.parse::<f64>().is_ok() && y.parse::<f64>().is_ok());
    let has_loops = edges.iter().any(|[source, target, _]| source == target);
    let has_zeros = edges.iter().any(|[_, _, weight]| weight.parse() == Ok(0.0));
    if has_figures && sources.len() == edges.len() && (strangers.len() > 1 || has_loops || has_zeros) {
        return false;
    }
    edges.iter().any(|[_, target, _]| sources.contains(target)) || (edges.len() > 1 && sources.len() == 1)
}
