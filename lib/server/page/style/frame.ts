/** Colours, controls, and what stays in place from view to view. */
export const FRAME = `
:root {
  color-scheme: light dark;
  --page: light-dark(#f4f6f8, #0d1219); --card: light-dark(#fff, #151c26); --tint: light-dark(#eef2f5, #1e2734);
  --line: light-dark(#dfe4ea, #283241); --text: light-dark(#17212e, #e2e8f0); --dim: light-dark(#5a6778, #94a3b8);
  --accent: light-dark(#0b7268, #4fd8c6); --bad: light-dark(#b42318, #fda29b);
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "Liberation Mono", monospace;
  font: 14px/1.45 -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif;
}
[data-kind=run] { --kind: light-dark(#0b7268, #4fd8c6) }
[data-kind=chained] { --kind: light-dark(#4f46e5, #a5b4fc) }
[data-kind=tagged] { --kind: light-dark(#be185d, #f9a8d4) }
[data-kind=calibration] { --kind: light-dark(#a14e08, #fcd34d) }
* { box-sizing: border-box; scrollbar-width: thin }
body { margin: 0; background: var(--page); color: var(--text) }
h1, h2, h3, p, pre, dl, dd, ul, ol, figure { margin: 0 }
ul { padding: 0; list-style: none }
a { color: var(--accent); text-decoration: none }
a[href]:hover { text-decoration: underline }
small { color: var(--dim); font-size: 12px; font-weight: 400 }
pre, .code { font: 12.5px/1.55 var(--mono) }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -1px }

input, button, .button {
  font: inherit; color: var(--text); background: var(--card); border: 1px solid var(--line); border-radius: 6px;
}
input:not([type=checkbox]) { width: 100%; height: 34px; padding: 0 10px; text-overflow: ellipsis }
input[aria-invalid] { border-color: var(--bad); outline-color: var(--bad) }
input[type=checkbox] { margin: 0; accent-color: var(--accent) }
button, .button { padding: 3px 10px; font-size: 13px; white-space: nowrap; cursor: pointer }
button:hover, a.button[href]:hover { border-color: var(--accent); text-decoration: none }
.button:not([href]) { opacity: .45; cursor: default }
.primary { background: var(--accent); border-color: var(--accent); color: var(--card); font-weight: 600; outline-offset: 2px }
label { display: grid; gap: 3px; color: var(--dim); font-size: 12px; font-weight: 600 }
label input { font-size: 14px; font-weight: 400 }

.frame { display: grid; grid-template-columns: 264px minmax(0, 1fr); min-height: 100vh }
.skip { position: fixed; z-index: 9; top: -50px; left: 8px }
.skip:focus { top: 8px }
nav {
  color-scheme: dark; position: sticky; top: 0; height: 100vh; display: flex; flex-direction: column;
  background: #101a2b; color: var(--text);
}
::placeholder { color: var(--dim); opacity: .85 }
nav input { background: #ffffff0d; border-color: #ffffff1f; flex: none }
a.brand {
  position: relative; display: grid; flex: none; align-content: center; height: 77px; padding: 0 16px 0 54px;
  color: inherit; font-size: 16px; font-weight: 700; line-height: 1.2; border-bottom: 1px solid #ffffff14;
}
.brand::before {
  content: ""; position: absolute; left: 16px; top: 25px; width: 14px; height: 14px;
  border: 6px solid var(--accent); border-radius: 50%;
}
nav bdi { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.collections { display: flex; flex-direction: column; gap: 8px; min-height: 0; padding: 16px 12px 8px }
.collections h2, .lineage h3 { color: var(--dim); font-size: 11px; letter-spacing: .06em; text-transform: uppercase }
.tree { overflow: auto }
.tree [role=group] { margin-left: 9px; padding-left: 3px; border-left: 1px solid #ffffff1a }
.tree a { display: flex; align-items: center; gap: 6px; padding: 3px 6px 3px 0; border-radius: 5px; color: inherit; cursor: pointer }
.tree a:hover, .tree a[href]:hover { background: #ffffff0f; text-decoration: none }
.tree a[aria-selected=true] { background: #4fd8c626 }
.tree a.more { padding-left: 24px; color: var(--accent) }
.tree small { margin-left: auto }
.twisty { display: inline-grid; flex: none; place-content: center; width: 18px; height: 20px; padding: 0; border: 0; background: none }
[aria-expanded] > .twisty::before, .twisty[aria-expanded]::before, summary::before {
  content: ""; flex: none; width: 5px; height: 5px; border: solid var(--dim); border-width: 1.5px 1.5px 0 0; rotate: 45deg;
}
[aria-expanded=true] > .twisty::before, .twisty[aria-expanded=true]::before, [open] > summary::before { rotate: 135deg }
.mark { flex: none; width: 9px; height: 9px; background: var(--kind); border-radius: 50% }
.mark[data-kind=folder] { background: var(--dim); clip-path: polygon(0 5%, 45% 5%, 55% 25%, 100% 25%, 100% 95%, 0 95%); border-radius: 0; scale: 1.25 }
.mark[data-kind=chained] { background: none; border: 2px solid var(--kind) }
.mark[data-kind=tagged] { border-radius: 1px; rotate: 45deg; scale: .9 }
.mark[data-kind=calibration] { border-radius: 2px }

.search { display: flex; flex-wrap: wrap; align-items: end; gap: 8px 12px; padding: 10px 24px 12px; background: var(--card); border-bottom: 1px solid var(--line) }
.search label { flex: 1 1 150px }
.search .where { flex: 5 1 260px }
.search .check { display: flex; flex: none; align-items: center; gap: 6px; height: 34px; font-size: 13px; font-weight: 400 }
.search button, .gate button { height: 34px; padding: 0 18px }
.stage { padding: 20px 24px 8px; outline: 0 }
.card.gate { display: grid; gap: 14px; max-width: 430px; margin: 18vh auto 0; padding: 28px }
.gate .heading, .gate .note { margin: 0; padding: 0 }

@media (max-width: 760px) {
  .frame { grid-template: auto 1fr / minmax(0, 1fr) }
  nav { position: static; height: auto; max-height: 280px }
  .search, .stage { padding-inline: 12px }
}
`;
