// node cases.js PAGE.html...: each page must show the matches in the PAGE.json beside it.

const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { launch, stepThrough, withPage } = require("./browser.js");

async function check(files) {
  const browser = await launch();
  try {
    for (const file of files) {
      const expected = JSON.parse(readFileSync(file.replace(/html$/, "json"), "utf8"));
      await withPage(browser, file, async (page) => {
        assert.deepEqual(await stepThrough(page), expected, file);
      });
      console.log(file);
    }
  } finally {
    await browser.close();
  }
}

check(process.argv.slice(2));
