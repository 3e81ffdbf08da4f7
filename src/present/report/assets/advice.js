// Upgrades and outages: their marks on the map, and the curve of fairness against money.

const BOUGHT = "#007a58";
const FAILED = "#c2410c";
const CUT_OFF = `${FAILED}55`;

/** The outages that the map marks until one is chosen. */
const OUTAGES_MARKED = 5;

/** Advice may name sites that this scenario lacks. @param {string[]} ids */
function knownNodes(ids) {
  return ids.flatMap((id) => nodeNumbers.get(id) ?? []);
}

/** @type {(pen: CanvasRenderingContext2D, at: Point, text: string, colour: string) => void} */
const drawTag = (pen, at, text, colour) => {
  const half = pen.measureText(text).width / 2 + 4;
  pen.fillStyle = colour;
  pen.beginPath();
  pen.roundRect(at[0] - half, at[1] - 8, 2 * half, 16, 4);
  pen.fill();
  drawText(pen, text, at, "center", "#fff");
};

/**
 * Rings the nodes of each upgrade and of the worst or the chosen outage. Returns where their tags are.
 * @type {(pen: CanvasRenderingContext2D, at: (node: number) => Point, focus: Focus, size: number) => Point[]}
 */
const drawAdvice = (pen, at, focus, size) => {
  const { upgrades, outages } = data.advice;
  for (const node of knownNodes(outages[focus.outage ?? -1]?.cut_off ?? [])) drawDisc(pen, at(node), size + 6, CUT_OFF);
  const failures = outages.map((it, index) => ({ ...it, index, text: `×${index + 1}`, colour: FAILED }));
  const marks = [
    ...upgrades.map((it, index) => ({ ...it, text: `+${index + 1}`, colour: BOUGHT })),
    ...failures.filter(({ index, is_harmful }) => (focus.outage === null ? is_harmful && index < OUTAGES_MARKED : index === focus.outage)),
  ];
  /** @type {Point[]} */
  const spots = [];
  for (const { nodes, text, colour } of marks) {
    const points = knownNodes(nodes).map(at);
    if (points.length === 0) continue;
    drawLine(pen, points, { colour, dash: [6, 3] }, 3);
    for (const point of points) drawDisc(pen, point, size + 7, null, colour);
    const [first, last] = [points[0], points[points.length - 1]];
    /** @type {Point} */
    const spot = [(first[0] + last[0]) / 2 + 12, (first[1] + last[1]) / 2 - 19];
    while (spots.some(([x, y]) => Math.abs(x - spot[0]) < 26 && Math.abs(y - spot[1]) < 17)) spot[0] += 27;
    drawTag(pen, spot, text, colour);
    spots.push(spot);
  }
  return spots;
};

/** Fairness rises in steps, since part of an upgrade cannot be bought. @param {HTMLCanvasElement} canvas */
function drawCurve(canvas) {
  const { pen, width, height } = freshContext(canvas);
  const [left, right, top, bottom] = [48, width - 24, 34, height - 36];
  const bought = data.advice.upgrades.flatMap(({ spent, fairness }, index) => (fairness === null ? [] : [{ spent, fairness, text: `+${index + 1}` }]));
  const steps = [{ spent: 0, fairness: data.advice.baseline_fairness ?? 0, text: "" }, ...bought];
  const [mostSpent, ceiling] = [1.05 * Math.max(...steps.map((it) => it.spent)) || 1, 1.05 * Math.max(...steps.map((it) => it.fairness)) || 1];
  /** @type {(spent: number, fairness: number) => Point} */
  const at = (spent, fairness) => [left + ((right - left) * spent) / mostSpent, bottom - ((bottom - top) * fairness) / ceiling];

  drawGrid(pen, [left, right], ceiling, (value) => at(0, value)[1], (value) => `${figure(100 * value)}%`);
  for (let spent = 0; spent <= mostSpent; spent += roundStep(mostSpent / 3)) drawText(pen, figure(spent), [at(spent, 0)[0], bottom + 12], "center");
  drawText(pen, "fairness", [left - 40, 8]);
  drawText(pen, "money spent", [right, bottom + 28], "right");
  const corners = steps.flatMap(({ spent, fairness }, index) => [at(spent, fairness), at(steps[index + 1]?.spent ?? mostSpent, fairness)]);
  drawLine(pen, corners, { colour: BOUGHT, dash: [] }, 2);
  for (const { spent, fairness, text } of steps) {
    const [x, y] = at(spent, fairness);
    drawDisc(pen, [x, y], 3.5, BOUGHT);
    if (text && steps.length <= 13) drawTag(pen, [x, y - 14], text, BOUGHT);
  }
}
