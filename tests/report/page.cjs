// The HTML report in a real browser. Run it with .ci/report-page.
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { after, before, test } = require("node:test");
const { chromium } = require("playwright-core");

const { HDCARP, CHROMIUM, WORK } = process.env;
const HOSTILE = ['</script><img src=x onerror="document.title=1">', "<!--<script>", "A & B &amp; =1+1"];
let browser;
const faults = [];

before(async () => {
  const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync"];
  browser = await chromium.launch({ executablePath: CHROMIUM, args });
});
after(() => browser.close());

/** Solves an instance, and opens its report offline. */
async function open(name, instance, ...flags) {
  const stem = `${WORK}/${name}`;
  fs.writeFileSync(`${stem}.json`, JSON.stringify(instance));
  const solve = ["solve", `${stem}.json`, "--iterations", "1000", "--json", "-o", `${stem}.html`, ...flags];
  const plan = JSON.parse(execFileSync(HDCARP, solve, { maxBuffer: 1 << 28 }));
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
  page.on("pageerror", error => faults.push(error.message));
  page.on("console", message => message.type() === "error" && faults.push(message.text()));
  page.on("request", request => request.url().endsWith(`${name}.html`) || faults.push(request.url()));
  await page.goto(`file://${stem}.html`);
  return { page, plan };
}

async function finish(page, name) {
  await page.screenshot({ path: `${WORK}/${name}.png` });
  await page.close();
  assert.deepEqual(faults.splice(0), []);
}

/** Once the map is at rest: how many of its pixels have each colour, and a digest of them all. */
async function pixels(page, ...colours) {
  await page.waitForSelector('#map[aria-busy="false"]');
  return page.evaluate(colours => {
    const canvas = document.querySelector("#map canvas");
    const data = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const packed = colour => parseInt(`ff${colour.match(/\w\w/g).reverse().join("")}`, 16);
    const counts = colours.map(packed).map(colour => data.reduce((sum, pixel) => sum + (pixel === colour), 0));
    return { counts, digest: data.reduce((hash, pixel) => (Math.imul(hash, 31) + pixel) | 0, 0) };
  }, colours);
}

const digest = async page => (await pixels(page)).digest;
const [FIRST_VEHICLE, SECOND_VEHICLE, FIRST_CLASS, SKIPPED] = ["#2563c9", "#e8890c", "#d6404e", "#111827"];
const riverside = () => JSON.parse(fs.readFileSync("examples/riverside.json"));

test("the figures are the plan's, and every control changes the map", async () => {
  const { page, plan } = await open("riverside", riverside());
  const shown = (await page.locator(".class strong").allTextContents()).map(Number);
  assert.deepEqual(shown, plan.completion.map(time => +time.toFixed(2)));
  assert.equal(await page.locator(".vehicle").count(), 4);
  const present = async () => (await pixels(page, FIRST_VEHICLE, SECOND_VEHICLE, FIRST_CLASS)).counts.map(count => count > 300);
  assert.deepEqual(await present(), [true, true, false]);
  const whole = await digest(page);

  await page.click("text=By class");
  assert.deepEqual(await present(), [false, false, true]);
  await page.click("text=By vehicle");
  await page.click("text=Plough B");
  assert.deepEqual(await present(), [false, true, false]);
  await page.click("#directions button");

  await page.fill("#time", "0");
  assert.deepEqual(await present(), [false, false, false]);
  await page.fill("#time", "400");
  const now = 0.4 * Math.max(...plan.routes.map(route => route.steps.at(-1).end));
  const served = plan.routes.flatMap(route => route.steps).filter(step => step.serve && step.end <= now).length;
  assert.equal((await page.locator(".progress").allTextContents()).reduce((sum, text) => sum + parseInt(text), 0), served);
  await page.click("#play");
  await page.waitForFunction(() => document.getElementById("time").value > 405);
  await page.fill("#time", "1000");
  assert.equal(await digest(page), whole);

  const drag = async () => {
    await page.mouse.down();
    await page.mouse.move(700, 400);
    await page.mouse.up();
  };
  for (const gesture of [drag, () => page.mouse.wheel(0, -400), () => page.click("#zoom-in")]) {
    await page.mouse.move(800, 300);
    await gesture();
    await page.waitForFunction(() => !map.fitted);
    assert.notEqual(await digest(page), whole);
    await page.click("#fit");
    assert.equal(await digest(page), whole);
  }
  await finish(page, "riverside");
});

