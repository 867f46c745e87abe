// Arrangements to start from, and challenges to solve.

import { lift, maxSpread, range } from "./geometry.js";

const TURN = 2 * Math.PI;
const at = (k, r, angle) => lift(k, [r * Math.sin(angle), r * Math.cos(angle)]);
const ring = (k, n, r) => range(n).map((i) => at(k, r, (TURN * i) / n));
const star = (k, n, r) => [at(k, 0, 0), ...ring(k, n - 1, r)];

/** Share n - 1 points among q hamlets, each this many radians wide, around a centre. */
function hamlets(k, n, q, r, width) {
  const step = width / Math.max(Math.ceil((n - 1) / q) - 1, 1);
  const angle = (i) => (TURN * (i % q)) / q + step * Math.floor(i / q);
  return [at(k, 0, 0), ...range(n - 1).map((i) => at(k, r, angle(i)))];
}

export function scattered(k) {
  const [u, angle] = [Math.random(), TURN * Math.random()];
  if (k <= 0) return at(k, 0.88 * Math.sqrt(u), angle);
  const [t, x, y] = at(k, Math.sqrt(1 - u * u), angle);
  return [Math.random() < 0.5 ? t : -t, x, y];
}

/** Each takes the curvature and the number of points. */
export const PRESETS = {
  "A ring with a centre": (k, n) => star(k, n, k > 0 ? 0.7 : 0.8),
  "A ring without one": (k, n) => ring(k, n, 0.8),
  "One outlier": (k, n) => [
    ...range(n - 1).map((i) => {
      const r = 0.1 * Math.sqrt(i + 0.5);
      return lift(k, [r * Math.cos(2.4 * i) - 0.4, r * Math.sin(2.4 * i)]);
    }),
    lift(k, [0.85, 0.1]),
  ],
  "Two clusters and a centre": (k, n) => hamlets(k, n, 2, 0.75, Math.min(0.08 * n, 0.8)),
  "Five hamlets": (k, n) => hamlets(k, n, 5, k > 0 ? 0.6 : 0.85, k > 0 ? 0.135 : 0.19),
};

const uneven = (k, n) => [
  at(k, 0.1, 2),
  ...range(n - 1).map((i) => at(k, (k < 0 ? 0.36 : 0.55) + 0.1 * (i % 3), (TURN * i) / (n - 0.4))),
];

function spokes(q, word) {
  return {
    title: `Fit ${word} spokes`,
    spokes: q,
    goal: `Put ${word} points around a centre, all farther from each other than any is from it.`,
    start: (k) => uneven(k, q + 1),
    solved: (result) => result.dense,
    answer: (k) => star(k, q + 1, k < 0 ? 0.9 : 0.7),
    remark(k) {
      if (k < 0) return "Long spokes need only a small angle between them.";
      if (q <= 5) return "Each spoke needs more than 60°, and here each has 72°.";
      return `It cannot be done here: each spoke needs more than 60°, and ${q} × 60° is ${
        60 * q
      }°. Try the hyperbolic plane.`;
    },
  };
}

/** The keys are those that og.plot.playground accepts. */
export const CHALLENGES = {
  "five spokes": spokes(5, "five"),
  "six spokes": spokes(6, "six"),
  "seven spokes": spokes(7, "seven"),
  "twelve spokes": spokes(12, "twelve"),
  "least spread": {
    title: "Make the least spread",
    goal: "Place six points so that the first three pairs of the list hold them all.",
    start: (k) => uneven(k, 6),
    solved: (result) => result.spreads[5] === 3,
    answer: (k) => range(6).map((i) => at(k, 0.8 - 0.01 * i, (TURN * i) / 6)),
    remark: () => "With nobody in the middle, each point has its own opposite.",
  },
  "largest spread": {
    title: "Make the largest spread",
    goal: "Place nine points so that their last spread reaches the limit of this space.",
    start: (k) => uneven(k, 9),
    solved: (result, k) => !result.ties && result.spreads[8] === maxSpread(k, 9, false),
    answer: (k) => (k < 0 ? star(k, 9, 0.85) : PRESETS["Five hamlets"](k, 9)),
    remark: (k) =>
      k < 0 ? "There is room for all eight spokes." : "Five spokes fit, so the points share them.",
  },
};
