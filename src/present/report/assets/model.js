// The embedded data, indexed for drawing. Protobuf JSON leaves out zeros and empty lists.

/**
 * @typedef {[number, number]} Point
 * @typedef {{start?: number, count?: number}} Run
 * @typedef {{source: string, target: string, source_radio?: number, target_radio?: number, channel: string, slots?: Run[]}} Transmission
 * @typedef {{demand?: number, nodes: string[], rate_mbps?: number, probability?: number}} Route
 * @typedef {{stage?: string, description?: string, nodes?: string[]}} Bottleneck
 * @typedef {{stage?: string, c?: number, lp_value?: number, best_value?: number, upper_bound?: number}} Step
 * @typedef {{source?: string, target?: string, rate_mbps?: number, budget_per_s?: number}} Demand
 * @typedef {object} Plan
 * @property {{period_slots: number, transmissions?: Transmission[], channel_switches?: number}} schedule
 * @property {Route[]} [routes]
 * @property {{asked_mbps?: number, served_mbps?: number, spent_per_s?: number, skipped?: boolean}[]} demands
 * @property {{node: string, uplink_mbps?: number, downlink_mbps?: number, capacity_mbps?: number}[]} [gateways]
 * @property {{source: string, target: string, load_mbps: number}[]} [links]
 * @property {{resource: string, node: string, used?: number, supply?: number}[]} [resources]
 * @property {number} [spent_per_s]
 * @property {Bottleneck[]} [bottlenecks]
 * @property {{nodes: string[]}[]} [islands]
 * @property {Step[]} [history]
 * @property {{node: string, radio?: number, channel: string, current_channel?: string}[]} [radios]
 * @typedef {object} Advice
 * @property {number | null} baseline_fairness
 * @property {{title: string, words: string, nodes: string[], spent: number, fairness: number | null}[]} upgrades
 * @property {{title: string, words: string, nodes: string[], cut_off: string[], remedy: string | null, is_harmful: boolean}[]} outages the worst first
 * @typedef {{distance_m?: number, frequency_mhz?: number, clearance?: number, diffraction_loss_db?: number, source_antenna_m?: number, target_antenna_m?: number, lowest_m?: number, highest_m?: number, heights?: string}} PathProfile
 * @typedef {object} ReportData
 * @property {{id: string, name: string, place: Point | null, gateway: boolean, band: number | null, left_out: string | null}[]} nodes
 * @property {[string, string][]} bands of shares: name, colour
 * @property {[number, number, boolean][]} links source, target, wired
 * @property {boolean} has_hopping_radios
 * @property {Demand[]} demands
 * @property {number | null} budget_per_s
 * @property {Plan} plan
 * @property {Advice} advice
 * @property {{north_west: Point, south_east: Point, picture: {columns?: number, shades?: string}} | null} relief
 * @property {{source: string, target: string, path: PathProfile}[]} profiles
 * @property {[number, number, number][]} beams of directional antennas: node, azimuth, degrees between the 3 dB points
 * @typedef {{a: number, b: number, wired: boolean, load: number, slotsByChannel: Map<string, number>}} Edge both directions of a link
 * @typedef {{node: number | null, slot: number | null, bottleneck: number | null, upgrade: number | null, outage: number | null, profile: number | null}} Focus what the reader has chosen
 */

/** @type {ReportData} */
const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
const transmissions = data.plan.schedule.transmissions ?? [];
const nodeNumbers = new Map(data.nodes.map((node, number) => [node.id, number]));

/** @param {string} id */
function nodeNumber(id) {
  return nodeNumbers.get(id) ?? 0;
}

/** @param {string} id */
function nameOf(id) {
  return data.nodes[nodeNumber(id)].name;
}

const retunedNodes = new Set((data.plan.radios ?? []).filter((it) => it.current_channel && it.channel !== it.current_channel).map((it) => nodeNumber(it.node)));

/** @param {Transmission} transmission */
function slotCount(transmission) {
  return (transmission.slots ?? []).reduce((sum, run) => sum + (run.count ?? 0), 0);
}

/** @param {Map<string, number>} counts */
function mostFirst(counts) {
  return [...counts].sort((one, other) => other[1] - one[1]).map(([key]) => key);
}

/** @returns {Edge[]} */
function buildEdges() {
  /** @type {Map<number, Edge>} */
  const byPair = new Map();
  /** @type {(a: number, b: number) => number} */
  const pair = (a, b) => Math.min(a, b) * data.nodes.length + Math.max(a, b);
  /** @param {{source: string, target: string}} link */
  const edgeOf = (link) => byPair.get(pair(nodeNumber(link.source), nodeNumber(link.target)));
  for (const [a, b, wired] of data.links) byPair.set(pair(a, b), { a, b, wired, load: 0, slotsByChannel: new Map() });
  for (const link of data.plan.links ?? []) {
    const edge = edgeOf(link);
    if (edge) edge.load += link.load_mbps;
  }
  for (const transmission of transmissions) {
    const slots = edgeOf(transmission)?.slotsByChannel;
    slots?.set(transmission.channel, (slots.get(transmission.channel) ?? 0) + slotCount(transmission));
  }
  return [...byPair.values()];
}

const edges = buildEdges();

/** @param {number} slot */
function sendingIn(slot) {
  return transmissions.filter((it) => it.slots?.some(({ start = 0, count = 0 }) => start <= slot && slot < start + count));
}

/** The routes of a node's own demands or, if it has none, those that pass it. @param {number} node */
function routesOf(node) {
  const { id } = data.nodes[node];
  const passing = (data.plan.routes ?? []).filter((route) => route.nodes.includes(id));
  const own = passing.filter(({ demand = 0 }) => data.demands[demand].source === id || data.demands[demand].target === id);
  return { routes: own.length > 0 ? own : passing, areOwn: own.length > 0 };
}

/** The chosen bottleneck or, unless advice takes their place, the leading ones of the first stage, each with its rank. @param {Focus} focus */
function markedBottlenecks(focus) {
  const all = data.plan.bottlenecks ?? [];
  const ranked = all.map((it, index) => ({ ...it, rank: all.slice(0, index + 1).filter(({ stage }) => stage === it.stage).length }));
  if (focus.bottleneck !== null) return [ranked[focus.bottleneck]];
  if (data.advice.upgrades.length + data.advice.outages.length > 0) return [];
  return ranked.filter(({ stage, rank }) => stage === all[0].stage && rank <= 5);
}
