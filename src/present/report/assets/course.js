// The course of the solve: each C of the sweep, beside plan and bound closing in.

/** @type {{key: "lp_value" | "upper_bound" | "best_value", name: string, stroke: Stroke}[]} */
const SERIES = [
  { key: "lp_value", name: "sweep LP", stroke: { colour: PALETTE[1], dash: [2, 3] } },
  { key: "upper_bound", name: "proven bound", stroke: { colour: PALETTE[5], dash: [7, 3] } },
  { key: "best_value", name: "best plan", stroke: { colour: PALETTE[0], dash: [] } },
];

/** @type {(canvas: HTMLCanvasElement, steps: Step[]) => void} */
const drawCourse = (canvas, steps) => {
  const { pen, width, height } = freshContext(canvas);
  const [left, right, top, bottom] = [48, width - 24, 30, height - 24];
  const last = steps[steps.length - 1];
  // Early bounds can be many times the result, and would flatten everything else.
  const highest = Math.max(...steps.flatMap((step) => SERIES.map(({ key }) => step[key] ?? 0)));
  const ceiling = Math.min(1.05 * highest, 3 * (last.upper_bound ?? last.best_value ?? highest)) || 1;
  /** @type {(place: number, value: number) => Point} */
  const at = (place, value) => [left + ((right - left) * (place + 0.5)) / steps.length, bottom - ((bottom - top) * value) / ceiling];

  drawGrid(pen, [left, right], ceiling, (value) => at(0, value)[1], figure);
  let labelledUpTo = 0;
  steps.forEach((step, place) => {
    const opensSearch = step.c === undefined && (place === 0 || steps[place - 1].c !== undefined);
    const [x, text] = [at(place, 0)[0], opensSearch ? "optimal method →" : `C=${step.c}`];
    if (opensSearch || (step.c !== undefined && x > labelledUpTo)) drawText(pen, text, [x, bottom + 14], opensSearch ? "left" : "center");
    if (x > labelledUpTo) labelledUpTo = x + 36;
  });
  SERIES.filter(({ key }) => steps.some((step) => step[key] !== undefined)).forEach(({ name, stroke }, rank) => {
    drawLine(pen, [[left + 130 * rank, 10], [left + 130 * rank + 24, 10]], stroke, 2);
    drawText(pen, name, [left + 130 * rank + 30, 10]);
  });

  pen.beginPath();
  pen.rect(left, top - 4, right - left, bottom - top + 8);
  pen.clip();
  for (const { key, stroke } of SERIES) {
    const points = steps.flatMap((step, place) => (step[key] === undefined ? [] : [at(place, step[key])]));
    drawLine(pen, points, stroke, 2);
    for (const point of steps.length <= 80 ? points : []) drawDisc(pen, point, 2.5, stroke.colour);
  }
};

/** Adds a chart for each stage, and returns how to draw them. */
function addCourseCharts() {
  const holder = byId("course", HTMLElement);
  const titles = { STAGE_FAIRNESS: "Fairness", STAGE_THROUGHPUT: "Throughput, Mbit/s", STAGE_LEXIMIN: "Plain mean of the shares", STAGE_PROPORTIONAL: "Mean share" };
  const charts = Object.entries(titles).flatMap(([stage, title]) => {
    const [steps, canvas] = [(data.plan.history ?? []).filter((step) => step.stage === stage), element("canvas")];
    if (steps.length === 0) return [];
    canvas.role = "img";
    canvas.ariaLabel = `${title} over ${steps.length} steps, ending at ${figure(steps[steps.length - 1].best_value ?? 0)}`;
    holder.append(element("div", element("h3", title), canvas));
    return [{ canvas, steps }];
  });
  if (charts.length === 0) holder.append(element("p", "This plan does not record how it was found."));
  return () => charts.forEach(({ canvas, steps }) => drawCourse(canvas, steps));
}
