// The terrain: its relief and the antennas' beams behind the map, and the profile under a link.

const GROUND = "#b9ab96";
const ZONE = "#56b4e955";
const BEAM = "#0072b226";
const BEAM_EDGE = "#0072b299";
const EFFECTIVE_RADIUS_M = (4 / 3) * 6371000;

/** @param {string} [base64] */
const bytesOf = (base64 = "") => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

/** Pale, so that links and names stand out. Where there is no data, it is transparent. */
function paintRelief() {
  const { columns = 0, shades } = data.relief?.picture ?? {};
  const bytes = bytesOf(shades);
  if (columns === 0 || bytes.length < columns) return null;
  const image = new ImageData(columns, Math.floor(bytes.length / columns));
  for (let pixel = 0; pixel < image.width * image.height; pixel++) {
    const light = 168 + bytes[pixel] * 0.36;
    image.data.set([light, light - 2, light - 7, bytes[pixel] === 0 ? 0 : 255], 4 * pixel);
  }
  const canvas = element("canvas");
  [canvas.width, canvas.height] = [image.width, image.height];
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

const reliefPicture = paintRelief();

/** @type {(pen: CanvasRenderingContext2D, view: {x: number, y: number, scale: number}) => void} */
const drawRelief = (pen, { x, y, scale }) => {
  if (!reliefPicture || !data.relief) return;
  const [[west, north], [east, south]] = [data.relief.north_west, data.relief.south_east];
  pen.drawImage(reliefPicture, x + west * scale, y - north * scale, (east - west) * scale, (north - south) * scale);
};

/** A wedge as wide as the beam. Its length says nothing of the range. @type {(pen: CanvasRenderingContext2D, at: Point, beam: [number, number], length: number) => void} */
const drawBeam = (pen, [x, y], [azimuth, width], length) => {
  const [from, to] = [azimuth - width / 2, azimuth + width / 2].map((degrees) => ((degrees - 90) * Math.PI) / 180);
  pen.beginPath();
  pen.moveTo(x, y);
  pen.arc(x, y, length, from, to);
  pen.closePath();
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [BEAM, BEAM_EDGE, 0.8];
  pen.setLineDash([]);
  pen.fill();
  pen.stroke();
};

/** Sectors are drawn longer than dishes, of which there are many. @type {(pen: CanvasRenderingContext2D, at: (node: number) => Point, size: number) => void} */
const drawBeams = (pen, at, size) => {
  for (const [node, azimuth, width] of data.beams) drawBeam(pen, at(node), [azimuth, width], size * (width < 30 ? 5 : 12));
};

/** @param {number} profile */
const endsOfProfile = (profile) => [data.profiles[profile].source, data.profiles[profile].target].map(nodeNumber);

/** The profile of the link that passes closest to a point on the map. @type {(point: Point, at: (node: number) => Point) => number | null} */
const profileNear = ([x, y], at) => {
  let [nearest, least] = [/** @type {number | null} */ (null), 6];
  for (const profile of data.profiles.keys()) {
    const [[x0, y0], [x1, y1]] = endsOfProfile(profile).map(at);
    const along = Math.min(1, Math.max(0, ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / Math.hypot(x1 - x0, y1 - y0) ** 2));
    const distance = Math.hypot(x0 + along * (x1 - x0) - x, y0 + along * (y1 - y0) - y);
    if (distance < least) [nearest, least] = [profile, distance];
  }
  return nearest;
};

/** The surface is lifted by the earth's bulge, so that the ray is straight. @type {(canvas: HTMLCanvasElement, path: PathProfile) => void} */
const drawProfile = (canvas, path) => {
  const { pen, width, height } = freshContext(canvas);
  const { distance_m: distance = 1, frequency_mhz: frequency = 1, lowest_m: lowest = 0, highest_m: highest = 0 } = path;
  const { source_antenna_m: start = 0, target_antenna_m: end = 0 } = path;
  const peaks = bytesOf(path.heights);
  /** @param {number} along */
  const bulge = (along) => (distance ** 2 * along * (1 - along)) / (2 * EFFECTIVE_RADIUS_M);
  /** @param {number} along */
  const radius = (along) => Math.sqrt((299.8 / frequency) * distance * along * (1 - along));
  const [bottom, top] = [Math.min(lowest, Math.min(start, end) - radius(0.5)), Math.max(highest + bulge(0.5), Math.max(start, end) + radius(0.5))];
  const [left, floor] = [44, height - 18];
  /** @type {(along: number, metres: number) => Point} */
  const at = (along, metres) => [left + along * (width - left - 6), floor - 4 - ((metres - bottom) / (top - bottom)) * (floor - 12)];
  /** @type {(points: Point[], colour: string) => void} */
  const fill = (points, colour) => {
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    pen.fillStyle = colour;
    pen.fill();
  };

  const steps = [...peaks].flatMap((peak, stretch) =>
    [stretch, stretch + 1].map((edge) => at(edge / peaks.length, lowest + (peak / 255) * (highest - lowest) + bulge(edge / peaks.length))),
  );
  fill([[left, floor], ...steps, [width - 6, floor]], GROUND);
  const fractions = Array.from({ length: 101 }, (_, step) => step / 100);
  /** @param {number} share of the Fresnel radius */
  const edge = (share) => fractions.map((along) => at(along, start + along * (end - start) + share * radius(along)));
  fill([...edge(1), ...edge(-1).reverse()], ZONE);
  drawLine(pen, edge(-0.6), { colour: PALETTE[0], dash: [3, 3] }, 1);
  drawLine(pen, [at(0, start), at(1, end)], CABLE, 1.5);
  for (const antenna of [at(0, start), at(1, end)]) drawDisc(pen, antenna, 3, INK);
  for (const metres of [bottom, top]) drawText(pen, `${Math.round(metres)} m`, [left - 6, at(0, metres)[1]], "right");
  drawText(pen, "0", [left, height - 8]);
  drawText(pen, `${figure(distance)} m`, [width - 4, height - 8], "right");
};

/** Fills the panel beside the map. @type {(panel: HTMLElement, profile: number) => void} */
const showProfile = (panel, profile) => {
  const { source, target, path } = data.profiles[profile];
  const { clearance = 0, diffraction_loss_db: loss = 0, frequency_mhz: frequency = 0 } = path;
  const verdict = clearance >= 0.6 ? "The path is clear" : clearance >= 0 ? "The Fresnel zone is obstructed" : "The ray is cut";
  const canvas = element("canvas");
  canvas.id = "profile";
  canvas.role = "img";
  canvas.ariaLabel = "The surface under the link, with the ray and its first Fresnel zone";
  const note = element("p", "Blue is the first Fresnel zone; below the dashed line, an obstacle costs next to nothing. The loss is modelled, not measured.");
  note.className = "quiet";
  const figures = `${verdict}: clearance ${clearance} and ${loss} dB of diffraction loss at ${frequency} MHz.`;
  panel.replaceChildren(element("h3", `${nameOf(source)} to ${nameOf(target)}`), canvas, element("p", figures), note);
  drawProfile(canvas, path);
};
