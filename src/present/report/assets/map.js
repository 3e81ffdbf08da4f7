// The map: drawing, pan and zoom.

const IN_BOTTLENECK = "#f0e44288";
/** @type {Stroke} */
const UNUSED = { colour: data.relief ? "#8a929c88" : FAINT, dash: [] };
const activeNodes = new Set(edges.filter((edge) => edge.load > 0).flatMap(({ a, b }) => [a, b]));

/** @type {(pen: CanvasRenderingContext2D, at: Point, node: {gateway: boolean, place: Point | null, band?: number | null}, size: number, isIdle?: boolean) => void} */
const drawNode = (pen, at, node, size, isIdle = false) => {
  const colour = data.bands[node.band ?? -1]?.[1] ?? (node.gateway && !isIdle ? INK : "#a5adb6");
  if (!node.gateway) return drawDisc(pen, at, size, node.place ? colour : "#fff", node.place ? "#fff" : colour);
  const half = size + 1.5;
  pen.fillStyle = node.place ? colour : "#fff";
  pen.strokeStyle = node.place ? "#fff" : colour;
  pen.lineWidth = node.place ? 1.5 : 2.5;
  pen.fillRect(at[0] - half, at[1] - half, 2 * half, 2 * half);
  pen.strokeRect(at[0] - half, at[1] - half, 2 * half, 2 * half);
};

/** @type {(pen: CanvasRenderingContext2D, at: Point, text: string) => void} */
const drawBadge = (pen, at, text) => {
  drawDisc(pen, at, 8, "#f0e442", INK);
  drawText(pen, text, at, "center", INK);
};

/** @type {(pen: CanvasRenderingContext2D, from: Point, to: Point, stroke: Stroke) => void} */
const drawArrow = (pen, from, to, stroke) => {
  drawLine(pen, [from, to], stroke, 3);
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  /** @type {(back: number, turn: number) => Point} */
  const corner = (back, turn) => [to[0] - back * Math.cos(angle + turn), to[1] - back * Math.sin(angle + turn)];
  drawLine(pen, [corner(13, 0.4), corner(5, 0), corner(13, -0.4)], { ...stroke, dash: [] }, 2.5);
};

