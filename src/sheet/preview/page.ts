import { escapeXml } from '../../support/xml.js';
import type { Rotation } from '../compose.js';
import type { Sheet } from '../sheet.js';
import { type PreviewData, runPreview } from './player.js';

const STYLE = `
body { margin: 0; height: 100vh; display: grid; grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr) auto; font: 14px system-ui, sans-serif; color: #e6e8ee; background: #1b1f2a; color-scheme: dark; }
header, footer { grid-column: 1 / -1; display: flex; flex-wrap: wrap; gap: 8px 16px; align-items: center; padding: 10px 16px; }
h1 { margin: 0; font-size: 16px; }
aside { width: 360px; padding: 0 16px; overflow: auto; overflow-wrap: anywhere; }
#view { display: flex; overflow: auto; }
#stage { margin: auto; }
#scrubber { flex: 1; }
#play { width: 5em; }
#position { min-width: 13em; font-variant-numeric: tabular-nums; }
#problem { color: #ff8a80; }
.checks { background: repeating-conic-gradient(#c9ccd4 0 25%, #eceef2 0 50%) 0 0 / 20px 20px; }
.white { background: #fff; } .black { background: #000; } .grey { background: #777; } .green { background: #4a8f4f; }
@media (max-width: 760px) { aside { display: none; } }`;

function options(names: string[]): string {
  return names.map((name) => `<option>${name}</option>`).join('');
}

/** An HTML file that plays the sheets beside it. It fetches nothing but their images, so it works from file://. */
export function previewPage(title: string, sheets: Sheet[], rotation: Rotation | undefined): string {
  const data: PreviewData = { sheets, rotation };
  const toggle = (id: string, label: string, checked = ''): string =>
    `<label><input type="checkbox" id="show-${id}"${checked}> ${label}</label>`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
<title>${escapeXml(title)}</title>
<style>${STYLE}</style>
<header>
<h1>${escapeXml(title)}</h1>
<label>Clip <select id="clip"></select></label>
<label>Zoom <select id="zoom">${options(['fit', '0.5', '1', '2', '4', '8'])}</select></label>
<label>Background <select id="background">${options(['checks', 'white', 'black', 'grey', 'green'])}</select></label>
${toggle('pivot', 'Pivot', ' checked')}
${toggle('sockets', 'Sockets', ' checked')}
${toggle('boxes', 'Hit boxes')}
${toggle('rects', 'Frame rectangles')}
</header>
<main id="view"><canvas id="stage"></canvas></main>
<aside><canvas id="page"></canvas><p id="page-name"></p><p id="facts"></p><p id="events"></p><p id="problem" role="alert"></p></aside>
<footer><button id="play"></button><input id="scrubber" type="range" min="0" aria-label="Frame"><span id="position"></span></footer>
<script>(${runPreview})(${JSON.stringify(data).replaceAll('<', '\\u003c')});</script>
</html>
`;
}
