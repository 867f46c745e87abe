// <og-playground>: the board, with its controls and its readings. It needs no library or network.
// Its data-start attribute holds { k, points, challenge }, and data-markup holds playground.html.

import { Board, NAMES, confine, crowded } from "./board.js";
import { analyse, lift, maxSpread, view } from "./geometry.js";
import { CHALLENGES, PRESETS, scattered } from "./puzzles.js";

const PLANES = { "-1": "in the hyperbolic plane", 0: "in the Euclidean plane", 1: "on the sphere" };
const FEWEST = 3;

class Playground extends HTMLElement {
  connectedCallback() {
    if (this.shadowRoot) return;
    this.attachShadow({ mode: "open" }).innerHTML = this.dataset.markup;
    this.state = {};
    this.board = new Board(this.part("board"), this.state, () => this.update());

    this.part("preset").append(...Object.keys(PRESETS).map((name) => new Option(name)));
    this.part("challenge").append(...Object.entries(CHALLENGES).map(([key, c]) => new Option(c.title, key)));
    const on = (id, type, act) =>
      this.part(id).addEventListener(type, (event) => {
        act(event.target, this.state);
        this.update();
      });
    on("planes", "change", (input) => this.bend(Number(input.value)));
    on("challenge", "change", (menu) => this.pose(menu.value));
    on("preset", "change", (menu, { k, points }) => {
      if (menu.value) this.arrange(PRESETS[menu.value](k, points.length));
    });
    on("add", "click", (_, { k, points }) => points.push(this.free(k, [0.05, 0.3], points)));
    on("remove", "click", (_, { points }) => points.pop());
    on("shuffle", "click", (_, { k, points }) => this.arrange(points.map(() => scattered(k))));
    on("reset", "click", () => this.reset());
    on("answer", "click", (_, { k }) => {
      this.arrange(this.challenge.answer(k));
      this.remark = this.challenge.remark(k);
    });
    this.part("list").addEventListener("pointerover", ({ target }) => {
      this.board.draw(this.result, this.result.pairs[target.closest("li")?.value - 1]);
    });
    this.part("list").addEventListener("mouseleave", () => this.board.draw(this.result));
    this.reset();
    this.update();
  }

  part(id) {
    return this.shadowRoot.getElementById(id);
  }

  reset() {
    const { k, points, challenge } = JSON.parse(this.dataset.start);
    this.state.k = k;
    this.arrange(PRESETS["A ring with a centre"](k, 8));
    this.pose(challenge ?? "");
    if (points) this.arrange(points);
  }

  pose(key) {
    this.part("challenge").value = key;
    this.challenge = CHALLENGES[key];
    this.state.showShort = !!this.challenge?.spokes;
    if (this.challenge) this.arrange(this.challenge.start(this.state.k));
  }

  arrange(points) {
    this.state.points = points;
    this.sides = []; // of the globe, remembered while another geometry is shown
  }

  /** The point drawn at xy, or if that place is taken, at a free one nearby. */
  free(k, [x, y], others, side) {
    for (let n = 0; ; n++) {
      const r = 0.07 * Math.sqrt(n);
      const point = lift(k, confine(k, [x + r * Math.cos(2.4 * n), y + r * Math.sin(2.4 * n)]), side);
      if (!crowded(k, point, others)) return point;
    }
  }

  /** Change the geometry and keep the picture, shrunk if it would not fit in a circle. */
  bend(k) {
    const places = this.state.points.map((p) => view(this.state.k, p));
    if (this.state.k > 0) this.sides = this.state.points.map(([t]) => (t < 0 ? -1 : 1));
    const [x, y] = places.reduce((a, b) => (Math.hypot(...a) > Math.hypot(...b) ? a : b));
    const shrink = Math.hypot(...confine(k, [x, y])) / Math.hypot(x, y);
    const points = [];
    places.forEach((xy, i) => {
      points.push(this.free(k, xy.map((value) => value * shrink), points, this.sides[i]));
    });
    Object.assign(this.state, { k, points });
  }

  update() {
    const { k, points } = this.state;
    this.result = analyse(k, points);
    this.board.draw(this.result);
    this.part("card").dataset.curvature = k;
    this.part("planes").querySelector(`[value="${k}"]`).checked = true;
    if (this.shadowRoot.activeElement !== this.part("preset")) this.part("preset").value = "";
    this.part("add").disabled = !!this.challenge || points.length === NAMES.length;
    this.part("remove").disabled = !!this.challenge || points.length === FEWEST;
    this.report(k, points.length, this.result);
    this.judge(k, this.result);
  }

  /** Rewrite a part only if it changes, so that a screen reader announces news alone. */
  write(id, html) {
    if (this.part(id).innerHTML !== html) this.part(id).innerHTML = html;
  }

  report(k, n, { pairs, spreads, centre, ties, bound }) {
    const [last, most] = [spreads.at(-1), maxSpread(-1, n)];
    const far = pairs.filter((pair) => pair.far).length;
    this.write("last", `<i>α</i><sub>${n}</sub> = ${last}`);
    const proviso = bound > maxSpread(k, n, false) ? ", allowing ties and repeated points" : "";
    this.write("bound", `The limit ${PLANES[k]} is ${bound}${proviso}.`);
    this.part("meter").style.cssText = `--value: ${last / most}; --bound: ${bound / most}`;
    this.write("scale", `<span>0</span><span>the limit of any list is ${most}</span>`);
    this.write("spreads", spreads.join(", "));
    this.write(
      "story",
      `${far} pair${far === 1 ? " is" : "s are"} longer than every spoke of the centre, ${NAMES[centre]}.` +
        (ties ? " The outlined pairs tie, and another order of them might give another spread." : ""),
    );
    const name = (pair, i) => (pair.fresh.includes(i) ? `<b>${NAMES[i]}</b>` : NAMES[i]);
    const item = (pair, r) =>
      `<li value="${r + 1}" class="${r + 1 === last ? "last" : pair.far ? "far" : pair.tied ? "tied" : ""}" ` +
      `title="Rank ${r + 1}, length ${pair.length.toFixed(3)}">` +
      `${pair.ends.map((i) => name(pair, i)).join("")}</li>`;
    this.write("list", pairs.map(item).join(""));
  }

  judge(k, result) {
    this.part("task").hidden = !this.challenge;
    if (!this.challenge) return;
    const solved = this.challenge.solved(result, k);
    const ratio = (Math.floor(1000 * (result.gap / result.radius) + 1e-6) / 1000).toFixed(3);
    this.part("task").classList.toggle("solved", solved);
    this.write("goal", this.challenge.goal);
    const short = result.pairs.filter((pair) => pair.short).length;
    const progress = `Gaps too short (dotted): ${short}. The shortest is ${ratio} × the longest spoke.`;
    this.write("ratio", this.challenge.spokes ? progress : "");
    this.write("status", `<b>${solved ? "✓ Solved." : "Not solved."}</b> ${this.remark ?? ""}`);
    this.remark = null;
  }
}

if (!customElements.get("og-playground")) customElements.define("og-playground", Playground);
