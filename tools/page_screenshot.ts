/** Photographs the page on a made-up survey, for the README. It needs `chromium` on the PATH. */
import { startBrowser } from "../tests/page/browser.ts";
import { makeSurvey } from "../tests/page/survey.ts";
import { startServer } from "../tests/server/support.ts";
import { temporaryFolder } from "../tests/support/folders.ts";
import { PROJECT_ROOT } from "./project.ts";

await using folder = await temporaryFolder();
await makeSurvey(`${folder.path}/demo-survey`);
await using server = await startServer(`${folder.path}/demo-survey`);
await using browser = await startBrowser();
await using tab = await browser.tab(server.url, { viewport: { width: 1360, height: 760 } });
await tab.go("#search?type=calexp&collections=release/DR1&where=band IN ('g', 'r', 'i') AND visit > 100&first=1");
for (const name of ["DemoCam/", "DemoCam/flats/", "release/DR1"]) await tab.click(`.tree [title='${name}'] .twisty`);
await tab.click("h1");
await tab.page.screenshot({ path: `${PROJECT_ROOT}docs/images/page.png` });
