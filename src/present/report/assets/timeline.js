// The schedule, one row a radio. Only the rows in sight are drawn.

/** @typedef {{node: number, radio: number, duties: {transmission: Transmission, sends: boolean}[]}} RadioRow */

const ROW_HEIGHT = 18;
const AXIS_HEIGHT = 22;
const NAME_WIDTH = 150;

/** @returns {RadioRow[]} */
function radioRows() {
  /** @type {Map<string, RadioRow>} */
  const rows = new Map();
  for (const transmission of transmissions) {
    for (const sends of [true, false]) {
      const node = nodeNumber(sends ? transmission.source : transmission.target);
      const radio = (sends ? transmission.source_radio : transmission.target_radio) ?? 0;
      const row = rows.get(`${node} ${radio}`) ?? { node, radio, duties: [] };
      row.duties.push({ transmission, sends });
      rows.set(`${node} ${radio}`, row);
    }
  }
  return [...rows.values()].sort((one, other) => one.node - other.node || one.radio - other.radio);
}

class Timeline {
  /**
   * @param {Focus} focus
   * @param {(slot: number) => void} chooseSlot
   */
  constructor(focus, chooseSlot) {
    this.canvas = byId("timeline", HTMLCanvasElement);
    this.scroller = byId("timeline-scroll", HTMLElement);
    this.focus = focus;
    this.allRows = radioRows();
    this.rows = this.allRows;
    this.scroller.addEventListener("scroll", () => this.draw());
    this.canvas.addEventListener("click", (event) => event.offsetX >= NAME_WIDTH && chooseSlot(this.slotAt(event.offsetX)));
    this.canvas.addEventListener("pointermove", (event) => (this.canvas.title = this.describe(event)));
  }

  get slotWidth() {
    return (this.canvas.clientWidth - NAME_WIDTH - 12) / data.plan.schedule.period_slots;
  }

  /** @param {number} x */
  slotAt(x) {
    return Math.min(Math.floor((x - NAME_WIDTH) / this.slotWidth), data.plan.schedule.period_slots - 1);
  }

  /** @param {MouseEvent} event */
  describe(event) {
    const row = this.rows[Math.floor((event.offsetY + this.scroller.scrollTop - AXIS_HEIGHT) / ROW_HEIGHT)];
    const found = sendingIn(this.slotAt(event.offsetX)).find((it) => row?.duties.some((duty) => duty.transmission === it));
    return found ? `${nameOf(found.source)} → ${nameOf(found.target)} on channel ${found.channel}` : "";
  }

  /** Narrows the rows to the radios along the chosen node's routes. */
  refocus() {
    const { node } = this.focus;
    const along = node === null ? null : [node, ...new Set(routesOf(node).routes.flatMap((route) => route.nodes.map(nodeNumber)))];
    this.rows = along ? [...new Set(along)].flatMap((wanted) => this.allRows.filter((row) => row.node === wanted)) : this.allRows;
    byId("timeline-extent", HTMLElement).style.height = `${AXIS_HEIGHT + this.rows.length * ROW_HEIGHT}px`;
    this.draw();
  }

  draw() {
    const { pen, width, height } = freshContext(this.canvas);
    const { scrollTop } = this.scroller;
    const first = Math.floor(scrollTop / ROW_HEIGHT);
    this.rows.slice(first, first + Math.ceil(height / ROW_HEIGHT)).forEach((row, place) => {
      this.drawRow(pen, row, AXIS_HEIGHT + (first + place) * ROW_HEIGHT - scrollTop);
    });

    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, AXIS_HEIGHT);
    drawText(pen, "node · radio", [8, 11]);
    const step = Math.max(1, roundStep(140 / this.slotWidth));
    for (let slot = 0; slot < data.plan.schedule.period_slots; slot += step) drawText(pen, String(slot), [NAME_WIDTH + slot * this.slotWidth, 11]);
    if (this.focus.slot !== null) {
      const x = NAME_WIDTH + (this.focus.slot + 0.5) * this.slotWidth;
      drawLine(pen, [[x, AXIS_HEIGHT], [x, height]], { colour: INK, dash: [] }, 2);
    }
  }

  /** @type {(pen: CanvasRenderingContext2D, row: RadioRow, top: number) => void} */
  drawRow = (pen, row, top) => {
    const middle = top + ROW_HEIGHT / 2;
    drawText(pen, `${shortened(data.nodes[row.node].name, 16)} · ${row.radio}`, [8, middle], "left", INK);
    for (const { transmission, sends } of row.duties) {
      const stroke = channelStrokes.get(transmission.channel) ?? CABLE;
      for (const { start = 0, count = 0 } of transmission.slots ?? []) {
        const [left, length] = [NAME_WIDTH + start * this.slotWidth, count * this.slotWidth];
        drawLine(pen, [[left, middle], [left + length, middle]], stroke, sends ? ROW_HEIGHT - 4 : 4);
      }
    }
  };
}
