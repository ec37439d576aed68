import { escapeXml } from '../../base/markup';
import { pageStyles, themeVariables } from '../canvas/theme';

export interface PageSources {
  readonly script: string;
  readonly styles: string;
  /** What the policy allows `styles` to come from. */
  readonly origin: string;
  readonly nonce: string;
  readonly language: string;
}

/** The webview's empty page. Its policy allows one script, these styles, and nothing from the network. */
export function webviewHtml({ script, styles, origin, nonce, language }: PageSources): string {
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${origin} 'nonce-${nonce}'`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!DOCTYPE html>
<html lang="${escapeXml(language)}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${escapeXml(policy.join('; '))}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style nonce="${nonce}">
body{${themeVariables('light')}}
body.vscode-dark{${themeVariables('dark')}}
body.vscode-high-contrast{${themeVariables('contrast')}}
body.vscode-high-contrast-light{${themeVariables('contrastLight')}}
body[class]{--paper:var(--vscode-editor-background)!important}
${pageStyles()}
</style>
<link rel="stylesheet" href="${escapeXml(styles)}">
</head>
<body><script nonce="${nonce}" src="${escapeXml(script)}"></script></body>
</html>`;
}
