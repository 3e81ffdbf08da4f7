// Wires the controls to the views.

/** @type {Focus} */
const NO_FOCUS = { node: null, slot: null, bottleneck: null, upgrade: null, outage: null, profile: null };

function start() {
  const focus = { ...NO_FOCUS };
  const [search, schematic, oneSlot, slider] = ["node-search", "schematic", "one-slot", "slot"].map((id) => byId(id, HTMLInputElement));
  const map = new MapView(byId("map", HTMLCanvasElement), focus, (chosen) => change({ ...NO_FOCUS, ...chosen }));
  const timeline = new Timeline(focus, (slot) => change({ slot }));
  const { period_slots: period, channel_switches: switches = 0 } = data.plan.schedule;
  const showsSchedule = data.has_hopping_radios || !data.plan.radios;
  byId("schedule", HTMLElement).hidden = !showsSchedule;

  /** @param {Partial<Focus>} changes */
  function change(changes) {
    Object.assign(focus, changes);
    oneSlot.checked = focus.slot !== null;
    if (focus.slot !== null) slider.value = String(focus.slot);
    if (document.activeElement !== search) search.value = focus.node === null ? "" : data.nodes[focus.node].name;
    byId("slot-status", HTMLElement).textContent = focus.slot === null ? `${period} slots` : `slot ${focus.slot}: ${sendingIn(focus.slot).length} sending`;
    if (focus.profile === null) byId("details", HTMLElement).replaceChildren(...details(focus));
    else showProfile(byId("details", HTMLElement), focus.profile);
    map.draw();
    if (showsSchedule) timeline.refocus();
  }

  /** @type {(changes: Partial<Focus>, nodes: number[]) => void} */
  const reveal = (changes, nodes) => {
    change({ ...NO_FOCUS, ...changes });
    map.frame(nodes);
    map.canvas.scrollIntoView({ block: "nearest" });
  };
  /** @param {number} node */
  const revealNode = (node) => reveal({ node }, [node, ...routesOf(node).routes.flatMap((route) => route.nodes.map(nodeNumber))]);

  /** @type {(kind: string, choose: (index: number) => void) => void} */
  const wire = (kind, choose) => {
    for (const button of document.querySelectorAll(`[data-${kind}]`)) button.addEventListener("click", () => choose(Number(button.getAttribute(`data-${kind}`))));
  };
  wire("bottleneck", (bottleneck) => reveal({ bottleneck }, knownNodes(data.plan.bottlenecks?.[bottleneck].nodes ?? [])));
  wire("node", revealNode);
  wire("island", (island) => reveal({}, knownNodes(data.plan.islands?.[island].nodes ?? [])));
  wire("upgrade", (upgrade) => reveal({ upgrade }, knownNodes(data.advice.upgrades[upgrade].nodes)));
  wire("outage", (outage) => reveal({ outage }, knownNodes([...data.advice.outages[outage].nodes, ...data.advice.outages[outage].cut_off])));
  const names = byId("node-names", HTMLElement);
  for (const { id, name } of data.nodes) names.append(new Option(id, name));
  search.addEventListener("input", () => {
    const node = nodeNumbers.get(search.value) ?? data.nodes.findIndex(({ name }) => name === search.value);
    if (search.value === "") change({ node: null });
    else if (node >= 0) revealNode(node);
  });
  slider.max = String(period - 1);
  slider.addEventListener("input", () => change({ slot: slider.valueAsNumber }));
  oneSlot.addEventListener("change", () => change({ slot: oneSlot.checked ? slider.valueAsNumber : null }));
  byId("zoom-in", HTMLElement).addEventListener("click", () => map.zoom(1.6));
  byId("zoom-out", HTMLElement).addEventListener("click", () => map.zoom(1 / 1.6));
  byId("zoom-all", HTMLElement).addEventListener("click", () => reveal({}, []));

  const arrange = () => {
    map.isSchematic = schematic.checked;
    const drawnAs = !map.layout.isToScale ? "The nodes have no positions, so they are laid out by their links." : map.isSchematic ? "The nodes are laid out by their links, not by their positions." : "";
    const onTerrain = data.profiles.length > 0 ? "Click a link for the terrain under it. " : "";
    byId("map-note", HTMLElement).textContent = `A link's width shows its load, up to ${figure(map.heaviest)} Mbit/s, and its colour the channel it uses most. ${onTerrain}${drawnAs}`;
    map.frame([]);
  };
  byId("schematic-control", HTMLElement).hidden = !map.layout.isToScale;
  schematic.checked = map.isSchematic;
  schematic.addEventListener("change", arrange);
  byId("timeline-note", HTMLElement).textContent = `Thick bars send, thin bars receive. Radios switch channel ${switches} times a period. Choosing a node narrows the rows to its routes.`;

  showLegend(byId("legend", HTMLElement));
  showTables(revealNode);
  const drawCharts = addCourseCharts();
  const drawAll = () => {
    arrange();
    change({});
    drawCharts();
    if (data.advice.upgrades.length > 0) drawCurve(byId("curve", HTMLCanvasElement));
  };
  addEventListener("resize", drawAll);
  drawAll();
}

start();