class MapView {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Focus} focus
   * @param {(chosen: Partial<Focus>) => void} choose
   */
  constructor(canvas, focus, choose) {
    this.canvas = canvas;
    this.focus = focus;
    this.layout = layOut();
    this.isSchematic = this.layout.isScattered;
    this.view = { x: 0, y: 0, scale: 1 };
    this.heaviest = edges.reduce((most, edge) => Math.max(most, edge.load), 0);
    this.listen(choose);
  }

  get points() {
    return this.isSchematic ? this.layout.byLinks() : this.layout.points;
  }

  /** @type {(node: number) => Point} */
  at = (node) => [this.points[node][0] * this.view.scale + this.view.x, this.points[node][1] * this.view.scale + this.view.y];

  /** Pans and zooms to show these nodes; all of them if there are none. @param {number[]} nodes */
  frame(nodes) {
    const [whole, { clientWidth: width, clientHeight: height }] = [boxOf(this.points), this.canvas];
    const box = nodes.length > 0 ? boxOf(nodes.map((node) => this.points[node])) : whole;
    const least = Math.min(Math.max(whole.width, whole.height, 1) / 4, 6 * typicalLength());
    const margin = nodes.length > 0 ? 160 : 60;
    const scale = Math.min(Math.max(width - margin, 50) / Math.max(box.width, least), Math.max(height - margin, 50) / Math.max(box.height, least));
    this.view = { scale, x: width / 2 - (box.left + box.width / 2) * scale, y: height / 2 - (box.top + box.height / 2) * scale };
    this.draw();
  }

  /** @type {(factor: number, x?: number, y?: number) => void} */
  zoom = (factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) => {
    this.view = { scale: this.view.scale * factor, x: x - (x - this.view.x) * factor, y: y - (y - this.view.y) * factor };
    this.draw();
  };

  /** @type {(x: number, y: number) => void} */
  pan = (x, y) => {
    this.view = { ...this.view, x: this.view.x + x, y: this.view.y + y };
    this.draw();
  };

  /** Of several nodes at one spot, each click takes the next. @param {MouseEvent} event */
  nodeUnder(event) {
    /** @param {number} node */
    const distance = (node) => Math.hypot(this.at(node)[0] - event.offsetX, this.at(node)[1] - event.offsetY);
    const near = [...data.nodes.keys()].filter((node) => distance(node) < 12).sort((a, b) => distance(a) - distance(b));
    const stacked = near.filter((node) => distance(node) < distance(near[0]) + 2);
    return stacked[(stacked.indexOf(this.focus.node ?? -1) + 1) % stacked.length] ?? null;
  }

  /** @param {(chosen: Partial<Focus>) => void} choose */
  listen(choose) {
    let dragged = 0;
    this.canvas.addEventListener("pointerdown", (event) => {
      dragged = 0;
      this.canvas.setPointerCapture(event.pointerId);
    });
    this.canvas.addEventListener("pointermove", (event) => {
      if (event.buttons === 0) {
        this.canvas.title = data.nodes[this.nodeUnder(event) ?? -1]?.name ?? "";
        return;
      }
      dragged += Math.hypot(event.movementX, event.movementY);
      this.pan(event.movementX, event.movementY);
    });
    this.canvas.addEventListener("click", (event) => {
      if (dragged >= 5) return;
      const node = this.nodeUnder(event);
      choose({ node, profile: node === null ? profileNear([event.offsetX, event.offsetY], this.at) : null });
    });
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
    }, { passive: false });
    this.canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      if (!step) return;
      event.preventDefault();
      this.pan(step[0], step[1]);
    });
  }

  draw() {
    const { pen, width, height } = freshContext(this.canvas);
    const { node: chosen, slot } = this.focus;
    /** @param {number} node */
    const isInSight = (node) => this.at(node)[0] > 0 && this.at(node)[0] < width && this.at(node)[1] > 0 && this.at(node)[1] < height;
    const inSight = [...data.nodes.keys()].filter(isInSight);
    const size = Math.min(5, Math.max(2, 55 / Math.sqrt(inSight.length + 1)));

    if (!this.isSchematic) drawRelief(pen, this.view);
    if (!this.isSchematic) drawBeams(pen, this.at, size);
    if (this.focus.profile !== null) drawLine(pen, endsOfProfile(this.focus.profile).map(this.at), { colour: "#f0e442", dash: [] }, 9);
    const bottlenecks = markedBottlenecks(this.focus).map(({ rank, nodes = [] }) => ({ rank, nodes: nodes.map(nodeNumber) }));
    for (const node of new Set(bottlenecks.flatMap(({ nodes }) => nodes))) drawDisc(pen, this.at(node), size + 7, IN_BOTTLENECK);
    this.drawLinks(pen, size, chosen !== null || slot !== null);
    const routes = chosen === null ? [] : routesOf(chosen).routes.map((route) => route.nodes.map(nodeNumber));
    for (const path of slot === null ? routes : []) {
      path.slice(1).forEach((node, hop) => drawArrow(pen, this.at(path[hop]), this.at(node), { colour: INK, dash: [] }));
    }
    for (const { source, target, channel } of slot === null ? [] : sendingIn(slot)) {
      drawArrow(pen, this.at(nodeNumber(source)), this.at(nodeNumber(target)), channelStrokes.get(channel) ?? CABLE);
    }
    // Those who are worst off are drawn last, so that a crowd does not hide them.
    for (const node of [...inSight].sort((a, b) => (data.nodes[a].band ?? -1) - (data.nodes[b].band ?? -1))) drawNode(pen, this.at(node), data.nodes[node], size, !activeNodes.has(node));
    for (const node of inSight.filter((it) => retunedNodes.has(it))) drawDisc(pen, this.at(node), size + 3.5, null, RETUNED);
    if (chosen !== null) drawDisc(pen, this.at(chosen), size + 5, null, INK);

    const taken = [...this.drawBadges(pen, bottlenecks), ...drawAdvice(pen, this.at, this.focus, size)];
    this.drawLabels(pen, [...(chosen === null ? [] : [chosen]), ...routes.flat(), ...(inSight.length <= 70 ? inSight : [])], taken);
    if (this.layout.isToScale && !this.isSchematic) {
      const metres = roundStep(120 / this.view.scale);
      drawLine(pen, [[12, height - 10], [12 + metres * this.view.scale, height - 10]], CABLE, 2);
      drawText(pen, metres >= 1000 ? `${metres / 1000} km` : `${figure(metres)} m`, [12, height - 21]);
    }
  }

  /** @type {(pen: CanvasRenderingContext2D, size: number, isBackdrop: boolean) => void} */
  drawLinks = (pen, size, isBackdrop) => {
    for (const { a, b } of edges.filter((edge) => edge.load === 0)) drawLine(pen, [this.at(a), this.at(b)], UNUSED, 0.8);
    pen.globalAlpha = isBackdrop ? 0.2 : 1;
    for (const { a, b, load, slotsByChannel } of edges.filter((edge) => edge.load > 0)) {
      const stroke = channelStrokes.get(mostFirst(slotsByChannel)[0]) ?? CABLE;
      drawLine(pen, [this.at(a), this.at(b)], stroke, 0.8 + 1.3 * size * Math.sqrt(load / this.heaviest));
    }
    pen.globalAlpha = 1;
  };

  /** @type {(pen: CanvasRenderingContext2D, bottlenecks: {rank: number, nodes: number[]}[]) => Point[]} */
  drawBadges = (pen, bottlenecks) => {
    /** @type {Point[]} */
    const spots = [];
    for (const { rank, nodes } of bottlenecks.filter((it) => it.nodes.length > 0)) {
      /** @type {Point} */
      const spot = [this.at(nodes[0])[0] - 14, this.at(nodes[0])[1] - 16];
      while (spots.some(([x, y]) => Math.hypot(x - spot[0], y - spot[1]) < 16)) spot[0] += 17;
      drawBadge(pen, spot, String(rank));
      spots.push(spot);
    }
    return spots;
  };

  /** Names the nodes in order, skipping those whose name would cover something. @type {(pen: CanvasRenderingContext2D, nodes: number[], badges: Point[]) => void} */
  drawLabels = (pen, nodes, badges) => {
    const boxes = badges.map(([x, y]) => ({ x: x - 8, y, width: 16 }));
    for (const node of [...new Set(nodes)].slice(0, 200)) {
      const text = shortened(data.nodes[node].name, 22);
      const box = { x: this.at(node)[0] + 9, y: this.at(node)[1] + 8, width: pen.measureText(text).width };
      if (boxes.some(({ x, y, width }) => Math.abs(y - box.y) < 14 && x < box.x + box.width && box.x < x + width)) continue;
      boxes.push(box);
      pen.textAlign = "left";
      pen.strokeStyle = "#fbfcfd";
      pen.lineWidth = 3;
      pen.strokeText(text, box.x, box.y);
      drawText(pen, text, [box.x, box.y], "left", INK);
    }
  };
}

