// node cases.js PAGE.html...: each page must show the matches in the PAGE.json beside it.

const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { LAPTOP, launch, stepThrough, visit } = require("./browser.js");

async function check(files) {
  const browser = await launch();
  try {
    const page = await browser.newPage({ viewport: LAPTOP });
    for (const file of files) {
      const expected = JSON.parse(readFileSync(file.replace(/html$/, "json"), "utf8"));
      await visit(page, file, async () => {
        assert.deepEqual(await stepThrough(page), expected, file);
      });
      console.log(file);
    }
  } finally {
    await browser.close();
  }
}

check(process.argv.slice(2));
