// The page in Chromium, on one made-up survey.
import assert from "node:assert/strict";
import { Butler, Collections, Formats, Query, run, unwrap } from "../../mod.ts";
import { startServer } from "../server/support.ts";
import { temporaryFolder } from "../support/folders.ts";
import { testWith } from "../support/needs.ts";
import { CHROMIUM, settled, startBrowser } from "./browser.ts";
import { DETECTORS, instrument, makeSurvey, placeOf, VISITS } from "./survey.ts";

testWith([CHROMIUM], "the page", async (t) => {
  await using folder = await temporaryFolder();
  const refs = await makeSurvey(`${folder.path}/survey`);
  await using butler = await run(Butler.open(`${folder.path}/survey`));
  await using server = await startServer(`${folder.path}/survey`);
  await using browser = await startBrowser();
  await using tab = await browser.tab(server.url);
  const { page, go, press, click, texts } = tab;
  const fields = () => Object.fromEntries(new URLSearchParams(page.url().split("?")[1]));
  const listed = () => page.locator("tbody a.code").evaluateAll((links) => links.map((link) => link.title));
  const found = async (options: Query.DatasetOptions) =>
    (await run(Query.datasets(butler, "calexp", { collections: "release/DR1", dataId: { instrument }, ...options })))
      .map(({ id }) => id);

  await t.step("counts what the repository holds", async () => {
    await go("");
    const all = await run(Query.datasets(butler, "*", { collections: "*", findFirst: false }));
    const [datasets, , types, collections] = await texts(".stats dd");
    assert.deepEqual([datasets, types, collections], [`${all.length}`, "5", "10"]);
    assert.deepEqual(await texts("[aria-label='Dataset types'] a"), ["calexp", "flat", "raw", "sources", "summary"]);
    assert.equal((await texts("[aria-label='Largest runs'] a"))[0], "runs/march/step1");
  });

  await t.step("walks the tree from the keyboard, and shows a chain in its search order", async () => {
    await press("Tab", "Tab", "Tab", "Tab", "ArrowDown", "ArrowRight");
    const chain = ["runs/march/redo", "runs/march/step1", "DemoCam/defaults"];
    assert.deepEqual(await texts(".tree bdi"), [
      "DemoCam/",
      "release/DR1",
      ...chain,
      "runs/march/",
      "u/demo/best-seeing",
    ]);
    await press("ArrowRight", "ArrowLeft", "Enter");
    assert.deepEqual(await texts("h1, .doc, ol a"), ["release/DR1", "The first data release.", ...chain]);
    await press("ArrowLeft");
    assert.equal((await texts(".tree bdi")).length, 4);
    await page.getByLabel("Filter collections").fill("FLATS/2025-03");
    await page.locator(".tree bdi", { hasText: "2025-03" }).waitFor();
    assert.deepEqual(await texts(".tree bdi"), ["DemoCam/flats/2025-03-01"]);
  });

  await t.step("searches from the keyboard, and the address alone gives the same view", async () => {
    await go("#");
    await click("h1");
    await press("/");
    await page.keyboard.type("calexp");
    await page.getByLabel("Collections", { exact: true }).and(page.locator("input")).fill("release/DR1");
    await page.getByLabel("Where").fill("band = 'g' AND detector < 3");
    await press("Tab", "Space", "Enter");
    const wanted = await found({ where: "band = 'g' AND detector < 3", orderBy: ["detector", "visit"] });
    assert.equal(wanted[0], refs.calexp.id);
    assert.deepEqual(await listed(), wanted);
    await page.reload();
    await settled(page);
    assert.deepEqual(await listed(), wanted);
    assert.equal(await page.getByLabel("Where").inputValue(), "band = 'g' AND detector < 3");
    await page.locator("tbody a").first().focus();
    await press("ArrowDown", "Enter");
    assert.equal(fields().id, wanted[1]);
    await page.goBack();
    await settled(page);
    assert.deepEqual(await listed(), wanted);
  });

  await t.step("sorts, and turns pages", async () => {
    await go("#search?type=calexp&collections=release/DR1&first=1");
    assert.deepEqual(await texts(".count"), [`${VISITS.length * DETECTORS} datasets`]);
    await click("th a:text-is('visit')");
    await click("th a:text-is('visit')");
    await click("text=Next");
    assert.deepEqual(await listed(), await found({ orderBy: ["-visit", "detector"], offset: 50, limit: 50 }));
  });

  await t.step("selects a mistake in the where box, and says why a result is empty", async () => {
    const start = `${"detector > 0 AND ".repeat(5)}band != '🔭' AND `;
    for (const before of ["", start]) {
      await go(`#search?${new URLSearchParams({ type: "calexp", where: `${before}visitt = 3` })}`);
      assert.match((await texts("[role=alert]"))[0], /"visitt" is not a dimension.*did you mean "visit"/);
      assert.deepEqual(
        await page.getByLabel("Where").evaluate((box) => [box.selectionStart, box.selectionEnd]),
        [before.length, before.length + 6],
      );
    }
    await go("#search?type=calexp&where=visit = 101 AND band = 'r'");
    assert.match((await texts(".names li"))[0], /band = 'r' removes the last of them/);
  });

  await t.step("plots east to the left across RA 0, and opens the dataset under the pointer", async () => {
    await go("#search?type=calexp&collections=runs/march/step1&where=visit IN (104, 106) AND detector = 10");
    assert.ok(placeOf(104, 10)[0] > 350 && placeOf(106, 10)[0] < 10);
    const { width, height } = (await page.locator("canvas").boundingBox())!;
    for (const [share, label] of [[0.14, "detector 10, visit 106"], [0.86, "detector 10, visit 104"]] as const) {
      await page.locator("canvas").hover({ position: { x: share * width, y: height / 2 } });
      assert.equal((await texts("figcaption span"))[0], label);
    }
    await page.mouse.down();
    await page.mouse.up();
    await settled(page);
    assert.deepEqual([fields().id], await found({ where: "visit = 104 AND detector = 10" }));
  });

  await t.step("searches the area in view, which the keys move", async () => {
    await go("#search?type=calexp&collections=runs/march/step1&where=band = 'r' OR band = 'i'");
    await page.locator("canvas").focus();
    await press("+", "+", "+", "ArrowLeft");
    await click("text=Search this area");
    const { where } = fields();
    assert.match(where, /^\(band = 'r' OR band = 'i'\) AND visit_detector_region.region OVERLAPS REGION/);
    const wanted = await found({ collections: "runs/march/step1", where, orderBy: ["detector", "visit"] });
    assert.ok(wanted.length > 0 && wanted.length < 50);
    assert.deepEqual(await listed(), wanted);
  });

  await t.step("narrows the search to a region that several datasets share", async () => {
    await go("#search?type=calexp&where=visit < 102 AND detector < 1");
    await page.locator("canvas").focus();
    await press("Enter");
    assert.match(fields().where, / AND instrument = 'DemoCam' AND detector = 0 AND visit = 101$/);
  });

  await t.step("draws validity ranges to scale", async () => {
    await go("#search?type=flat&where=detector = 0 AND band = 'r'");
    const [first, second, open] = await Promise.all(
      (await page.locator(".range").all()).map((bar) => bar.boundingBox()),
    );
    const day = first!.width / 59;
    assert.deepEqual([second!.x - first!.x, second!.width, open!.x - first!.x].map((x) => Math.round(x / day)), [
      59,
      31,
      120,
    ]);
    const tick = (await page.locator(".ticks :text-is('2025-03')").boundingBox())!;
    assert.ok(Math.abs(tick.x + tick.width / 2 - second!.x) < 1);
    assert.equal(await page.locator(".open-end").count(), 1);
    await click(".range");
    assert.equal(await page.locator(".range[aria-current=true]").count(), 1);
    assert.match((await texts("[aria-label=About]"))[0], /DemoCam\/flats\/2025-01-01/);
  });

  await t.step("shows a dataset's image, headers, records and lineage", async () => {
    await go(`#dataset?id=${refs.calexp.id}`);
    assert.deepEqual(await page.locator("img").evaluate((image) => [image.naturalWidth, image.naturalHeight]), [
      360,
      240,
    ]);
    await click(".headers summary");
    assert.deepEqual(await texts(".headers tr:has-text('OBJECT') td"), ["OBJECT", "Field <b>1</b>", ""]);
    assert.match((await texts("[aria-label=Records]"))[0], /target_nameSouth field/);
    const lineage = () => texts(".lineage :is(.task, a, .badge)");
    assert.deepEqual(await lineage(), ["calibrate", "raw", "flat", "flat", "unused", "measure", "sources"]);
    await click(".lineage a:text-is('sources')");
    await click("[aria-label='Follow calexp upstream']");
    assert.deepEqual(await lineage(), ["measure", "calexp", "calibrate", "raw", "flat", "flat", "unused"]);
  });

  await t.step("shows the first rows of a table with every digit, and JSON", async () => {
    await go(`#dataset?id=${refs.sources.id}`);
    assert.deepEqual(await texts("tbody tr:nth-child(2) td"), [`${2n ** 60n + 1n}`, "1.5"]);
    assert.deepEqual(await texts("[aria-label=Preview] .note"), ["20 of 100 rows, 2 columns."]);
    await go(`#dataset?id=${refs.summary.id}`);
    assert.deepEqual(await texts("[aria-label=Preview] pre"), ['{\n  "seeing": 0.71\n}']);
  });

  await t.step("explains an address that names nothing", async () => {
    for (
      const [address, message] of [
        ["#dataset?id=../overview", /UUID/],
        ["#collection?name=nowhere", /"nowhere"/],
        ["#search?type=calexpp", /"calexpp"/],
        ["#search?type=calexp&offset=-1", /whole number/],
        ["#search?type=calexp&first=1", /name the collections/],
        ["#%", /No such view/],
      ] as const
    ) {
      await go(address);
      assert.match((await texts(".stage"))[0], message);
    }
  });

  await t.step("fits a phone's width", async () => {
    await page.setViewportSize({ width: 380, height: 700 });
    for (const address of ["#", "#search?type=flat", `#dataset?id=${refs.calexp.id}`]) {
      await go(address);
      assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 380, address);
    }
  });

  await t.step("asks for a token, and then previews and downloads", async () => {
    await using guarded = await startServer(`${folder.path}/survey`, { token: "open-sesame" });
    await using tab = await browser.tab(guarded.url);
    const addresses: string[] = [];
    tab.page.on("request", (request) => addresses.push(request.url()));
    await tab.go(`#dataset?id=${refs.calexp.id}`);
    assert.deepEqual(await tab.texts("h1, [role=alert]"), ["This repository needs a token"]);
    await tab.page.keyboard.type("wrong");
    await tab.press("Enter");
    assert.deepEqual(await tab.texts("[role=alert]"), ["The server refused that token."]);
    await tab.page.keyboard.type("open-sesame");
    await tab.press("Enter");
    await tab.page.reload();
    await settled(tab.page);
    assert.equal(await tab.page.locator("img").evaluate((image) => image.naturalWidth), 360);
    const [download] = await Promise.all([tab.page.waitForEvent("download"), tab.click("a[download]")]);
    assert.match(download.suggestedFilename(), /^calexp_.*\.fits$/);
    const stored = await run(Butler.getBytes(butler, refs.calexp));
    assert.equal(Buffer.compare(await Deno.readFile(await download.path()), stored), 0);
    assert.doesNotMatch([...addresses, download.url(), await tab.page.content()].join(), /sesame/);
  });

  await t.step("shows an empty repository, and what is added while it is served", async () => {
    await run(Butler.create(`${folder.path}/new`));
    await using fresh = await startServer(`${folder.path}/new`);
    await using tab = await browser.tab(fresh.url);
    await tab.go("");
    assert.deepEqual(await tab.texts(".stats dd, [role=alert]"), ["0", "0 B", "0", "0"]);
    await using writer = await run(Butler.open(`${folder.path}/new`, { run: "plots" }));
    await run(Butler.transaction(writer, async (tx) => {
      for (let at = 100; at < 250; at++) await run(Collections.register(tx, `night${at}`));
    }));
    await run(Butler.registerDatasetType(writer, { name: "plot", dimensions: [], storageClass: "Plot" }));
    const png = await run(Formats.previewPng(unwrap(Formats.image(new Float32Array(6), [2, 3]))));
    const { id } = await run(Butler.put(writer, "plot", {}, png));
    await tab.page.reload();
    await tab.go(`#dataset?id=${id}`);
    assert.equal(await tab.page.locator("img").evaluate((image) => image.naturalWidth), 3);
    await tab.page.locator(".tree a").first().focus();
    await tab.press("End", "Enter");
    assert.deepEqual([(await tab.texts(".tree a")).length, await tab.texts(":focus")], [151, ["night200"]]);
  });

  await t.step("says so when the server is gone", async () => {
    await server.stop();
    await go(`#dataset?id=${refs.raw.id}`);
    assert.deepEqual(await texts("[role=alert] p"), ["Cannot reach the server"]);
  });
});
