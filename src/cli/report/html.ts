import { createHash } from 'node:crypto';
import { escapeXml } from '../../base/markup';
import { t } from '../../base/messages';
import { inlineSvg, markup } from '../../picture/canvas/svg';
import { pageStyles, PATTERNS, themeVariables } from '../../picture/canvas/theme';
import type { Part } from './document';

const LAYOUT = `
body{max-width:760px;margin:32px auto;padding:0 16px;background:var(--paper);color:var(--ink);
  font:15px/1.55 "Segoe UI","Helvetica Neue","Noto Sans","Noto Sans CJK SC","PingFang SC","Microsoft YaHei",Arial,sans-serif;
  overflow-wrap:break-word;print-color-adjust:exact}
h1{font-size:26px;line-height:1.25}
h2{margin-top:36px;border-bottom:2px solid var(--faint);font-size:20px}
h3{margin:28px 0 6px;padding-top:12px;border-top:1px solid var(--faint);font-size:15px}
h2+h3{margin-top:0;border:0}
h2,h3{break-after:avoid}
p,ul,pre{margin:6px 0}
code,pre{font:13px/1.45 Consolas,Menlo,"DejaVu Sans Mono",monospace}
h3 code{margin-left:8px;font-weight:600}
pre{padding:8px 10px;border:1px solid var(--faint);border-radius:4px;background:var(--hole);white-space:pre-wrap}
.note,.error{padding-left:10px;border-left:3px solid var(--dim)}
.error{border-left:5px double var(--damage);color:var(--damage)}
table{margin:10px 0;border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}
th,td{padding:3px 8px;border-bottom:1px solid var(--faint);text-align:right}
th:first-child,td:first-child{text-align:left}
td:first-child{overflow-wrap:anywhere}
figure{margin:8px -10px;break-inside:avoid}
figure svg{display:block;max-width:100%;height:auto}
.patterns{position:absolute;width:0;height:0}
`;

/** One file that needs nothing else: no script, no font, no link. */
export function htmlReport(title: string, parts: readonly Part[]): string {
  // Each translation gives its own language's tag.
  const language = t('en');
  const styles = `:root{${themeVariables('light')}}
@media screen and (prefers-color-scheme:dark){:root{${themeVariables('dark')}}}${LAYOUT}${pageStyles()}`;
  const hash = createHash('sha256').update(styles).digest('base64');
  return `<!DOCTYPE html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${hash}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
${tag('title', title)}
<style>${styles}</style>
</head>
<body>
${markup({ tag: 'svg', attributes: { class: 'patterns', 'aria-hidden': 'true' }, children: [PATTERNS] })}
${parts.map(partHtml).join('\n')}
</body>
</html>
`;
}

function partHtml(part: Part): string {
  switch (part.kind) {
    case 'heading':
      return `<h${part.level}>${withCode(part)}</h${part.level}>`;
    case 'text':
      return `<p>${withCode(part)}</p>`;
    case 'note':
    case 'error':
      return `<p class="${part.kind}">${escapeXml(part.text)}</p>`;
    case 'list':
      return `<ul>${part.lines.map((line) => tag('li', line)).join('')}</ul>`;
    case 'code':
      return tag('pre', part.lines.join('\n'));
    case 'table': {
      const rows = part.rows.map((row, at) => row.map((cell) => tag(at === 0 ? 'th' : 'td', String(cell))).join(''));
      return `<table>${rows.map((row) => `<tr>${row}</tr>`).join('')}</table>`;
    }
    case 'picture':
      return `<figure>${inlineSvg(part.picture)}</figure>`;
  }
}

function withCode({ text, code }: { text: string; code?: string }): string {
  return code ? `${escapeXml(text)} ${tag('code', code)}` : escapeXml(text);
}

function tag(name: string, text: string): string {
  return `<${name}>${escapeXml(text)}</${name}>`;
}
