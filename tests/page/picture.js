// node picture.js PAGE.html SENTENCE PICTURE.png: photographs the first step that says so.

const { launch, visit } = require("./browser.js");

async function photograph(file, sentence, path) {
  const browser = await launch();
  const use = async (page) => {
    const { steps } = JSON.parse(await page.textContent('[id="steps.json"]'));
    await page.fill("#slider", String(steps.findIndex((step) => step.sentence.includes(sentence))));
    await page.locator("#slider").blur();
    await page.screenshot({ path });
  };
  try {
    await visit(await browser.newPage({ viewport: { width: 1100, height: 660 } }), file, use);
  } finally {
    await browser.close();
  }
}

photograph(...process.argv.slice(2));
