//! The report's lead, on how the shares are spread, and its list of islands.

use super::html::{escape, in_words};
use crate::{
    api::{
        explain::{percent, rounded_up},
        v1,
    },
    present::words::shares::{BANDS, Shares},
};

/// For `BANDS`, from the Viridis scale: the worse, the darker.
pub const COLOURS: [&str; BANDS.len()] = ["#b5de2b", "#35b779", "#26828e", "#3e4989", "#440154"];

pub fn band_names() -> Vec<String> {
    let name = |band: usize| match band {
        0 => "in full".to_owned(),
        1 => format!("{:.0}% or more", 100.0 * BANDS[1]),
        _ if band == BANDS.len() - 1 => format!("under {:.0}%", 100.0 * BANDS[band - 1]),
        _ => format!("{:.0} to {:.0}%", 100.0 * BANDS[band], 100.0 * BANDS[band - 1]),
    };
    (0..BANDS.len()).map(name).collect()
}

pub fn lead(shares: &Shares) -> String {
    let bands: Vec<_> =
        shares.counts().into_iter().zip(COLOURS).zip(band_names()).filter(|((count, _), _)| *count > 0).collect();
    let bar: String = bands
        .iter()
        .map(|((count, colour), _)| format!("<i style=\"flex:{count};background:{colour}\"></i>"))
        .collect();
    let key: String = (bands.iter())
        .map(|((count, colour), name)| format!("<span><i style=\"background:{colour}\"></i> {name}: {count}</span>"))
        .collect();
    let line = |title: &str, text: Option<String>| {
        text.map(|text| format!("<p><strong>{title}:</strong> {}.</p>", escape(&text))).unwrap_or_default()
    };
    format!(
        "<p class=\"lead\">{}.</p><div class=\"spread\" aria-hidden=\"true\">{bar}</div><p class=\"key quiet\">{key}</p>{}{}",
        shares.spread(),
        line("Worst off", shares.worst_off()),
        line("Hint", shares.advice().as_ref().map(in_words))
    )
}

/// Nothing if the network is all of a piece.
pub fn islands(plan: &v1::Plan, shares: &Shares) -> String {
    if plan.islands.len() < 2 {
        return String::new();
    }
    let has_proofs = plan
        .islands
        .iter()
        .any(|it| it.fairness_alone.or(it.fairness_upper_bound).is_some() || !it.bottlenecks.is_empty());
    let row = |(index, island): (usize, &v1::Island)| {
        let share_of = |id: &&String| shares.of_node(id).unwrap_or(f64::INFINITY);
        let worst = island.nodes.iter().min_by(|a, b| share_of(a).total_cmp(&share_of(b)));
        let name = escape(worst.map_or("", |id| shares.name(id)));
        let alone = island.fairness_alone.map(percent).unwrap_or_default();
        let bound = island.fairness_upper_bound.map(|bound| percent(rounded_up(bound, 3))).unwrap_or_default();
        let cause = escape(island.bottlenecks.first().map_or("", |it| &it.description));
        let proof = format!("<td>{alone}</td><td>{bound}</td><td class=\"words\">{cause}</td>");
        format!(
            "<tr><td><button data-island=\"{index}\">{name}</button></td><td>{}</td><td>{}</td>{}</tr>",
            island.nodes.len(),
            percent(island.fairness),
            if has_proofs { &proof } else { "" }
        )
    };
    format!(
        "<section id=\"islands\"><h2>Islands, worst first</h2><div class=\"scroll\" tabindex=\"0\"><table><thead><tr>\
         <th>worst-off node</th><th>nodes</th><th>least share</th>{}</tr></thead><tbody>{}</tbody></table></div></section>",
        if has_proofs { "<th>alone</th><th>at most</th><th class=\"words\">limited by</th>" } else { "" },
        plan.islands.iter().enumerate().map(row).collect::<String>()
    )
}
