#pragma once

#include <string_view>

namespace ancscope {

// It follows the style sheet of all reports, and takes its colours from there.
inline constexpr std::string_view kComparisonStyle = R"css(
.pair h3 { font-size: 17px; }
.pair figure { border: 1px solid var(--rule); border-radius: 6px; padding: 10px 14px; }
.pair .answer div, .rest .answer div { grid-template-columns: 180px minmax(0, 1fr); }
.types { font-size: 14px; }
.types td { white-space: nowrap; }
.types .number + :not(.number) { padding-left: 12px; }
.axes .wide { margin-top: 8px; }
.types strong { color: var(--fail); }
.difference .fields th[scope=row], .difference thead td { width: 28%; }
.difference .fields th[scope=col] { padding-left: 6px; }
.difference q { quotes: none; font-weight: 600; }
svg.patterns { position: absolute; width: 0; height: 0; }
.key svg { display: inline-block; width: 26px; vertical-align: middle; }
svg .side { font-size: 13px; font-weight: 600; fill: var(--ink); }
svg .axis { stroke: var(--soft); fill: none; }
svg .recorded { fill: var(--panel); }
pattern rect { fill: var(--page); }
pattern path { stroke-width: 1.5; }
svg .is-outside { fill: var(--faint); }
svg .is-matched { fill: var(--pass); }
svg .is-unproved { fill: url(#unproved); } svg .is-unproved, #unproved path { stroke: var(--soft); }
svg .is-added { fill: url(#added); } svg .is-added, #added path { stroke: var(--data); }
svg .is-altered { fill: url(#altered); } svg .is-altered, #altered path { stroke: var(--incomplete); }
svg .is-missing { fill: url(#missing); } svg .is-missing, #missing path { stroke: var(--fail); }
)css";

}  // namespace ancscope
