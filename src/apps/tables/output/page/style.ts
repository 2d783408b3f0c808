const atBothEdges = (layer: (edge: string, away: string) => string): string =>
  `${layer("left", "right")}, ${layer("right", "left")}`;

// A table that goes on beyond an edge has a shadow there. The covers scroll with it, and hide the shadow at its ends.
const COVERS = atBothEdges((edge) => `linear-gradient(var(--card), var(--card)) ${edge} / 24px 100% no-repeat local`);
const SHADOWS = atBothEdges(
  (edge, away) => `linear-gradient(to ${away}, #8890a099, transparent) ${edge} / 24px 100% no-repeat scroll`,
);

/** For drawings and tables, in a report and in the playground. The page sets the colours that it names. */
export const SHARED_STYLE = `
svg { display: block; width: 100%; }
svg text { fill: var(--ink); stroke: var(--card); stroke-width: 3px; stroke-linejoin: round; paint-order: stroke; font-size: 12px; }
svg .axis { fill: var(--quiet); font-weight: 700; }
svg .label { pointer-events: none; }
.node { fill: var(--ink); }
.ribbon, .shipment { opacity: 0.55; }
.ribbon:hover, .shipment:hover { opacity: 0.95; }
.shipment, .site { fill: none; stroke-linecap: round; stroke-linejoin: round; }
.rule { fill: none; stroke: var(--quiet); }
.quiet { color: var(--quiet); }
.scroll { max-height: 26rem; margin-top: 0.75rem; overflow: auto; background: ${COVERS}, ${SHADOWS}; }
.scroll::-webkit-scrollbar { width: 8px; height: 8px; background: var(--line); }
.scroll::-webkit-scrollbar-thumb { border-radius: 4px; background: var(--quiet); }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.6rem; border-bottom: 1px solid var(--line); text-align: left; }
th { position: sticky; top: 0; background: var(--card); color: var(--quiet); }
.number { text-align: right; }
`;
