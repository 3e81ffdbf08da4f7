//! The report's lead for fixed channels: today against proposed for each router, and the gain against routers changed.

use super::html::escape;
use crate::{
    api::{explain::listing, v1},
    present::words::{
        shares::Shares,
        speeds::{RouterSpeed, Speeds, basis, speed},
    },
};

pub fn html(scenario: &v1::Scenario, plan: &v1::Plan, shares: &Shares) -> String {
    let Some(speeds) = Speeds::new(scenario, plan, shares) else { return String::new() };
    let basis = basis(plan).map(|basis| format!("<p class=\"quiet\">Basis: {basis}.</p>")).unwrap_or_default();
    let details = if !speeds.retunes() {
        String::new()
    } else {
        format!(
            "<p>Routers {}.</p><div class=\"columns\"><div><h3>Mbit/s, down and up together</h3>{}</div>{}</div>",
            escape(&speeds.winners_and_losers()),
            routers(&speeds),
            steps(&speeds, plan, shares)
        )
    };
    format!("<section id=\"speeds\"><p class=\"lead\">{}.</p>{basis}{details}</section>", escape(&speeds.verdict()))
}

fn routers(speeds: &Speeds) -> String {
    let row = |router: &RouterSpeed| {
        format!(
            "<tr{}><td><button data-node=\"{}\">{}</button></td><td>{}</td><td>{}</td><td>{}</td></tr>",
            if router.loses() { " class=\"changed\"" } else { "" },
            router.node,
            escape(router.name),
            speed(router.today),
            speed(router.proposed),
            if router.today > 0.0 {
                format!("{:+.0}%", 100.0 * (router.proposed / router.today - 1.0))
            } else {
                String::new()
            }
        )
    };
    format!(
        "<div class=\"scroll\" tabindex=\"0\"><table id=\"routers\"><thead><tr><th>router</th><th>today</th>\
         <th>proposed</th><th>change</th></tr></thead><tbody>{}</tbody></table></div>",
        speeds.routers.iter().map(row).collect::<String>()
    )
}

fn steps(speeds: &Speeds, plan: &v1::Plan, shares: &Shares) -> String {
    let parts = speeds.parts_of_gain();
    if parts.is_empty() {
        return String::new();
    }
    let row = |&(step, part): &(&v1::ChangeStep, f64)| {
        let radios = step.radios.iter().filter_map(|&place| plan.radios.get(place as usize));
        let mut names: Vec<String> = radios.map(|radio| shares.name(&radio.node).to_owned()).collect();
        names.dedup();
        format!(
            "<tr><td>{}</td><td>{}</td><td>{:.0}%</td><td>{}</td></tr>",
            escape(&listing(names.into_iter())),
            step.changed_nodes,
            100.0 * part,
            step.retunes
        )
    };
    format!(
        "<div><h3>Gain against routers changed</h3>{}<div class=\"scroll low\" tabindex=\"0\"><table id=\"steps\"><thead><tr>\
         <th>change next</th><th>routers so far</th><th>gain so far</th><th>max retunes</th></tr></thead>\
         <tbody>{}</tbody></table></div></div>",
        curve(&parts),
        parts.iter().map(row).collect::<String>()
    )
}

/// The gain rises in steps, since the radios of one step must change together.
fn curve(parts: &[(&v1::ChangeStep, f64)]) -> String {
    const LEFT: f64 = 44.0;
    const RIGHT: f64 = 500.0;
    const TOP: f64 = 10.0;
    const BOTTOM: f64 = 140.0;
    let most = parts.iter().map(|(step, _)| step.changed_nodes).max().unwrap_or(1).max(1);
    let highest = parts.iter().map(|&(_, part)| part).fold(1.0, f64::max);
    let x = |routers: u32| LEFT + (RIGHT - LEFT) * f64::from(routers) / f64::from(most);
    let y = |part: f64| BOTTOM - (BOTTOM - TOP) * part.max(0.0) / highest;
    let mut drawing = String::new();
    for part in [0.0, 0.5, 1.0] {
        let (height, label) = (y(part), 100.0 * part);
        drawing += &format!(
            "<path class=\"grid\" d=\"M{LEFT} {height:.1}H{RIGHT}\"/><text x=\"38\" y=\"{height:.1}\" dy=\"4\" text-anchor=\"end\">{label}%</text>"
        );
    }
    for routers in [0, most / 2, most] {
        drawing += &format!("<text x=\"{:.1}\" y=\"156\" text-anchor=\"middle\">{routers}</text>", x(routers));
    }
    let corners: String =
        parts.iter().map(|&(step, part)| format!("H{:.1}V{:.1}", x(step.changed_nodes), y(part))).collect();
    format!(
        "<svg id=\"gain\" viewBox=\"0 0 520 176\" role=\"img\" aria-label=\"The share of the gain against routers changed; \
         the table has the figures\">{drawing}<path class=\"line\" d=\"M{LEFT} {BOTTOM}{corners}\"/>\
         <text x=\"{RIGHT}\" y=\"172\" text-anchor=\"end\">routers changed</text></svg>"
    )
}
