// Where to draw each node: at its position if it has one, otherwise as its links suggest.

/** @type {number[][]} */
const neighbours = data.nodes.map(() => []);
for (const { a, b } of edges) {
  neighbours[a].push(b);
  neighbours[b].push(a);
}

/** The hops to everything that `start` reaches, nearest first. @param {number} start */
function hopsFrom(start) {
  const hops = new Map([[start, 0]]);
  for (const [node, count] of hops) {
    for (const next of neighbours[node]) if (!hops.has(next)) hops.set(next, count + 1);
  }
  return hops;
}

function findIslands() {
  /** @type {Set<number>} */
  const seen = new Set();
  const islands = [];
  for (const node of data.nodes.keys()) {
    if (seen.has(node)) continue;
    const island = [...hopsFrom(node).keys()];
    for (const member of island) seen.add(member);
    islands.push(island);
  }
  return islands.sort((one, other) => other.length - one.length);
}

/** @param {Point[]} points */
function boxOf(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
  return { left: xs[0], top: ys[0], width: xs[xs.length - 1] - xs[0], height: ys[ys.length - 1] - ys[0] };
}

/** The median length of the links whose ends have positions, in metres. */
function typicalLength() {
  const lengths = edges.flatMap(({ a, b }) => {
    const [here, there] = [data.nodes[a].place, data.nodes[b].place];
    return here && there ? [Math.hypot(here[0] - there[0], here[1] - there[1])] : [];
  });
  return Math.max(lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? 50, 10);
}

/**
 * Places an island's loose nodes by stochastic stress descent: pairs of nodes are nudged
 * toward the distance that their hops suggest. Far pairs are sampled through pivots, to stay linear.
 * @param {number[]} island
 * @param {Set<number>} loose
 * @param {Point[]} points
 * @param {number} hop the length of one hop
 */
function placeByLinks(island, loose, points, hop) {
  if (loose.size === 0) return;
  const isAnchored = loose.size < island.length;
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const placed = new Set(island.filter((node) => !loose.has(node)));
  if (!isAnchored) placed.add(island[0]);
  for (const node of placed) {
    for (const next of neighbours[node].filter((other) => !placed.has(other))) {
      const angle = 2 * Math.PI * random();
      points[next] = [points[node][0] + hop * Math.cos(angle), points[node][1] + hop * Math.sin(angle)];
      placed.add(next);
    }
  }

  const pivots = island.filter((_, place) => place % Math.ceil(island.length ** 2 / 60000) === 0);
  const far = isAnchored ? [] : pivots.flatMap((pivot) => [...hopsFrom(pivot)].filter(([, hops]) => hops > 1).map(([node, hops]) => [pivot, node, hops]));
  const pairs = far.concat([...loose].flatMap((node) => neighbours[node].map((next) => [node, next, 1])));
  const shuffled = pairs.map((pair) => ({ pair, key: random() })).sort((a, b) => a.key - b.key);
  for (let rate = isAnchored ? 1 : 400; rate > 0.05; rate *= 0.75) {
    for (const { pair: [a, b, hops] } of shuffled) {
      const [dx, dy] = [points[a][0] - points[b][0], points[a][1] - points[b][1]];
      const pull = (Math.min(rate / hops ** 2, 1) * (1 - (hops * hop) / (Math.hypot(dx, dy) || hop))) / 2;
      if (loose.has(a)) points[a] = [points[a][0] - pull * dx, points[a][1] - pull * dy];
      if (loose.has(b)) points[b] = [points[b][0] + pull * dx, points[b][1] + pull * dy];
    }
  }
}

/**
 * Moves islands onto shelves, largest first, each scaled to an area that suits its number of nodes.
 * @param {number[][]} islands
 * @param {Point[]} points
 * @param {Point} corner
 * @param {number} hop
 */
function shelve(islands, points, corner, hop) {
  const tiles = islands.map((island) => {
    const box = boxOf(island.map((node) => points[node]));
    const scale = (1.6 * hop * Math.sqrt(island.length - 1)) / Math.max(box.width, box.height, hop / 100);
    const margin = island.length > 1 ? 1.4 * hop : 0.6 * hop;
    return { island, box, scale, width: box.width * scale + margin, height: box.height * scale + margin };
  });
  const shelfWidth = Math.sqrt(2.2 * tiles.reduce((area, tile) => area + tile.width * tile.height, 0));
  let [x, y, shelfHeight] = [0, 0, 0];
  for (const { island, box, scale, width, height } of tiles.sort((one, other) => other.height - one.height)) {
    if (x > 0 && x + width > shelfWidth) [x, y, shelfHeight] = [0, y + shelfHeight, 0];
    for (const node of island) {
      points[node] = [corner[0] + x + (points[node][0] - box.left) * scale, corner[1] + y + (points[node][1] - box.top) * scale];
    }
    x += width;
    shelfHeight = Math.max(shelfHeight, height);
  }
}

/** Points by node, with y pointing down: true to the positions, and by links alone. */
function layOut() {
  const [islands, hop] = [findIslands(), typicalLength()];
  /** @type {Point[]} */
  const points = data.nodes.map(({ place }) => (place ? [place[0], -place[1]] : [0, 0]));
  const schematic = [...points];
  for (const island of islands) {
    placeByLinks(island, new Set(island.filter((node) => !data.nodes[node].place)), points, hop);
  }
  let isSchematicDone = false;
  const byLinks = () => {
    if (!isSchematicDone) {
      for (const island of islands) placeByLinks(island, new Set(island), schematic, hop);
      shelve(islands, schematic, [0, 0], hop);
    }
    isSchematicDone = true;
    return schematic;
  };

  const known = points.filter((_, node) => data.nodes[node].place);
  const box = boxOf(known.length > 0 ? known : [[0, 0]]);
  const span = Math.max(box.width, box.height);
  const adrift = islands.filter((island) => island.every((node) => !data.nodes[node].place));
  const spacing = Math.max(hop, span / 60);
  shelve(adrift, points, [box.left + box.width + 3 * spacing, box.top], spacing);
  // At true scale, links shorter than a hundredth of the map cannot be seen.
  return { points, byLinks, isScattered: span > 100 * hop, isToScale: known.length > 0 };
}
