/** Headings, cards, lists and tables. */
export const CONTENT = `
.heading { display: flex; flex-wrap: wrap; align-items: baseline; gap: 6px 12px; margin-bottom: 16px }
h1 { font-size: 22px; line-height: 1.25; letter-spacing: -.01em; overflow-wrap: anywhere }
.count { color: var(--dim) }
.doc { margin: -6px 0 16px; max-width: 80ch; white-space: pre-wrap; overflow-wrap: anywhere }
.note { padding: 9px 16px; color: var(--dim); font-size: 13px }
.failure {
  padding: 12px 16px; border: 1px solid color-mix(in srgb, var(--bad) 35%, transparent); border-radius: 8px;
  background: color-mix(in srgb, var(--bad) 7%, transparent); color: var(--bad); overflow-wrap: anywhere;
}
.failure pre { margin-top: 8px; overflow: auto; color: var(--text) }
.failure button { margin-top: 8px }
.pending > .failure:is(.card *, body > * > *) { margin: 12px 16px }
.pending[aria-busy]::before { content: "Loading…"; color: var(--dim); animation: appear .6s steps(1) }
div.pending[aria-busy] { padding: 12px 16px }
@keyframes appear { from { opacity: 0 } 40% { opacity: 1 } }

.card { min-width: 0; margin-bottom: 16px; overflow: clip; background: var(--card); border: 1px solid var(--line); border-radius: 10px }
.card > header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; min-height: 44px; padding: 6px 16px; border-bottom: 1px solid var(--line) }
.card h2 { margin-right: auto; font-size: 14px }
.columns { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 0 16px; align-items: start }
.columns.uneven { grid-template-columns: minmax(0, 3fr) minmax(0, 2fr) }
.stats { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 0 16px }
.stats .card { padding: 12px 16px }
.stats dt { color: var(--dim); font-size: 13px }
.stats dd { font-size: 26px; font-weight: 700; letter-spacing: -.02em }

.badge { padding: 1px 8px; border-radius: 10px; font-size: 11px; font-weight: 600; color: var(--kind, var(--dim)); background: color-mix(in srgb, currentcolor 11%, transparent) }
:is(td, li) > .badge { margin-left: 8px }
.chips { display: flex; flex-wrap: wrap; gap: 5px }
.chips li { padding: 1px 8px; border-radius: 5px; background: var(--tint); font-size: 13px; overflow-wrap: anywhere }
.heading .chips li { background: var(--card); box-shadow: 0 0 0 1px var(--line) }
.chips .more { background: none; color: var(--dim) }
.chips [aria-current] { color: var(--text); font-weight: 700 }
.shared .chips small a { color: inherit }
.shared > small { flex: none }
.shared { display: flex; align-items: baseline; gap: 10px; padding: 9px 16px; border-bottom: 1px solid var(--line) }
.facts { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 7px 20px; padding: 12px 16px; align-items: baseline }
.facts dt { color: var(--dim); font-size: 13px }
.facts dd, .names, .lineage { overflow-wrap: anywhere }
.names { display: grid; gap: 5px; padding: 12px 16px }
ol.names { padding-left: 44px }
.names ::marker { color: var(--dim) }

.scroll { max-height: max(340px, 100vh - 252px); overflow: auto }
pre.scroll { padding: 12px 16px; white-space: pre-wrap; overflow-wrap: anywhere }
table { width: 100%; border-spacing: 0; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 5px 8px; text-align: left; white-space: nowrap; border-bottom: 1px solid var(--line) }
:is(th, td):first-child { padding-left: 16px }
:is(th, td):last-child { padding-right: 16px }
th { position: sticky; top: 0; z-index: 1; background: var(--card); color: var(--dim); font-size: 12px; padding-block: 7px }
th a { color: inherit }
th small { display: block; font-size: 11px }
th[aria-sort] { color: var(--text) }
th[aria-sort=ascending]::after { content: " ↑" }
th[aria-sort=descending]::after { content: " ↓" }
td a { scroll-margin-top: 40px }
tbody tr:last-child td { border: 0 }
tbody tr:is(:hover, :focus-within) { background: var(--tint) }
.number { text-align: right }
.number + :not(.number) { padding-left: 28px }
td.prose { min-width: 240px; white-space: normal; color: var(--dim) }
td.name { white-space: normal; overflow-wrap: anywhere }
.bar { display: inline-block; width: 56px; height: 6px; margin: 0 0 1px 10px; border-radius: 3px; background: linear-gradient(90deg, var(--accent) var(--share), var(--tint) 0) }
.scroll + .note, * + .headers, details + details { border-top: 1px solid var(--line) }
.card > .note:not(:last-child) { border-bottom: 1px solid var(--line) }

summary { display: flex; align-items: center; gap: 10px; padding: 6px 16px; font-size: 13px; cursor: pointer }
summary:hover { background: var(--tint) }
summary small { margin-left: auto; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
details .facts { gap: 3px 20px; padding: 2px 16px 10px 33px; font-size: 13px }
details .scroll { max-height: none }
details td { font: 12px var(--mono); padding-block: 3px }
.tabs { display: flex; padding: 2px; border-radius: 7px; background: var(--tint) }
.tabs button { padding-block: 1px; color: var(--dim) }
.tabs [aria-pressed=false] { background: none; border-color: transparent }
.tabs [aria-pressed=true] { color: var(--text) }

.lineage { padding: 0 16px 12px }
.lineage h3 { margin: 12px 0 4px }
.lineage .note, .lineage div.pending[aria-busy] { padding: 2px 0 }
.lineage .task { font-weight: 600 }
.lineage ul { margin: 2px 0 6px }
.lineage li > .pending { margin-left: 8px; padding-left: 14px; border-left: 1px solid var(--line) }
.lineage small { display: block; margin: 0 0 4px 18px }

@media (max-width: 1100px) { .columns, .columns.uneven { grid-template-columns: minmax(0, 1fr) } }
`;
