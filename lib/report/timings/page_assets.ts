// The page's style and script, as text, so that they reach every way of shipping.

export const PAGE_STYLE = `
:root { color-scheme: light dark; --text: #1d2530; --faint: #5f6b7a; --rule: #dde2e8; --page: #fff; --share-bar: #e3edf8;
  --compile: #86b3e3; --link: #7cc7a4; --other: #b9a6dd; --critical: #f2ad4e; --failed: #ee7b76; }
@media (prefers-color-scheme: dark) {
  :root { --text: #e3e8ee; --faint: #98a3b1; --rule: #333b46; --page: #161a20; --share-bar: #24354a; }
}
body { max-width: 90rem; margin: 1.5rem auto; padding: 0 1.5rem; font: 14px/1.45 system-ui, sans-serif;
  color: var(--text); background: var(--page); }
h1 { font-size: 1.5rem; margin: 0; }
h2 { font-size: 1.05rem; margin: 1.6rem 0 0; }
p { color: var(--faint); margin: .2rem 0 .5rem; }
.figures, .legend { display: flex; flex-wrap: wrap; align-items: center; gap: .4rem 1.2rem; }
.figures { column-gap: 2.5rem; margin-top: 1rem; }
.figures b { display: block; font-size: 1.35rem; color: var(--text); }
.legend i { display: inline-block; width: .75em; height: .75em; margin-right: .35em; border-radius: 2px; }
input { margin-left: auto; font: inherit; padding: .15rem .4rem; }
canvas { display: block; width: 100%; cursor: crosshair; touch-action: pan-y; }
.tables { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(30rem, 100%), 1fr)); gap: 0 3rem; }
.rows { max-height: 28rem; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
td { padding: .15rem .4rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
td:first-child { width: 100%; text-align: left; white-space: pre-wrap; overflow-wrap: anywhere;
  background: linear-gradient(to right, var(--share-bar) var(--share), transparent 0); }
td:nth-child(2) { color: var(--faint); }
`;

export const PAGE_SCRIPT = `
const byId = (id) => document.getElementById(id);
const { lanes, bars } = JSON.parse(byId("data").textContent);
const canvas = byId("timeline"), pen = canvas.getContext("2d"), hint = byId("pointed").textContent;
const LEFT = 56, TOP = 20, ROW = lanes.length > 24 ? 14 : 28;
const whole = [0, bars.reduce((latest, bar) => Math.max(latest, bar[2]), 1)];
let [from, to] = whole, dragged;
const xOf = (time) => LEFT + (time - from) / (to - from) * (canvas.clientWidth - LEFT);
const timeAt = (x) => from + Math.max(0, x - LEFT) / (canvas.clientWidth - LEFT) * (to - from);
const said = (time) => time < 1000 ? +time.toFixed(1) + " ms" : +(time / 1000).toFixed(4) + " s";

function drawAxes(color, height) {
  const rough = (to - from) * 110 / canvas.clientWidth, power = 10 ** Math.floor(Math.log10(rough));
  const tick = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  for (let time = Math.ceil(from / tick) * tick; time < to; time += tick) {
    pen.fillStyle = color.rule;
    pen.fillRect(Math.round(xOf(time)), 0, 1, height);
    pen.fillStyle = color.faint;
    if (xOf(time) < canvas.clientWidth - 50) pen.fillText(said(time), xOf(time) + 4, TOP / 2);
  }
  lanes.forEach((name, lane) => pen.fillText(name, 0, TOP + (lane + .5) * ROW));
}

function drawBar([lane, start, end, kind, name], color) {
  const x = Math.max(LEFT, xOf(start)), width = Math.min(canvas.clientWidth, xOf(end)) - x, y = TOP + lane * ROW;
  pen.fillStyle = color[kind];
  pen.fillRect(x, y + 1, width > 3 ? width - 1 : Math.max(width, 1), ROW - 2);
  if (width < 40) return;
  const fits = (text) => pen.measureText(text).width <= width - 8;
  let label = fits(name) ? name : name.slice(name.search(/[^ \\/]*$/));
  while (label.length > 2 && !fits(label)) label = "\\u2026" + label.slice(2);
  pen.fillStyle = "#14202c";
  pen.fillText(label, x + 4, y + ROW / 2);
}

function draw() {
  const style = getComputedStyle(canvas), height = TOP + lanes.length * ROW, sought = byId("find").value;
  const names = ["compile", "link", "other", "critical", "failed", "rule", "faint"];
  const color = Object.fromEntries(names.map((name) => [name, style.getPropertyValue("--" + name)]));
  canvas.style.height = height + "px";
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  drawAxes(color, height);
  const visible = bars.filter((bar) => bar[2] >= from && bar[1] <= to && bar[4].includes(sought));
  // Where many steps share a pixel, those that matter come out on top.
  const matters = (bar) => bar[3] === "critical" || bar[3] === "failed";
  for (const bar of visible.sort((a, b) => matters(a) - matters(b))) drawBar(bar, color);
  canvas.dataset.drawn = visible.length;
  if (!dragged) return;
  pen.fillStyle = "#8885";
  pen.fillRect(dragged[0], 0, dragged[1] - dragged[0], height);
}

canvas.onpointerdown = ({ offsetX, pointerId }) => {
  dragged = [offsetX, offsetX];
  canvas.setPointerCapture(pointerId);
};
canvas.onpointermove = ({ offsetX, offsetY }) => {
  const lane = Math.floor((offsetY - TOP) / ROW), time = timeAt(offsetX);
  const bar = bars.find((bar) => bar[0] === lane && bar[1] <= time && time <= bar[2]);
  byId("pointed").textContent = bar ? bar[4] + ": " + said(bar[2] - bar[1]) + ", from " + said(bar[1]) : hint;
  if (dragged) dragged[1] = offsetX, draw();
};
canvas.onpointerup = () => {
  const [start, end] = (dragged ?? [0, 0]).map(timeAt).sort((a, b) => a - b);
  if (xOf(end) - xOf(start) > 4) [from, to] = [start, Math.min(Math.max(end, start + 1), to)];
  dragged = undefined;
  draw();
};
canvas.ondblclick = () => {
  [from, to] = whole;
  draw();
};
byId("find").oninput = onresize = matchMedia("(prefers-color-scheme: dark)").onchange = draw;
draw();
`;
