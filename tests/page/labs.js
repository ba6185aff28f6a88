// node labs.js FOLDER: the pages of the lab programs in that folder, as a student uses them.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { after, before, test } = require("node:test");
const { LAPTOP, launch, stepThrough, visit } = require("./browser.js");

const SET = ["lab-set", "ushers\n4\nhe\nshe\nhis\nhers\n"];
const JOKER = ["lab-joker", "GATCAGTTCAGGTC\nG?TC\n?\nT\n"];
const BITAP = ["lab-bitap", "scatter cat 1\n"];
const MARKUP = '</script><img src=x>&amp;"\\<!--';

const scratch = mkdtempSync(join(tmpdir(), "trawl-page-"));
let browser;
let sharedPage;
before(async () => {
  browser = await launch();
  sharedPage = await browser.newPage();
});
after(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

function run([program, input], ...flags) {
  return execFileSync(join(process.argv[2], program), flags, { input, maxBuffer: 1e8 }).toString();
}

async function withLab(
  lab,
  use,
  { viewport = LAPTOP, colorScheme = "light", page = sharedPage } = {},
) {
  const file = join(scratch, "steps.html");
  writeFileSync(file, run(lab, "--html"));
  await page.setViewportSize(viewport);
  await page.emulateMedia({ colorScheme });
  await visit(page, file, use);
}

const sentence = (page) => page.textContent("#sentence");
const stepNumber = async (page) => Number.parseInt(await page.textContent("#counter"), 10);
const texts = (page, selector) => page.locator(selector).allTextContents();

async function saveSvg(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  const file = join(scratch, download.suggestedFilename());
  await download.saveAs(file);
  return file;
}

test("stepping through each lab collects the lab's answer", async () => {
  const answers = {
    "lab-set": (matches) =>
      matches.map(([start, , pattern]) => `${start + 1} ${pattern + 1}\n`).join(""),
    "lab-joker": (matches) => matches.map(([start]) => `${start + 1}\n`).join(""),
    "lab-bitap": (matches, text) =>
      `${matches.map(([start, end]) => `${start} ${[...text].slice(start, end).join("")}`).join(" ")}\n`,
  };
  for (const lab of [
    SET,
    JOKER,
    BITAP,
    ["lab-set", "ababa上海😀שלום\n5\naba\nba\naba\n海😀\nלו\n"],
    ["lab-set", Buffer.from("\xD1\xD1\xD1\0\n2\n\xD1\xD1\n\xD1\0\n", "latin1")],
    ["lab-joker", "кот кит\nк※т\n※\n"],
    ["lab-bitap", "ёжик и южик ежики 2\n"],
  ]) {
    await withLab(lab, async (page) => {
      const matches = await stepThrough(page);
      assert.ok(matches.length > 0);
      assert.equal(answers[lab[0]](matches, lab[1]), run(lab));
    });
  }
});

test("keys work as soon as the page opens, and so do the buttons and the slider", () =>
  withLab(SET, async (page) => {
    const last = Number(await page.getAttribute("#slider", "max")) + 1;
    for (const [act, target, expected] of [
      ["press", "ArrowLeft", 1],
      ["press", "ArrowRight", 2],
      ["click", "#forward", 3],
      ["press", "ArrowRight", 4],
      ["click", "#back", 3],
      ["slide", "19", 20],
      ["press", "ArrowLeft", 19],
      ["press", "End", last],
      ["press", "ArrowRight", last],
      ["press", "Home", 1],
    ]) {
      if (act === "press") await page.keyboard.press(target);
      if (act === "click") await page.click(target);
      if (act === "slide") await page.fill("#slider", target);
      assert.equal(await stepNumber(page), expected, `${act} ${target}`);
    }
  }));

test("a step looks the same from before and from after", async () => {
  for (const lab of [SET, JOKER, BITAP]) {
    await withLab(lab, async (page) => {
      await page.keyboard.press("n");
      const first = await page.innerHTML("#stage");
      for (const key of ["End", "Home", "n", "n", "p"]) await page.keyboard.press(key);
      assert.equal(await page.innerHTML("#stage"), first);
    });
  }
});

test("it jumps to matches, chapters and symbols", () =>
  withLab(SET, async (page) => {
    for (const found of ['"she" at position 1.', '"he" at position 2, by', '"hers" at']) {
      await page.click("#next-match");
      assert.ok((await sentence(page)).startsWith(`Found ${found}`));
    }
    assert.equal(await page.getAttribute("#next-match", "aria-disabled"), "true");
    await page.click('#tape .text [data-position="1"]');
    assert.equal(await sentence(page), 'Position 1: read "s".');
    await page.click("#chapters :text('Links')");
    assert.match(await sentence(page), /^Set the links/);
  }));

test("it plays, pauses, and stops at the end", async () => {
  const use = async (page) => {
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    await page.keyboard.press("Space");
    await page.clock.runFor(1300);
    await page.click("#play");
    await page.clock.runFor(5000);
    assert.equal(await stepNumber(page), 4);
    await page.click("#play");
    await page.clock.runFor(60_000);
    assert.equal(await page.inputValue("#slider"), await page.getAttribute("#slider", "max"));
    assert.equal(await page.textContent("#play"), "Play");
  };
  // Its clock is stopped, so it is shared with no other test.
  await withLab(BITAP, use, { page: await browser.newPage() });
});

test("links appear as they are found", () =>
  withLab(SET, async (page) => {
    const drawn = (kind) => page.locator(`#machine .links .${kind}:not(.later)`).count();
    await page.selectOption("#links", "all");
    await page.click("#chapters :text('Links')");
    assert.deepEqual([await drawn("suffix"), await drawn("output")], [0, 0]);
    await page.click("#chapters :text('Search')");
    assert.deepEqual([await drawn("suffix"), await drawn("output")], [9, 1]);
    await page.selectOption("#links", "deep");
    assert.equal(await drawn("suffix"), 4);
  }));

test("a clicked bit tells which terms set it", () =>
  withLab(["lab-bitap", "cot cat 1"], async (page) => {
    await page.click('#tape .text [data-position="2"]');
    await page.keyboard.press("ArrowLeft");
    for (const [bit, expected] of [
      [0, /^Bit 1 of row 0: "c" does not end here with at most 0 errors\.$/],
      [3, /^Bit 1 of row 1: .* by replaced .* by extra .* by missing /],
      [4, /^Bit 2 of row 1: "ca" ends here with at most 1 error\. Set by replaced \([^)]*\)\.$/],
    ]) {
      await page.locator("#machine .new.clickable").nth(bit).click();
      assert.match(await page.textContent("#key"), expected);
    }
  }));

