/** The sky plot, the timeline and pictures. */
export const PLOTS = `
.sky .view { color-scheme: dark; position: relative; background: #0b1426 }
.sky canvas { display: block; width: 100%; height: max(340px, 100vh - 247px); cursor: grab; touch-action: none; outline-offset: -2px }
.dataset .sky canvas { height: 260px }
.plots canvas.picked { cursor: pointer }
.sky .view:has(canvas:focus-visible)::after {
  content: ""; position: absolute; inset: calc(50% - 5px); border: 1.5px solid #fff; border-radius: 50%; pointer-events: none;
}
.sky .tools { position: absolute; top: 10px; right: 10px; display: flex; gap: 5px }
.sky figcaption { display: flex; flex-wrap: wrap; gap: 0 14px; padding: 8px 16px; color: var(--dim); font-size: 13px }
.sky figcaption :first-child { margin-right: auto }
.sky + .note { padding-top: 0 }
.band::before { content: ""; display: inline-block; width: 9px; height: 9px; margin-right: 5px; border-radius: 2px; background: var(--colour) }

.timeline { display: grid; grid-template-columns: fit-content(42%) minmax(0, 1fr); padding: 0 16px 12px; font-size: 12px; overflow-x: hidden }
.timeline h3 { grid-column: 1 / -1; margin: 10px 0 4px; font-size: 13px; overflow-wrap: anywhere }
.lane { min-height: 22px; padding-right: 12px; overflow: hidden; color: var(--dim); line-height: 22px; text-overflow: ellipsis; white-space: nowrap }
.axis { position: sticky; top: 0; z-index: 1; height: 32px; background: var(--card); border-bottom: 1px solid var(--line); color: var(--dim); font-size: 11px; line-height: 30px }
.ticks span { position: absolute; height: 100%; translate: -50%; white-space: nowrap; background: linear-gradient(var(--dim) 0 0) bottom / 1px 5px no-repeat }
.track { position: relative; background: linear-gradient(var(--line) 0 0) center / 100% 1px no-repeat }
.range {
  --fill: oklch(.68 .12 var(--hue)); position: absolute; top: 4px; bottom: 4px; min-width: 4px; border-radius: 3px;
  background: linear-gradient(90deg, var(--from, var(--fill)), var(--fill) 24px calc(100% - 24px), var(--to, var(--fill)));
  box-shadow: 0 0 0 1px var(--card); outline-offset: 1px;
}
.range.open-begin { --from: transparent }
.range.open-end { --to: transparent }
.range:hover { filter: brightness(1.12) }
.range[aria-current=false] { opacity: .35 }

.picture { background: #080e1c }
.picture img { display: block; width: 100%; height: 460px; object-fit: contain }
.headers.scroll { max-height: 540px }
`;
