//! The report's sections on what to buy and on what failures would cost.

use serde_json::{Value, json};

use super::html::escape;
use crate::{
    api::{explain::plain, v1},
    present::words::advice::{cutting, distinct, harm, headline, price, quantity, remedy, reward},
};

/// The outages that the table shows before the reader asks for more, and in all.
const OUTAGES_SHOWN: [usize; 2] = [10, 1000];

/// What is shown beside the plan.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    pub advice: Option<&'a v1::UpgradeAdvice>,
    pub ranking: Option<&'a v1::OutageRanking>,
}

pub fn upgrades(advice: &v1::UpgradeAdvice) -> String {
    let row = |(index, step): (usize, &v1::UpgradeStep)| {
        let (what, cost) = (escape(&step.description), price(step));
        format!(
            "<tr><td><button data-upgrade=\"{index}\">{}. {what}</button></td><td>{cost}</td><td>{}</td><td>{}</td></tr>",
            index + 1,
            plain(step.total_cost),
            reward(step)
        )
    };
    let rows: String = advice.steps.iter().enumerate().map(row).collect();
    let head = "<tr><th>in this order</th><th>cost</th><th>so far</th><th>gives</th></tr>";
    let curve = "<canvas id=\"curve\" role=\"img\" aria-label=\"Fairness against money spent; the table has the figures\"></canvas>";
    let steps = format!(
        "<div class=\"columns\"><div class=\"scroll\"><table><thead>{head}</thead><tbody>{rows}</tbody></table></div><div>{curve}</div></div>"
    );
    section(
        "upgrades",
        "What to buy",
        &headline(advice),
        advice.termination.as_ref(),
        &advice.warnings,
        if rows.is_empty() { "" } else { &steps },
    )
}

pub fn outages(ranking: &v1::OutageRanking) -> String {
    let item = |(index, outage): (usize, &v1::Outage)| {
        let cure =
            outage.remedy.as_ref().map(|it| format!("<span class=\"quiet\">Remedy: {}.</span>", escape(&remedy(it))));
        let (what, does) = (escape(&outage.description), harm(ranking, outage));
        format!("<li><button data-outage=\"{index}\">{what}</button> {does}.{}</li>", cure.unwrap_or_default())
    };
    let outages = distinct(ranking);
    let items: Vec<String> = outages.iter().enumerate().take(OUTAGES_SHOWN[1]).map(item).collect();
    let (first, rest) = items.split_at(items.len().min(OUTAGES_SHOWN[0]));
    let mut list = format!("<ol>{}</ol>", first.concat());
    if !rest.is_empty() {
        let (count, start) = (rest.len(), first.len() + 1);
        list += &format!(
            "<details><summary>{count} more</summary><ol class=\"scroll\" start=\"{start}\">{}</ol></details>",
            rest.concat()
        );
    }
    let cutting = cutting(&outages);
    let intact = quantity(ranking.stage(), ranking.value);
    let lead =
        format!("{cutting} of {} failures cut someone off. Without any, the network has {intact}", outages.len());
    section("outages", "What a failure would cost", &lead, ranking.termination.as_ref(), &ranking.warnings, &list)
}

fn section(
    id: &str,
    title: &str,
    lead: &str,
    termination: Option<&v1::Termination>,
    warnings: &[v1::Problem],
    body: &str,
) -> String {
    let notes = termination.map(|it| it.detail.clone()).into_iter().chain(warnings.iter().map(ToString::to_string));
    let notes: String = notes.map(|note| format!("<p class=\"quiet\">{}</p>", escape(&note))).collect();
    format!("<section id=\"{id}\"><h2>{title}</h2><p class=\"lead\">{}.</p>{notes}{body}</section>", escape(lead))
}

/// The `Advice` of model.js.
pub fn data(Extras { advice, ranking }: Extras) -> Value {
    let upgrade = |step: &v1::UpgradeStep| json!({ "title": step.description, "words": reward(step), "nodes": step.nodes, "spent": step.total_cost, "fairness": step.fairness });
    let outages = ranking.into_iter().flat_map(|ranking| {
        distinct(ranking).into_iter().take(OUTAGES_SHOWN[1]).map(move |outage| {
            let is_harmful = outage.cut_off_demands() > 0 || outage.value.is_some_and(|value| value < ranking.value);
            json!({
                "title": outage.description,
                "words": harm(ranking, &outage),
                "nodes": outage.nodes,
                "cut_off": outage.cut_off_nodes,
                "remedy": outage.remedy.as_ref().map(remedy),
                "is_harmful": is_harmful,
            })
        })
    });
    json!({
        "baseline_fairness": advice.and_then(|advice| advice.baseline_fairness.or(advice.today_fairness)),
        "upgrades": advice.iter().flat_map(|advice| &advice.steps).map(upgrade).collect::<Vec<_>>(),
        "outages": outages.collect::<Vec<_>>(),
    })
}
