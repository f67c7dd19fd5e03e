export const styles: string = `
* { box-sizing: border-box; }
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2329; background: #f3f5f7; max-width: 76rem; margin: 0 auto; padding: 1.25rem 1rem 3rem; }
h1 { font-size: 1.6rem; line-height: 1.2; margin: 0; } h2 { font-size: 1.1rem; margin: 0; }
p { margin: .35rem 0; } a { color: #005a8e; }
header p, .about, #notes, footer, small { color: #55606b; } .about, #notes, footer { font-size: 13px; }
#ignored:not(:empty) { background: #fff3d6; color: #1d2329; padding: .4rem .7rem; border-radius: 6px; overflow-wrap: anywhere; }
:focus-visible { outline: 2px solid #0072b2; outline-offset: 2px; }

.pair { display: grid; grid-template-columns: 19rem minmax(0, 1fr); gap: 1rem; margin: 1rem 0; align-items: start; }
.card { background: white; border: 1px solid #dde2e7; border-radius: 10px; padding: 1rem; min-width: 0; }
.controls { display: grid; gap: .7rem; grid-template-columns: minmax(0, 1fr); }
#race-controls { grid-row: span 2; position: sticky; top: 1rem; } #sizes { grid-column: 2; }
.top { display: flex; flex-wrap: wrap; gap: .4rem .8rem; align-items: center; } .top h2 { flex: 1; white-space: nowrap; }
.top label { display: flex; gap: .4rem; align-items: center; font-weight: 400; font-size: 13px; } .top select { width: auto; }

label { font-weight: 600; font-size: 14px; display: block; }
select, button, input[type=number] { font: inherit; font-weight: 400; color: inherit; background: white; border: 1px solid #aab3bc; border-radius: 6px; padding: .3rem .45rem; min-height: 2rem; }
select { width: 100%; } button { cursor: pointer; padding-inline: .8rem; } button:hover { background: #eaf3f9; }
input[aria-invalid] { border-color: #b3261e; background: #fdeceb; outline-color: #b3261e; }
.slider { display: grid; grid-template-columns: minmax(0, 1fr) 5.2rem; gap: 0 .6rem; align-items: center; }
.slider input[type=range] { grid-area: 2 / 1 / 3 / 3; }
input[type=range] { width: 100%; margin: 0; height: 1.6rem; accent-color: #0072b2; }
.two { display: grid; grid-template-columns: 1fr 1fr; gap: .6rem; } .two input { width: 100%; }

.chart { height: 21rem; margin-top: .5rem; } #growth { height: 17rem; } .chart svg { display: block; }
.stale .chart, .stale table { opacity: .35; transition: opacity .1s .15s; }
#race[aria-busy=true] h2::after, #sizes[aria-busy=true] h2::after { content: " solving…"; font-weight: 400; font-size: 13px; color: #55606b; animation: late .3s step-end; }
@keyframes late { from { opacity: 0; } }
svg text { font-size: 12px; fill: #39434d; }
.grid { stroke: #e9edf0; } .frame { fill: none; stroke: #7d8893; } .level { stroke: #55606b; stroke-dasharray: 1 3; }

/* A shadow at the right edge shows while there is more to scroll to. */
.scroll { overflow-x: auto; margin-top: .5rem; background: linear-gradient(white, white) right / 1.5rem 100% no-repeat local, linear-gradient(to left, #0004, #0000) right / .9rem 100% no-repeat scroll; }
table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .5rem; text-align: right; white-space: nowrap; } tr { border-bottom: 1px solid #e3e7eb; }
thead th { font-size: 13px; color: #55606b; } th:first-child { text-align: left; padding-left: 0; }
tbody th { display: flex; gap: .5rem; align-items: center; font-weight: 400; white-space: normal; line-height: 1.25; min-width: 10.5rem; }
tbody th small { display: block; } .swatch { flex: none; }
#counts td:nth-child(2) { font-size: 17px; font-weight: 600; }
.published { font-style: italic; } #counts .published td { font-weight: 400; }
.pending { color: #69747f; } .failed { color: #b3261e; } .current { background: #eaf3f9; }
summary { cursor: pointer; font-size: 13px; color: #55606b; margin-top: .5rem; }
pre { background: #f3f5f7; padding: .7rem; border-radius: 6px; overflow-x: auto; font-size: 12.5px; margin-bottom: 0; }

.plane { display: grid; grid-template-columns: minmax(0, 30rem) minmax(15rem, 1fr); gap: 1.2rem; margin-top: .6rem; align-items: start; }
#plane-picture { display: block; width: 100%; background: #e9ecef; border-radius: 6px; cursor: crosshair; user-select: none; }
#plane-picture text { font-size: 13px; } .set { fill: #fbfdff; } .inset { fill: white; stroke: #7d8893; } .row { stroke: #009e73; stroke-width: 2; }
.field, .move, .ahead, .behind { fill: none; stroke-linecap: round; stroke-linejoin: round; }
.field { stroke: #b4bdc6; } .move { stroke-width: 2.5; } .behind { stroke-width: 1.5; } .ahead { stroke-width: 1.5; opacity: .25; }
#handle { cursor: grab; touch-action: none; } #handle .ring { fill: #0072b222; stroke: #0072b2; stroke-width: 1.5; }
.buttons { display: flex; gap: .5rem; margin-bottom: .5rem; } .buttons button { flex: 1; }
#account { list-style: none; padding: 0; margin: .5rem 0; min-height: 14rem; font-size: 14px; font-variant-numeric: tabular-nums; }
#account li { border-left: 4px solid #7d8893; padding: .1rem .7rem; margin-bottom: .6rem; } #account li > * { display: block; }
#account .predictor { border-color: #d55e00; } #account .corrector { border-color: #0072b2; } .waiting, #account span { color: #55606b; }

@media (max-width: 66rem) { .plane { grid-template-columns: minmax(0, 30rem); } }
@media (max-width: 48rem) {
  body { padding-inline: .5rem; } .card { padding: .7rem; }
  .pair { display: flex; flex-direction: column; align-items: stretch; gap: .6rem; }
  #race-controls { position: static; } .controls { gap: .35rem .6rem; grid-template-columns: 1fr 2fr; } .controls > * { grid-column: span 2; min-width: 0; }
  .controls > .half { grid-column: span 1; }
  .slider { grid-template-columns: 6.6rem minmax(0, 1fr) 4.6rem; } .slider input[type=range] { grid-area: 1 / 2; height: 2.2rem; }
  select, button, input[type=number] { min-height: 2.4rem; font-size: 16px; }
  .top { gap: .3rem; } .top label { font-size: 0; gap: 0; } .top select { padding-inline: .1rem; } #race[aria-busy=true] h2::after { content: " …"; }
  .chart, #growth { height: 16rem; } th, td { padding-inline: .3rem; } #account { min-height: 0; }
}`;
