#pragma once

#include <string_view>

namespace ancscope {

// Every colour is a variable, so that the dark scheme is one more list of them. Paper gets the light one.
inline constexpr std::string_view kHtmlStyle = R"css(
:root { color-scheme: light; --page: #fff; --panel: #f1f3f7; --ink: #1c2430; --soft: #525e6e; --rule: #d9dee6; --link: #1a56a8;
  --pass: #17703c; --fail: #a8221b; --incomplete: #955c00; --pass-tint: #e2f2e7; --fail-tint: #fce9e7; --data: #1f66b8; --faint: #8496ae; --splice: #5d2a86; --splice-tint: #e6d9f0;
  --pass-fill: #17703c; --fail-fill: #b3261e; --incomplete-fill: #8a5a00; --plain-fill: #566273; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --page: #14181e; --panel: #212832; --ink: #e4e9f0; --soft: #a9b4c3; --rule: #37414e; --link: #8ebcf7;
    --pass: #74d198; --fail: #ff9a91; --incomplete: #e6ac4a; --pass-tint: #19332a; --fail-tint: #3f2123; --data: #6aaaf2; --faint: #66778d; --splice: #cfa6f0; --splice-tint: #3f2f52; }
}
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { font: 15px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--page); max-width: 920px; margin: 0 auto; padding: 24px; overflow-wrap: anywhere; }
h1 { font-size: 26px; margin: 0; }
h2 { font-size: 19px; margin: 32px 0 8px; padding-top: 16px; border-top: 2px solid var(--rule); }
h3 { font-size: 15px; margin: 22px 0 6px; }
h2, h3 { break-after: avoid; }
p { margin: 5px 0; }
a { color: var(--link); }
:focus-visible { outline: 3px solid var(--link); outline-offset: 2px; }
.skip { position: absolute; top: -60px; padding: 8px 12px; background: var(--page); }
.skip:focus { top: 6px; }
nav { display: flex; flex-wrap: wrap; gap: 4px 20px; margin-top: 10px; }
nav + main #problems h2 { margin-top: 14px; }
code, samp { font: 13px ui-monospace, monospace; }
code { background: var(--panel); padding: 1px 4px; border-radius: 3px; }
header { color: #fff; padding: 14px 20px; border-radius: 6px; margin-bottom: 14px; }
header.pass, .badge.pass { background: var(--pass-fill); }
header.fail, .badge.fail, .badge.error { background: var(--fail-fill); }
header.incomplete, .badge.incomplete, .badge.warning { background: var(--incomplete-fill); }
.badge { color: #fff; background: var(--plain-fill); font-size: 12px; font-weight: 600; padding: 2px 7px; border-radius: 3px; text-transform: uppercase; white-space: nowrap; vertical-align: 1px; }
table { border-collapse: collapse; width: 100%; margin: 8px 0; }
th, td { text-align: left; vertical-align: top; padding: 4px 12px 4px 0; border-bottom: 1px solid var(--rule); overflow-wrap: normal; }
td:last-child { overflow-wrap: anywhere; }
th { color: var(--soft); font-weight: 600; font-size: 13px; white-space: nowrap; }
th[scope=row] { width: 90px; padding-top: 6px; }
table:not(.fields) th[scope=row]::first-letter { text-transform: uppercase; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.soft, figcaption, footer, .viewer small, .strip small { color: var(--soft); font-size: 13px; }
footer { margin-top: 36px; padding-top: 10px; border-top: 2px solid var(--rule); }
figure { margin: 16px 0; }
figcaption b { color: var(--ink); }
figure, .finding, tr, .viewer li { break-inside: avoid; }
details { margin: 8px 0; }
summary { cursor: pointer; font-weight: 600; font-size: 14px; break-after: avoid; }
.wide { overflow-x: auto; }
.rows { max-height: 30em; overflow-y: auto; }

.problem, .finding { border-left: 4px solid var(--soft); padding: 2px 0 2px 14px; margin: 12px 0; }
.problem { margin: 16px 0 26px; }
.problem.error, .finding.error { border-color: var(--fail); }
.problem.warning, .problem.incomplete, .finding.warning { border-color: var(--incomplete); }
.problem h3 { font-size: 17px; margin: 0 0 6px; }
.problem figure { border: 1px solid var(--rule); border-radius: 6px; padding: 10px 14px; margin: 12px 0; }
.problem figcaption { font-size: 14px; }
.finding ul, .problem details > ul, .problem details > ol { margin: 4px 0; padding-left: 28px; }
.headlines { padding-left: 28px; }
.headlines li { margin: 4px 0; }
dl, dd { margin: 0; }
.streams { font-size: 14px; }
.streams [data-head=Format] { white-space: nowrap; }
.answer div { display: grid; grid-template-columns: 84px minmax(0, 1fr); margin: 3px 0; }
.answer dt { color: var(--soft); }
.terms { color: var(--soft); background: var(--panel); font-size: 13px; padding: 6px 10px; margin: 8px 0; border-radius: 4px; }
.terms dt, .terms dd { display: inline; }
.terms dt { font-weight: 600; color: var(--ink); }
.terms dt::after { content: ":"; }

mark { background: var(--fail-tint); color: var(--fail); font-weight: 700; outline: 1px solid var(--fail); }
.wrong { background: var(--fail-tint); }
.wrong strong, strong.wrong { color: var(--fail); }
.bits { display: flex; flex-wrap: wrap; gap: 8px; margin: 10px 0; }
.bits div { display: grid; grid-template-columns: max-content minmax(0, auto); gap: 4px 10px; align-items: baseline; padding: 6px 10px; background: var(--panel); border-radius: 4px; }
.bits span, .lines span { font-size: 13px; color: var(--soft); }
.bits samp { font-size: 15px; letter-spacing: 1px; }
.packet details { margin: 3px 0; }
.packet details:not([open]) summary { font-weight: 400; }
.fields { table-layout: fixed; font-size: 13px; margin: 2px 0 8px; }
.fields th[scope=row], .fields td { padding: 2px 6px; white-space: normal; overflow-wrap: anywhere; font-weight: 400; }
.fields th[scope=row] { width: 38%; }
.fields th.in1 { padding-left: 18px; } .fields th.in2 { padding-left: 30px; } .fields th.in3 { padding-left: 42px; }
.fields .wrong th { color: var(--ink); font-weight: 600; }
.fields strong { display: inline-block; }
.tiles, .lines, .viewer { list-style: none; padding: 0; margin: 10px 0 2px; }
.tiles { display: flex; flex-wrap: wrap; gap: 6px; }
.tiles li { display: grid; align-content: start; text-align: center; padding: 4px 8px; border: 1px solid var(--faint); border-radius: 4px; }
.tiles span, .tiles strong { font-size: 12px; }
.tiles span { color: var(--soft); }
.tiles .wrong { border: 2px solid var(--fail); }
.tiles .lost { border-style: dashed; }
.lines li { margin: 10px 0; }
.lines div { display: grid; grid-template-columns: 64px minmax(0, 1fr); align-items: baseline; padding: 3px 8px; background: var(--panel); }
.lines .fix { background: var(--pass-tint); }

.strip { margin: 14px 0 6px; font-size: 12px; }
.strip div { position: relative; height: 19px; }
.strip span, .strip i, .strip b, .strip u { position: absolute; }
.strip span { text-align: center; white-space: nowrap; font-size: 13px; }
.strip .ground { height: 84px; border-bottom: 1px solid var(--soft); }
.strip i { bottom: 0; height: 100%; }
.strip .allowed { background: var(--pass-tint); }
.strip .barred { background: var(--fail-tint); }
.strip .came { min-width: 4px; margin-left: -1px; background: var(--data); }
.strip .astray { background: var(--fail); }
.strip b { z-index: 1; top: 0; height: 100%; padding: 2px 4px; line-height: 1.2; overflow-wrap: normal; }
.strip .opens { left: 0; text-align: right; border-right: 2px dashed var(--ink); }
.strip .closes { right: 0; border-left: 2px solid var(--ink); }
.strip u { top: 3px; transform: translateX(-50%); text-decoration: none; white-space: nowrap; color: var(--soft); }
.strip p { position: relative; margin: 0; padding: 0 10px; font-size: 13px; font-weight: 600; }
.strip p::before { content: ""; position: absolute; top: 2px; left: -5px; border: 6px solid transparent; border-top: 0; border-bottom: 11px solid var(--ink); }
.strip .leftward { text-align: right; }
.strip .leftward::before { left: auto; right: -7px; }
.strip small { display: block; text-align: center; font-size: 12px; }
.pail { display: flex; flex-wrap: wrap; gap: 6px 12px; margin: 10px 0; font-size: 13px; }
.pail p { display: flex; flex-wrap: wrap; gap: 3px; padding: 5px; border: 2px solid var(--ink); border-top-color: transparent; }
.pail i { min-width: 26px; height: 26px; line-height: 26px; text-align: center; font-style: normal; color: var(--page); background: var(--data); }
.pail .free { background: var(--panel); }
.pail .over { color: var(--fail); font-weight: 600; }
.pail .over p { border-color: transparent; }
.pail .over i { background: var(--fail); }

.viewer li { display: grid; grid-template-columns: 86px minmax(0, 1fr); font-size: 14px; }
.viewer li > span { color: var(--soft); font-variant-numeric: tabular-nums; padding-top: 6px; }
.viewer div { border-left: 3px solid var(--faint); padding: 5px 10px; }
.viewer q { display: inline-block; quotes: none; max-width: 100%; color: #fff; background: #000; font: 14px/1.35 ui-monospace, monospace; padding: 2px 8px; vertical-align: top; }
.viewer small { white-space: nowrap; }
.viewer .outage div { border-left: 3px dashed var(--fail); background: var(--fail-tint); padding: 12px 10px; }
.viewer .outage > span { padding-top: 12px; }
.viewer .trigger div { border-color: var(--splice); background: var(--splice-tint); }
.viewer .cut div { border-left-style: dotted; color: var(--soft); }

svg { width: 100%; height: auto; display: block; }
svg text { font-size: 12px; fill: var(--soft); }
svg .middle { text-anchor: middle; }
svg .end { text-anchor: end; }
svg .strong { fill: var(--ink); paint-order: stroke; stroke: var(--page); stroke-width: 2px; }
svg .grid { stroke: var(--rule); fill: none; }
svg .window { fill: var(--pass); opacity: .1; }
svg .limit { stroke: var(--ink); stroke-dasharray: 5 3; }
svg .values { stroke: var(--data); stroke-width: 2.5; stroke-linecap: round; }
svg .outside { stroke: var(--fail); }
svg .outlier { fill: var(--fail); }
svg .blanking { fill: var(--soft); opacity: .14; }
svg .picture { fill: var(--faint); opacity: .6; }
svg .c0 { fill: var(--data); } svg .c1 { fill: #c97800; } svg .c2 { fill: #009680; }
svg .c3 { fill: #9c62c7; } svg .c4 { fill: #3d98cf; } svg .c5 { fill: #85853a; }
.events td:not(:last-child) { width: 1%; white-space: nowrap; color: var(--soft); font-variant-numeric: tabular-nums; }
.events b, .lane b { display: inline-block; min-width: 18px; padding: 0 3px; border-radius: 9px; background: var(--ink); color: var(--page); font-size: 11px; line-height: 18px; text-align: center; white-space: nowrap; }
.timeline { margin: 10px 0 14px; padding-right: 10px; font-size: 13px; break-inside: avoid; }
.lane { display: grid; grid-template-columns: 170px 1fr; align-items: center; margin: 3px 0; }
.lane.inner span { padding-left: 14px; }
.lane div { position: relative; height: 20px; background: var(--panel); }
.lane i, .lane b, .lane u { position: absolute; }
.lane i { top: 3px; height: 14px; min-width: 3px; background: var(--soft); }
.lane em { padding-left: 6px; color: var(--soft); }
.lane b { top: 1px; transform: translateX(-50%); z-index: 1; }
.lane b:empty { min-width: 0; padding: 0 1px; height: 18px; z-index: 0; }
.lane .stream, .lane .packets { background: var(--faint); }
.lane .text { background: var(--data); }
.lane .error { background: var(--fail); }
.lane .warning { background: var(--incomplete); }
.timeline .gap { background: repeating-linear-gradient(135deg, var(--fail) 0 2px, var(--page) 2px 6px); }
.timeline .wait { top: 9px; height: 0; background: none; border-top: 2px dotted var(--ink); }
.timeline .splice { background: var(--splice-tint); border-left: 3px solid var(--splice); }
.key { display: flex; flex-wrap: wrap; gap: 2px 16px; color: var(--soft); font-size: 12px; }
.key i { display: inline-block; width: 24px; height: 12px; vertical-align: middle; }
.lane.scale { color: var(--soft); font-size: 12px; }
.lane.scale div { background: none; border-top: 1px solid var(--soft); }
.lane u { top: 4px; transform: translateX(-50%); text-decoration: none; white-space: nowrap; }
.lane u::before, .strip u::before { content: ""; position: absolute; left: 50%; top: -4px; height: 4px; border-left: 1px solid var(--soft); }
.day u:first-child { transform: none; } .day u:first-child::before { left: 0; }
.day u:last-child { transform: translateX(-100%); } .day u:last-child::before { left: 100%; }
@media screen and (max-width: 640px) {
  body { padding: 12px; }
  .problem { padding-left: 10px; }
  .problem figure { padding: 8px; }
  .answer div { display: block; margin: 6px 0; }
  .answer dt { font-size: 13px; }
  .fields th[scope=row] { width: 52%; font-size: 12px; }
  .wide svg { min-width: 640px; }
  .lane { grid-template-columns: 1fr; }
  .lane.inner span { padding-left: 0; }
  .lane.scale span { order: 1; text-align: center; }
  .day u:nth-child(even) { display: none; }
  .list tr, .events tr, .streams tr { display: flex; flex-wrap: wrap; border-bottom: 1px solid var(--rule); padding: 4px 0; }
  .list tr:first-child, .streams thead { display: none; }
  .list td, .events td:not(:last-child), .events td, .streams td { width: auto; border: 0; padding: 0 10px 0 0; overflow-wrap: anywhere; }
  .list td.number::before { content: "x "; }
  .list td:last-child, .events td:last-child, .streams [data-head] { width: 100%; }
  .streams [data-head]::before { content: attr(data-head) ": "; color: var(--soft); }
  .streams td[data-head] { white-space: normal; }
}
@page { margin: 14mm; }
@media print { body { font-size: 12px; padding: 0; } a { color: inherit; text-decoration: none; } nav, .skip { display: none; } .rows { max-height: none; overflow: visible; } }
)css";

}  // namespace ancscope
