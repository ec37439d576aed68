import type { Shape } from './picture';
import { FONTS } from './text';

const LIGHT = {
  paper: '#ffffff',
  ink: '#1c2430',
  dim: '#566170',
  edge: '#5d6978',
  faint: '#d5dae1',
  payload: '#bcd9f7',
  header: '#6ea3dc',
  hole: '#f6f8f4',
  record: '#bfe5c0',
  handle: '#e0d3f3',
  system: '#e2e5ea',
  link: '#1d7535',
  changed: '#b85600',
  focus: '#8a2be2',
  damage: '#c8102e',
  wound: '#fcdcdf',
  blue: '#1765b8',
  teal: '#007a82',
  olive: '#7a6a00',
  pink: '#c2338a',
};

type Palette = typeof LIGHT;

const DARK: Palette = {
  paper: '#1f1f1f',
  ink: '#e8ebef',
  dim: '#aab3bf',
  edge: '#98a3b1',
  faint: '#434951',
  payload: '#21446b',
  header: '#3f74b0',
  hole: '#252925',
  record: '#285a33',
  handle: '#503d75',
  system: '#383d45',
  link: '#6fd388',
  changed: '#ffb14a',
  focus: '#d5a6ff',
  damage: '#ff7b85',
  wound: '#5e1f27',
  blue: '#6cb2ff',
  teal: '#4fd6dc',
  olive: '#dccf5a',
  pink: '#ff8fcf',
};

const PALETTES = {
  light: LIGHT,
  dark: DARK,
  contrast: {
    ...DARK,
    paper: '#000000',
    hole: '#000000',
    ink: '#ffffff',
    dim: '#ffffff',
    edge: '#ffffff',
    faint: '#8c8c8c',
  },
  contrastLight: { ...LIGHT, hole: '#ffffff', ink: '#000000', dim: '#000000', edge: '#000000', faint: '#8c8c8c' },
} satisfies Record<string, Palette>;

export type ThemeName = keyof typeof PALETTES;

/** The colours of labels. */
const TONES = ['ink', 'dim', 'link', 'changed', 'focus', 'damage', 'blue', 'teal', 'olive', 'pink'] as const;
export type Tone = (typeof TONES)[number];

const area = (fill: string, stroke: string) => `fill:${fill};stroke:${stroke}`;
const line = (stroke: string, width = 1, dashes = 'none') =>
  `fill:none;stroke:${stroke};stroke-width:${width};stroke-dasharray:${dashes};stroke-linejoin:round`;

function paints(colours: Palette) {
  const { edge, paper } = colours;
  return {
    paper: area(paper, 'none'),
    card: area(paper, edge),
    payload: area(colours.payload, edge),
    header: area(colours.header, edge),
    padding: area('url(#hatch)', edge),
    hole: area(colours.hole, edge),
    cell: area(colours.hole, colours.faint),
    record: area(colours.record, edge),
    handle: area(colours.handle, edge),
    system: area(colours.system, edge),
    unlisted: area('url(#dots)', edge),
    wound: area(colours.wound, colours.damage),
    stain: area(colours.wound, 'none'),
    broken: area('url(#cross)', colours.damage),
    dense: area(colours.header, 'none'),
    busy: `${area(colours.header, 'none')};opacity:.65`,
    sparse: `${area(colours.header, 'none')};opacity:.35`,
    shade: `${area(colours.system, 'none')};opacity:.6`,
    future: `${area(paper, 'none')};opacity:.6`,
    edge: line(edge),
    border: line(edge, 1.5),
    grid: line(colours.faint),
    guide: line(edge, 1, '2 3'),
    'mark-changed': line(colours.changed, 3),
    'mark-focus': line(colours.focus, 2.5, '6 3'),
    'mark-damage': line(colours.damage, 2.5),
    cursor: line(colours.changed, 1.5),
    spot: 'fill:none;pointer-events:all',
  };
}

export type Paint = keyof ReturnType<typeof paints> | `${'line' | 'dashed' | 'solid' | 'ring'}-${Tone}`;

const SANS = `"Segoe UI","Helvetica Neue","Noto Sans","Noto Sans CJK SC","PingFang SC","Microsoft YaHei",Arial,sans-serif`;
const MONO = `Consolas,Menlo,"DejaVu Sans Mono","Liberation Mono",monospace`;

function rules(colours: Palette): string {
  const fonts = Object.entries(FONTS).map(([name, { size, widen }]) => {
    const family = name === 'code' || name === 'large' ? MONO : SANS;
    return [name, `font-family:${family};font-size:${size}px;font-weight:${widen > 1 ? 600 : 400}`];
  });
  const tones = TONES.flatMap((tone) => [
    [tone, `fill:${colours[tone]}`],
    [`solid-${tone}`, area(colours[tone], 'none')],
    [`ring-${tone}`, `${area(colours.paper, colours[tone])};stroke-width:1.5`],
    [`line-${tone}`, line(colours[tone], 1.6)],
    [`dashed-${tone}`, line(colours[tone], 1.6, '5 3')],
  ]);
  return [...fonts, ...tones, ...Object.entries(paints(colours))].map((rule) => `.${rule.join('{')}}`).join('\n');
}

/** For a file of its own: plain light colours, because word processors do not support CSS variables. */
export function fileStyles(): string {
  return rules(LIGHT);
}

/** For a page, which chooses the colours with `themeVariables`. */
export function pageStyles(): string {
  return rules(Object.fromEntries(Object.keys(LIGHT).map((name) => [name, `var(--${name})`])) as Palette);
}

export function themeVariables(theme: ThemeName): string {
  return Object.entries(PALETTES[theme])
    .map(([name, colour]) => `--${name}:${colour}`)
    .join(';');
}

function pattern(id: string, ground: Paint, outline: string, paint: Paint): Shape {
  return {
    tag: 'pattern',
    attributes: { id, width: 6, height: 6, patternUnits: 'userSpaceOnUse' },
    children: [
      { tag: 'rect', attributes: { class: ground, x: -1, y: -1, width: 8, height: 8 } },
      { tag: 'path', attributes: { class: paint, d: outline } },
    ],
  };
}

/** The textures that tell padding, unlisted bytes and damage apart without colour. A page needs them once. */
export const PATTERNS: Shape = {
  tag: 'defs',
  attributes: {},
  children: [
    pattern('hatch', 'payload', 'M-1 1L1-1M0 6L6 0M5 7L7 5', 'edge'),
    pattern('dots', 'paper', 'M2 2h1v1h-1z', 'solid-dim'),
    pattern('cross', 'wound', 'M0 0L6 6M0 6L6 0', 'line-damage'),
  ],
};
