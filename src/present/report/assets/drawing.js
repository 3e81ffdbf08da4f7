// Colours, and helpers for the page and its canvases.

const INK = "#1b1f24";
const QUIET = "#565e68";
const FAINT = "#d5dae0";
const RETUNED = "#882255";
const FONT = "12px system-ui, sans-serif";

// The palette of Okabe and Ito, which colour-blind readers can tell apart. Dashes take over when it runs out.
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];
const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3], [14, 4]];

/** @typedef {{colour: string, dash: number[]}} Stroke */

/** @type {Stroke} */
const CABLE = { colour: "#3a4149", dash: [] };

/** The busiest channels get the plainest strokes. @returns {Map<string, Stroke>} */
function assignStrokes() {
  /** @type {Map<string, number>} */
  const use = new Map();
  for (const it of transmissions) use.set(it.channel, (use.get(it.channel) ?? 0) + slotCount(it));
  /** @param {number} rank */
  const stroke = (rank) => ({ colour: PALETTE[rank % PALETTE.length], dash: DASHES[Math.floor(rank / PALETTE.length) % DASHES.length] });
  return new Map(mostFirst(use).map((channel, rank) => [channel, stroke(rank)]));
}

const channelStrokes = assignStrokes();

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

/**
 * Strings become text nodes, never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {...(Node | string)} children
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {number} value */
function figure(value) {
  return Math.abs(value) >= 1000 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(3)));
}

/** @type {(text: string, most: number) => string} */
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** Clears a canvas and sizes it for the screen. @param {HTMLCanvasElement} canvas */
function freshContext(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = FONT;
  pen.textBaseline = "middle";
  return { pen, width, height };
}

/** @type {(pen: CanvasRenderingContext2D, points: Point[], stroke: Stroke, width: number) => void} */
const drawLine = (pen, points, stroke, width) => {
  pen.strokeStyle = stroke.colour;
  pen.lineWidth = width;
  pen.setLineDash(stroke.dash);
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  pen.stroke();
  pen.setLineDash([]);
};

/** @type {(pen: CanvasRenderingContext2D, centre: Point, radius: number, fill: string | null, outline?: string) => void} */
const drawDisc = (pen, centre, radius, fill, outline) => {
  pen.beginPath();
  pen.arc(...centre, radius, 0, 2 * Math.PI);
  pen.fillStyle = fill ?? "transparent";
  pen.fill();
  pen.strokeStyle = outline ?? "transparent";
  pen.lineWidth = 1.5;
  pen.stroke();
};

/** @type {(pen: CanvasRenderingContext2D, text: string, at: Point, align?: CanvasTextAlign, colour?: string) => void} */
const drawText = (pen, text, at, align = "left", colour = QUIET) => {
  pen.textAlign = align;
  pen.fillStyle = colour;
  pen.fillText(text, ...at);
};

/** A round number near `value`: 1, 2 or 5 times a power of ten. @param {number} value */
function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2, 1].find((step) => step * power <= value) ?? 1);
}

/**
 * Level lines at round values up to `ceiling`, each labelled on its left.
 * @type {(pen: CanvasRenderingContext2D, span: Point, ceiling: number, heightOf: (value: number) => number, label: (value: number) => string) => void}
 */
const drawGrid = (pen, [left, right], ceiling, heightOf, label) => {
  for (let value = 0; value <= ceiling; value += roundStep(ceiling / 3)) {
    drawLine(pen, [[left, heightOf(value)], [right, heightOf(value)]], { colour: "#eceff2", dash: [] }, 1);
    drawText(pen, label(value), [left - 6, heightOf(value)], "right");
  }
};
