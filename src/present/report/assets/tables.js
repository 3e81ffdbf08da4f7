// The tables of demands and limits, and the panel beside the map.

/** The rows that one table shows before the reader asks for all. */
const ROWS_AT_FIRST = 1000;

/** @typedef {{name: string, node?: string, amount: number, limit?: number}} GaugeRow */

/**
 * @param {string[]} headings for the name, the amount and its limit
 * @param {GaugeRow[]} rows
 * @param {(node: number) => void} choose
 */
function gaugeTable(headings, rows, choose) {
  /** @param {GaugeRow} row */
  const line = ({ name, node, amount, limit }) => {
    const label = element(node === undefined ? "span" : "button", name);
    if (node !== undefined) label.addEventListener("click", () => choose(nodeNumber(node)));
    const [fill, gauge] = [element("div"), element("div")];
    fill.style.width = `${limit ? Math.min(100, (100 * amount) / limit) : 0}%`;
    gauge.className = limit ? "gauge" : "";
    gauge.append(fill);
    const cells = [label, figure(amount), limit === undefined ? "unlimited" : figure(limit), limit ? `${figure((100 * amount) / limit)}%` : "", gauge];
    return element("tr", ...cells.map((cell) => element("td", cell)));
  };
  const head = element("tr", ...[...headings, "share", ""].map((heading) => element("th", heading)));
  const body = element("tbody", ...rows.slice(0, ROWS_AT_FIRST).map(line));
  const more = element("button", `Show all ${rows.length}`);
  more.hidden = rows.length <= ROWS_AT_FIRST;
  more.addEventListener("click", () => {
    for (const row of rows.slice(ROWS_AT_FIRST)) body.append(line(row));
    more.hidden = true;
  });
  return element("div", element("table", element("thead", head), body), more);
}

/** @param {Demand} demand */
function demandName({ source, target }) {
  return [source, target].map((id) => (id === undefined ? "Internet" : nameOf(id))).join(" → ");
}

/** @param {GaugeRow} row */
function shareOf({ amount, limit }) {
  return limit ? amount / limit : 0;
}

/** @param {(node: number) => void} choose */
function showTables(choose) {
  const services = data.plan.demands.map((service, index) => ({ ...service, ...data.demands[index] }));
  const served = services.filter((it) => it.rate_mbps).map((it) => ({
    name: demandName(it) + (it.skipped ? " (no path)" : ""),
    node: it.source ?? it.target,
    amount: it.served_mbps ?? 0,
    limit: it.rate_mbps,
  }));
  byId("demands", HTMLElement).append(gaugeTable(["demand, worst first", "served Mbit/s", "asked"], served.sort((a, b) => shareOf(a) - shareOf(b)), choose));

  const { spent_per_s: spent, resources = [], gateways = [] } = data.plan;
  const budgets = [
    ...(spent === undefined ? [] : [{ name: "whole network", amount: spent, limit: data.budget_per_s ?? undefined }]),
    ...services.filter((it) => it.budget_per_s !== undefined).map((it) => ({ name: demandName(it), amount: it.spent_per_s ?? 0, limit: it.budget_per_s })),
  ];
  /** @type {[string[], GaugeRow[]][]} */
  const tables = [
    [["budget", "spent per second", "limit"], budgets],
    [["gateway", "Mbit/s", "backhaul"], gateways.map((it) => ({ name: nameOf(it.node), node: it.node, amount: (it.uplink_mbps ?? 0) + (it.downlink_mbps ?? 0), limit: it.capacity_mbps }))],
    [["supply", "used", "stock"], resources.map((it) => ({ name: `${it.resource} at ${nameOf(it.node)}`, node: it.node, amount: it.used ?? 0, limit: it.supply ?? 0 }))],
  ];
  for (const [headings, rows] of tables.filter(([, rows]) => rows.length > 0)) {
    byId("usage", HTMLElement).append(gaugeTable(headings, rows.sort((a, b) => shareOf(b) - shareOf(a) || b.amount - a.amount), choose));
  }
}

/** @type {(title: string, intro: string, items: string[]) => HTMLElement[]} */
const panel = (title, intro, items) => {
  const shown = items.length > 200 ? [...items.slice(0, 200), `and ${items.length - 200} more`] : items;
  return [element("h3", title), element("p", intro), element("ul", ...shown.map((item) => element("li", item)))];
};

/** @param {Focus} focus */
function details({ node, slot, bottleneck, upgrade, outage }) {
  const [bought, failed] = [data.advice.upgrades[upgrade ?? -1], data.advice.outages[outage ?? -1]];
  if (bought) return panel(`Upgrade: ${bought.title}`, `With those before it: ${bought.words}.`, []);
  if (failed) {
    const cutOff = knownNodes(failed.cut_off).map((it) => data.nodes[it].name);
    return panel(`Failure of ${failed.title}`, `It ${failed.words}.`, cutOff).concat(failed.remedy ? [element("p", `Remedy: ${failed.remedy}.`)] : []);
  }
  if (slot !== null) {
    return panel(`Slot ${slot}`, "These send at once:", sendingIn(slot).map((it) => `${nameOf(it.source)} → ${nameOf(it.target)}, channel ${it.channel}`));
  }
  if (node !== null) {
    const [{ id, name, gateway, left_out: reason }, { routes, areOwn }] = [data.nodes[node], routesOf(node)];
    const traffic = routes.length === 0 ? "It carries no traffic." : areOwn ? "Its routes:" : "The routes that use it:";
    const intro = reason ? `${reason}. ${traffic}` : traffic;
    /** @param {Route} route */
    const line = (route) => `${route.nodes.map(nameOf).join(" → ")}: ${figure(route.rate_mbps ?? 0)} Mbit/s, ${figure(100 * (route.probability ?? 0))}% of its demand's traffic`;
    const radios = (data.plan.radios ?? []).filter((it) => it.node === id).map(({ radio = 0, channel, current_channel: today }) => {
      return `radio ${radio}: channel ${channel}${channel === today ? "" : `, today ${today}`}`;
    });
    return panel([name, name === id ? "" : `(${id})`, gateway ? "· gateway" : ""].join(" "), intro, routes.map(line)).concat(radios.map((it) => element("p", it)));
  }
  const chosen = data.plan.bottlenecks?.[bottleneck ?? -1];
  if (chosen) return panel("Bottleneck", chosen.description ?? "", (chosen.nodes ?? []).map(nameOf));
  const counts = [`${data.nodes.length} nodes`, `${data.nodes.filter((it) => it.gateway).length} gateways`, `${edges.filter((it) => it.load > 0).length} of ${edges.length} node pairs in use`];
  return panel("The network", "Drag to pan, scroll to zoom. Click a node for its routes, or a bottleneck above to find it.", counts);
}
