import type { TopLevelSpec } from 'vega-lite';
import type { Chart, ChartPoint } from './chart.js';

const shapes = [
  'circle',
  'square',
  'triangle-up',
  'diamond',
  'triangle-down',
  'cross',
  'triangle-left',
  'triangle-right',
];

/** Whole decades that hold every value. */
function decades(points: readonly ChartPoint[]): number[] {
  const exponents = points.map(({ y }) => Math.log10(y));
  const lowest = Math.floor(exponents.reduce((a, b) => Math.min(a, b), exponents[0] ?? -1));
  const highest = Math.ceil(exponents.reduce((a, b) => Math.max(a, b), lowest + 1));
  return Array.from({ length: highest - lowest + 1 }, (_, i) => Number(`1e${lowest + i}`));
}

function panel({ title, subtitle, xLabel, yLabel, logarithmic, series }: Chart): object {
  // A logarithmic axis has no place for a point without errors.
  const points = series.flatMap(({ label, dashed = false, points }) =>
    points.filter(({ y }) => !logarithmic || y > 0).map((point) => ({ ...point, label, dashed })),
  );
  const ticks = logarithmic ? decades(points) : undefined;
  const yScale = ticks ? { type: 'log', domain: [ticks[0], ticks.at(-1)], clamp: true } : { zero: false };
  const y = {
    field: 'y',
    type: 'quantitative',
    title: yLabel,
    scale: yScale,
    axis: ticks ? { values: ticks, format: '.0e' } : {},
  };
  const xAxis = points.every(({ x }) => Number.isInteger(x)) ? { tickMinStep: 1, format: 'd' } : {};
  const legend = { title: null, labelLimit: 400, orient: 'bottom', columns: 2, symbolOpacity: 1, symbolLimit: 0 };
  const domain = series.map(({ label }) => label);
  const byLabel = { field: 'label', type: 'nominal', legend };
  const bars = points.flatMap(({ low, high, ...point }) =>
    low === undefined ? [] : [{ ...point, y: Math.max(low, ticks?.[0] ?? low), high }],
  );
  return {
    title: { text: title, subtitle, anchor: 'start', subtitleColor: '#555', subtitleFontSize: 10 },
    width: subtitle ? 520 : 400,
    height: 300,
    data: { values: points },
    encoding: {
      x: {
        field: 'x',
        type: 'quantitative',
        title: xLabel,
        scale: { zero: false, nice: false, padding: 8 },
        axis: xAxis,
      },
      y,
      color: { ...byLabel, scale: { domain, scheme: domain.length > 10 ? 'tableau20' : 'tableau10' } },
    },
    layer: [
      {
        mark: { type: 'line', strokeWidth: 1.5 },
        encoding: {
          strokeDash: {
            field: 'dashed',
            scale: {
              domain: [false, true],
              range: [
                [1, 0],
                [5, 3],
              ],
            },
            legend: null,
          },
        },
      },
      { data: { values: bars }, mark: { type: 'rule', clip: true }, encoding: { y2: { field: 'high' } } },
      {
        mark: { type: 'point', filled: true, size: 36, opacity: 1 },
        encoding: { shape: { ...byLabel, scale: { domain, range: shapes } } },
      },
    ],
  };
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ');
}

/**
 * Draws the panels, two to a row, with a bar for each confidence interval. Loads vega on its first use.
 * @param description goes in the file's `<desc>`: the command that made it
 */
export async function renderSvg(charts: readonly Chart[], description: string): Promise<string> {
  const [{ View, parse }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const spec = {
    background: 'white',
    padding: 16,
    columns: 2,
    spacing: 36,
    align: 'each',
    concat: charts.map(panel),
    resolve: {
      scale: { color: 'independent', shape: 'independent' },
      legend: { color: 'independent', shape: 'independent' },
    },
    config: { aria: false, axis: { gridColor: '#e8e8e8', titleFontWeight: 'normal' } },
  };
  const view = new View(parse(compile(spec as TopLevelSpec).spec), { renderer: 'none' });
  const svg = await view.toSVG();
  view.finalize();
  const heading = `<title>${escaped(charts.map(({ title }) => title).join('; '))}</title><desc>${escaped(description)}</desc>`;
  return `${svg.replace(/^<svg[^>]*>/, (opening) => opening + heading)}\n`;
}