/** @param {HTMLElement} list */
function showLegend(list) {
  /** @type {(text: string, draw: (pen: CanvasRenderingContext2D) => void) => void} */
  const add = (text, draw) => {
    const swatch = element("canvas");
    list.append(element("li", swatch, text));
    draw(freshContext(swatch).pen);
  };
  /** @type {(text: string, stroke: Stroke, width?: number) => void} */
  const addLine = (text, stroke, width = 4) => add(text, (pen) => drawLine(pen, [[0, 9], [32, 9]], stroke, width));
  /** @type {Point | null} */
  const place = data.nodes.some((node) => node.place) ? [0, 0] : null;
  add("gateway", (pen) => drawNode(pen, [16, 9], { gateway: true, place }, 5));
  if (data.nodes.some((node, number) => node.gateway && node.band === null && !activeNodes.has(number))) {
    add("gateway that no route uses", (pen) => drawNode(pen, [16, 9], { gateway: true, place }, 5, true));
  }
  if (data.nodes.some((node) => !node.gateway && node.band === null)) add("left out; click for the reason", (pen) => drawNode(pen, [16, 9], { gateway: false, place }, 5));
  data.bands.forEach(([name], band) => {
    if (data.nodes.some((node) => node.band === band)) add(`served ${name}`, (pen) => drawNode(pen, [16, 9], { gateway: false, place, band }, 5));
  });
  if (place && data.nodes.some((node) => !node.place)) add("no position", (pen) => drawNode(pen, [16, 9], { gateway: false, place: null }, 5));
  if (data.beams.length > 0) add("an antenna's beam", (pen) => drawBeam(pen, [2, 9], [90, 34], 28));
  if (retunedNodes.size > 0) add("changes channel", (pen) => drawDisc(pen, [16, 9], 7, null, RETUNED));
  if (data.advice.upgrades.length > 0) add("upgrade, in order", (pen) => drawTag(pen, [16, 9], "+1", BOUGHT));
  if (data.advice.outages.length > 0) add("failure, by rank", (pen) => drawTag(pen, [16, 9], "×1", FAILED));
  if (data.advice.outages.length > 0) add("cut off by the chosen failure", (pen) => drawDisc(pen, [16, 9], 8, CUT_OFF));
  if (data.plan.bottlenecks) {
    add("bottleneck, by rank", (pen) => drawBadge(pen, [16, 9], "1"));
    add("part of a bottleneck", (pen) => drawDisc(pen, [16, 9], 8, IN_BOTTLENECK));
  }
  const channels = [...channelStrokes].sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }));
  for (const [channel, stroke] of channels) addLine(`channel ${channel}`, stroke);
  if (edges.some((edge) => edge.wired)) addLine("cable", CABLE);
  addLine("unused link", UNUSED, 1);
  add("route of the chosen node", (pen) => drawArrow(pen, [0, 9], [36, 9], { colour: INK, dash: [] }));
}
