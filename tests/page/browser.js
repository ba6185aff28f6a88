// Opens pages from files in headless Chromium, and steps through them.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const LAPTOP = { width: 1280, height: 680 };

function launch() {
  const onPath = () => execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" });
  const executablePath = process.env.CHROMIUM ?? onPath().trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens a file and runs `use`. The page must raise no error, and ask for nothing else. */
async function visit(page, file, use) {
  const [url, faults] = [pathToFileURL(file).href, []];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  try {
    await page.goto(url);
    await use(page);
  } finally {
    for (const event of ["pageerror", "console", "request"]) page.removeAllListeners(event);
    assert.deepEqual(faults, []);
  }
}

/** Runs in the page: presses the right arrow to the end, and notes what each step shows. */
function watchEachStep() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const textOf = (drawn) => drawn.querySelector("text").textContent;
  const positions = (selector) => all(selector).map((cell) => Number(cell.dataset.position));
  const { steps } = JSON.parse(document.getElementById("steps.json").textContent);
  return steps.map((step) => {
    const shown = {
      sentence: document.getElementById("sentence").textContent,
      isBroken: /NaN|undefined/.test(document.getElementById("stage").innerHTML),
      vertices: all("#machine .vertex:not(.later)").length,
      vertex: all("#machine .at").map(textOf),
      arrows: all("#machine .taken").map((arrow) => arrow.classList[0]),
      position: positions("#tape .text .current"),
      matched: positions("#tape .text .matched"),
      ballot: all("#tape .votes .current").map((cell) => [+cell.dataset.position, textOf(cell)]),
      newBits: all("#machine .new").map(textOf).join(""),
      chosenBit: all("#machine .rows .current .setters").map((letters) => letters.textContent),
      sources: all("#machine .source").map((cell) => [textOf(cell.nextSibling), textOf(cell)]),
      matches: all("#matches button:not(.dropped)").map(({ textContent }) => textContent),
      count: document.getElementById("match-count").textContent,
    };
    dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
    return { step, shown };
  });
}

/** Holds a step's picture against its sentence. */
function checkPicture({ step, shown }) {
  const said = (pattern) => pattern.exec(step.sentence)?.slice(1);
  assert.equal(shown.sentence, step.sentence);
  assert.ok(!shown.isBroken);
  const [position] = said(/^Position (\d+): read/) ?? [];
  if (position) assert.deepEqual(shown.position, [Number(position)]);
  const [added] = said(/^Add vertex (\d+)/) ?? [];
  if (added) assert.equal(shown.vertices, Number(added) + 1);
  const [reached] = said(/^(?:The|No) edge .* to vertex \d+ "(\w{1,6})"\.$/) ?? [];
  if (reached) assert.deepEqual(shown.vertex, [reached]);
  if (said(/^The edge /)) assert.deepEqual(shown.arrows, ["edge"]);
  if (said(/follow its suffix link|^Suffix link/)) assert.deepEqual(shown.arrows, ["suffix"]);
  if (said(/, by an output link\.$|^Output link: vertex/)) assert.equal(shown.arrows[0], "output");
  const [start, votes, needed] = said(/it votes for .* at (\d+): (\d+) of (\d+)/) ?? [];
  if (start) assert.deepEqual(shown.ballot, [[Number(start), `${votes}/${needed}`]]);
  const [errors, bits] = said(/^row (\d+): (\d+)/) ?? [];
  if (bits) assert.equal(shown.newBits.substr(errors * (bits.length + 1) + 1, bits.length), bits);
  if (said(/^row .* = /)) {
    // A term can set a bit only from bits that are set.
    assert.ok(shown.sources.every(([, bit]) => bit === "1"));
    const marked = new Set(shown.sources.map(([letter]) => letter));
    assert.deepEqual(marked, new Set(shown.chosenBit[0]));
    assert.ok(marked.size > 0);
  }
}

/** A listed match as its start, pattern, strand and distance. */
function parseListed(listed) {
  const [, ...parts] = / at (\d+), pattern (\d+)(−?)(?:, (\d+) errors?)?$/.exec(listed);
  return [Number(parts[0]), Number(parts[1]), parts[2] ? 1 : 0, Number(parts[3] ?? 0)];
}

/** Checks every step, and returns the matches as they were collected: start, end, pattern, strand, distance. */
async function stepThrough(page) {
  const seen = await page.evaluate(watchEachStep);
  const [collected, listed] = [[], []];
  for (const { step, shown } of seen) {
    try {
      checkPicture({ step, shown });
    } catch (error) {
      throw new Error(`${page.url()}: ${step.sentence}\n${JSON.stringify(shown)}`, {
        cause: error,
      });
    }
    if (step.kind === "match") listed.push([shown.matched[0], shown.matched.at(-1) + 1]);
    if (shown.count === `(${collected.length})`) continue;
    assert.equal(shown.count, `(${collected.length + 1})`);
    const [start, ...rest] = parseListed(shown.matches.at(-1));
    assert.equal(shown.matched[0], start);
    collected.push([start, shown.matched.at(-1) + 1, ...rest]);
  }
  // The library's order: by start, pattern, strand and end.
  collected.sort((a, b) => a[0] - b[0] || a[2] - b[2] || a[3] - b[3] || a[1] - b[1]);
  assert.deepEqual(
    listed,
    collected.map((match) => match.slice(0, 2)),
  );
  return collected;
}

module.exports = { LAPTOP, launch, stepThrough, visit };