test("markup stays text, on the page and in a saved picture", () =>
  withLab(["lab-set", `${MARKUP}\n1\n${MARKUP}\n`], async (page) => {
    await page.keyboard.press("n");
    const shown = MARKUP.replace(" ", "␣");
    assert.deepEqual(await texts(page, "#patterns code, #matches code"), [shown, shown]);
    assert.equal((await texts(page, "#tape .text text")).join(""), shown);
    assert.equal(await page.locator("img").count(), 0);
    await visit(await browser.newPage(), await saveSvg(page), async (picture) => {
      assert.ok((await texts(picture, "text")).join("").includes(shown));
      assert.equal(await picture.locator("parsererror, script, img").count(), 0);
    });
  }));

test("a saved picture is light, needs no style sheet, and holds its sentence", async () => {
  for (const lab of [SET, JOKER, BITAP]) {
    const use = async (page) => {
      await page.keyboard.press("n");
      const svg = readFileSync(await saveSvg(page), "utf8");
      assert.match(svg, /^<svg xmlns="[^>]*><rect [^>]*fill="rgb\(255, 255, 255\)"/);
      assert.doesNotMatch(svg, /class=|style|var\(|currentcolor/i);
      assert.ok(svg.includes(await sentence(page)));
    };
    await withLab(lab, use, { colorScheme: "dark" });
  }
});

test("a laptop and a phone show all at once, in light and dark", async () => {
  const backgrounds = new Set();
  for (const [viewport, colorScheme] of [
    [LAPTOP, "light"],
    [{ width: 360, height: 660 }, "dark"],
  ]) {
    for (const lab of [SET, JOKER, BITAP]) {
      const use = async (page) => {
        await page.keyboard.press("n");
        const [size, background] = await page.evaluate(() => [
          { width: document.body.scrollWidth, height: document.body.scrollHeight },
          getComputedStyle(document.body).backgroundColor,
        ]);
        assert.deepEqual(size, viewport);
        backgrounds.add(background);
      };
      await withLab(lab, use, { viewport, colorScheme });
    }
  }
  assert.equal(backgrounds.size, 2);
});

test("a page of 200 vertices and 1,000 symbols draws little, and keeps its place in view", () => {
  let state = 1;
  const base = () => {
    state = (state * 48271) % 2147483647;
    return "ACGT"[state % 4];
  };
  const text = Array.from({ length: 1000 }, base).join("");
  const patterns = Array.from({ length: 45 }, (_, i) => text.substr(21 * i, 4 + (i % 7)));
  const lab = ["lab-set", [text, patterns.length, ...patterns].join("\n")];
  assert.ok(Number(/vertices (\d+)/.exec(run(lab, "--stats"))[1]) >= 200);
  return withLab(lab, async (page) => {
    for (const key of ["End", "p", "p"]) await page.keyboard.press(key);
    const matches = run(lab).split("\n").length - 1;
    assert.equal(await page.textContent("#match-count"), `(${matches - 1})`);
    assert.ok((await page.locator("*").count()) < 5000);
    for (const [pane, mark] of [
      ["#machine", ".frame.found"],
      ["#tape", ".text .current"],
    ]) {
      const outer = await page.locator(pane).boundingBox();
      const { x, y } = await page.locator(`${pane} ${mark}`).boundingBox();
      assert.ok(
        x >= outer.x && x < outer.x + outer.width && y >= outer.y && y < outer.y + outer.height,
      );
    }
  });
});