test("a vehicle's directions lead along the map, and print with one sheet to a page", async () => {
  const town = { ...riverside(), capacity: 400, refills: [{ node: "depot", time: 5 }], credit: "© Riverside" };
  const { page, plan } = await open("directions", town, "--start-time", "23:50");
  assert.equal(await page.textContent("#credit"), "Map data © Riverside");
  assert.equal(await page.locator(".vehicle .refill").count(), plan.routes.flatMap(route => route.refills).length);
  await page.click("text=Plough B");
  const rows = page.locator("#directions tr"), lines = await rows.count();
  assert.equal(await page.locator("#directions .refill").count(), plan.routes[1].refills.length);
  assert.match(await rows.first().innerText(), /^1\s+23:50\s+↑\s+Head east on Depot Road/);
  const whole = await digest(page);
  await rows.nth(20).click();
  await page.keyboard.press("ArrowDown");
  assert.ok((await rows.nth(21).locator(".clock").textContent()).startsWith(await page.textContent("#clock")));
  assert.notEqual(await digest(page), whole);

  for (const format of ["A4", "Letter"]) {
    const pdf = await page.pdf({ format, path: `${WORK}/directions-${format}.pdf` });
    assert.equal(pdf.toString("latin1").match(/\/Type \/Page\b/g).length, 1 + Math.ceil(lines / 30));
  }
  await finish(page, "directions");
});

test("on a Unix clock the timeline counts from the first start", async () => {
  const { page, plan } = await open("unix", { ...riverside(), vehicles: [0, 5, 5, 5].map(late => ({ ready: 1.7e9 + late })) });
  assert.equal(await page.textContent("#ticks span"), "0");
  assert.equal(+await page.textContent(".class strong"), +(plan.completion[0] - 1.7e9).toFixed(2));
  await finish(page, "unix");
});

test("names stay text, and a skipped street is drawn and listed", async () => {
  const nodes = [[0, 0], [2, 0], [0, 1], [2, 1], [0, -1]].map(([x, y], id) => ({ id, x, y }));
  const arcs = [{ name: HOSTILE[0], from: 0, to: 1, time: 1, class: 1, two_way: true }, { name: HOSTILE[1], from: 2, to: 3, time: 1, skipped_class: 2 }];
  const { page } = await open("names", { name: HOSTILE[0], depot: 0, vehicles: [{ id: HOSTILE[2] }], nodes, arcs });
  assert.ok((await pixels(page, SKIPPED)).counts[0] > 400, "more than the depot's square is dark");
  await page.hover("#map");
  assert.equal((await page.textContent("#tip")).split("\n")[0], HOSTILE[0]);
  assert.deepEqual([await page.title(), await page.textContent("h1")], [HOSTILE[0], HOSTILE[0]]);
  assert.equal(await page.textContent("#skipped li"), `${HOSTILE[1]}, class 2`);
  assert.equal(await page.textContent(".vehicle .swatch"), HOSTILE[2]);
  assert.equal(await page.textContent("#directions .instruction"), `Head east on ${HOSTILE[0]} to node 1`);
  assert.equal(await page.locator("img").count(), 0);
  await finish(page, "names");
});

test("without coordinates there is the timeline alone, even of no work", async () => {
  const town = riverside();
  const arcs = town.arcs.map(({ geometry, ...arc }) => arc);
  for (const [name, blocks, instance] of [["timeline", true, { ...town, nodes: null, arcs }], ["idle", false, { depot: 0, vehicles: 2, arcs: [] }]]) {
    const { page } = await open(name, instance);
    await page.fill("#time", "500");
    assert.deepEqual([await page.isVisible("#map"), await page.isVisible("#timeline")], [false, true]);
    assert.equal(await page.locator(".vehicle path").count() > 0, blocks);
    assert.doesNotMatch(await page.innerText("body"), /NaN|∞|undefined/);
    await finish(page, name);
  }
});

test("at 24,000 tasks no frame paints more than a share, and rewinding gives the same picture", async () => {
  const side = 78, nodes = [], arcs = [];
  for (let id = 0; id < side * side; id++) {
    const x = id % side, y = Math.floor(id / side);
    nodes.push({ id, x: x + Math.sin(y / 5), y: y + Math.sin(x / 7) });
    for (const [to, line] of [[x ? id - 1 : -1, y], [id - side, x]].filter(([to]) => to >= 0)) {
      const street = { time: 1, service: 2, class: line % 12 ? (line % 4 ? 3 : 2) : 1 };
      arcs.push({ from: id, to, ...street }, { from: to, to: id, ...street });
    }
  }
  const { page } = await open("city", { depot: 3000, vehicles: 30, nodes, arcs });
  assert.match(await page.textContent("#summary"), /^24,024 tasks/);
  const whole = await digest(page);
  await page.evaluate(() => {
    const { stroke } = CanvasRenderingContext2D.prototype;
    let strokes = 0;
    window.mostStrokes = 0;
    CanvasRenderingContext2D.prototype.stroke = function () {
      window.mostStrokes = Math.max(window.mostStrokes, ++strokes);
      stroke.call(this);
    };
    (function eachFrame() {
      strokes = 0;
      requestAnimationFrame(eachFrame);
    })();
  });
  await page.fill("#time", "550");
  const rewound = await digest(page);
  assert.notEqual(rewound, whole);
  await page.click("#zoom-in");
  await page.click("#fit");
  assert.equal(await digest(page), rewound, "painted afresh");
  await page.fill("#time", "1000");
  assert.equal(await digest(page), whole);
  const most = await page.evaluate(() => window.mostStrokes);
  assert.ok(most > 0 && most < 8000, `${most} strokes in one frame`);
  await finish(page, "city");
});
