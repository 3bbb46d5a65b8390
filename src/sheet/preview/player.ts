import type { Rotation } from '../compose.js';
import type { Sheet, SheetClip, SheetFrame } from '../sheet.js';

export interface PreviewData {
  sheets: Sheet[];
  rotation?: Rotation;
}

/** Runs in the browser. Its source is copied into the page, so it may use nothing from outside itself. */
export function runPreview({ sheets, rotation }: PreviewData): void {
  const element = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
  const input = element<HTMLInputElement>;
  const [clipList, zoom, background] = ['clip', 'zoom', 'background'].map(element<HTMLSelectElement>);
  const [stage, pageView] = ['stage', 'page'].map(element<HTMLCanvasElement>);
  const scrubber = input('scrubber');
  const COLORS = { pivot: '#ff4081', socket: '#00c853', box: '#ff9100', rect: '#2196f3' };
  const MARGIN = 16;

  const choices = sheets.flatMap((sheet) => sheet.clips.map((clip) => ({ sheet, clip })));
  const images = new Map<string, HTMLImageElement>();
  let isPlaying = true;
  let startedAt = performance.now();

  const imageOf = (file: string): HTMLImageElement => {
    let image = images.get(file);
    if (!image) {
      image = Object.assign(new Image(), { src: encodeURIComponent(file), onload: draw });
      image.onerror = () => element('problem').replaceChildren(`${file} is missing: keep this page beside the sheet.`);
      images.set(file, image);
    }
    return image;
  };

  /** Sizes a canvas to show `area`. */
  const prepare = (canvas: HTMLCanvasElement, area: SheetFrame['rect'], scale: number): CanvasRenderingContext2D => {
    canvas.width = Math.ceil(area.width * scale);
    canvas.height = Math.ceil(area.height * scale);
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    context.setTransform(scale, 0, 0, scale, -area.x * scale, -area.y * scale);
    context.imageSmoothingEnabled = scale < 1;
    context.lineWidth = 1 / scale;
    context.font = `${12 / scale}px system-ui, sans-serif`;
    return context;
  };

  const drawSprite = (
    context: CanvasRenderingContext2D,
    image: HTMLImageElement,
    { rect, offset, rotated }: SheetFrame,
  ): void => {
    const [width, height] = rotated ? [rect.height, rect.width] : [rect.width, rect.height];
    context.save();
    context.translate(offset.x, offset.y);
    if (rotated && rotation === 'clockwise') context.transform(0, -1, 1, 0, 0, rect.height);
    else if (rotated) context.transform(0, 1, -1, 0, rect.width, 0);
    if (image.naturalWidth > 0) context.drawImage(image, rect.x, rect.y, width, height, 0, 0, width, height);
    context.restore();
  };

  const drawOverlays = (context: CanvasRenderingContext2D, { cell, pivot }: Sheet, frame: SheetFrame): void => {
    const unit = context.lineWidth;
    const stroke = (color: string, points: number[]): void => {
      context.strokeStyle = context.fillStyle = color;
      context.beginPath();
      for (let at = 0; at < points.length; at += 2) context.lineTo(points[at], points[at + 1]);
      context.closePath();
      context.stroke();
    };
    if (input('show-rects').checked) {
      stroke('#8888', [0, 0, cell.width, 0, cell.width, cell.height, 0, cell.height]);
      context.strokeStyle = COLORS.rect;
      context.strokeRect(frame.offset.x, frame.offset.y, frame.rect.width, frame.rect.height);
    }
    context.translate(pivot.x, pivot.y);
    context.lineWidth = 2 * unit;
    if (input('show-pivot').checked)
      stroke(
        COLORS.pivot,
        [-10, 0, 10, 0, 0, 0, 0, -10, 0, 10, 0, 0].map((length) => length * unit),
      );
    for (const { shape, points } of input('show-boxes').checked ? frame.boxes : []) {
      const [x, y, rightX, rightY, , , downX, downY] = points;
      const around = Array.from({ length: 32 }, (_, step) => [
        (1 + Math.cos(step * 0.196)) / 2,
        (1 + Math.sin(step * 0.196)) / 2,
      ]);
      const ellipse = around.flatMap(([u, v]) => [
        x + u * (rightX - x) + v * (downX - x),
        y + u * (rightY - y) + v * (downY - y),
      ]);
      stroke(COLORS.box, shape === 'ellipse' ? ellipse : points);
    }
    for (const [name, { x, y, angle }] of input('show-sockets').checked ? frame.sockets : []) {
      const radians = (angle * Math.PI) / 180;
      stroke(COLORS.socket, [x, y, x + 24 * unit * Math.cos(radians), y + 24 * unit * Math.sin(radians)]);
      context.fillRect(x - 3 * unit, y - 3 * unit, 6 * unit, 6 * unit);
      context.strokeStyle = '#000';
      context.strokeText(name, x + 6 * unit, y - 6 * unit);
      context.fillStyle = '#fff';
      context.fillText(name, x + 6 * unit, y - 6 * unit);
    }
  };

  const drawPage = (sheet: Sheet, clip: SheetClip, current: SheetFrame): void => {
    const { image, width, height } = sheet.pages[current.page];
    const context = prepare(pageView, { x: 0, y: 0, width, height }, Math.min(1, 360 / Math.max(width, height)));
    if (imageOf(image).naturalWidth > 0) context.drawImage(imageOf(image), 0, 0);
    for (const frame of [...(input('show-rects').checked ? clip.frames : []), current].filter(
      ({ page }) => page === current.page,
    )) {
      const { rect, rotated } = frame;
      context.strokeStyle = frame === current ? COLORS.pivot : COLORS.rect;
      context.strokeRect(rect.x, rect.y, rotated ? rect.height : rect.width, rotated ? rect.width : rect.height);
    }
    element('page-name').textContent = `${image}, ${width}×${height}`;
  };

  function draw(): void {
    const { sheet, clip } = choices[clipList.selectedIndex];
    const { cell, pivot } = sheet;
    const index = scrubber.valueAsNumber;
    const frame = clip.frames[index];
    const [x, y] = [Math.min(0, pivot.x) - MARGIN, Math.min(0, pivot.y) - MARGIN];
    const area = {
      x,
      y,
      width: Math.max(cell.width, pivot.x) + MARGIN - x,
      height: Math.max(cell.height, pivot.y) + MARGIN - y,
    };
    const room = element('view');
    const fitting = Math.min((room.clientWidth - 2) / area.width, (room.clientHeight - 2) / area.height);
    const context = prepare(stage, area, Number(zoom.value) || (fitting >= 1 ? Math.floor(fitting) : fitting));
    drawSprite(context, imageOf(sheet.pages[frame.page].image), frame);
    drawOverlays(context, sheet, frame);
    drawPage(sheet, clip, frame);
    room.className = pageView.className = background.value;
    element('position').textContent = `frame ${index + 1} of ${clip.frames.length}, ${(index / clip.fps).toFixed(2)} s`;
    element('events').textContent = clip.events
      .filter((event) => event.frame === index)
      .map(({ name }) => `⚑ ${name}`)
      .join(' ');
  }

  const setPlaying = (playing: boolean): void => {
    isPlaying = playing;
    startedAt = performance.now() - (1000 * scrubber.valueAsNumber) / choices[clipList.selectedIndex].clip.fps;
    element('play').textContent = playing ? 'Pause' : 'Play';
  };

  const chooseClip = (): void => {
    const { sheet, clip } = choices[clipList.selectedIndex];
    for (const { page } of clip.frames) imageOf(sheet.pages[page].image);
    Object.assign(scrubber, { max: clip.frames.length - 1, value: 0 });
    const facts = [
      `${clip.fps} fps`,
      clip.loops ? 'loops' : 'plays once',
      `cell ${sheet.cell.width}×${sheet.cell.height}`,
      `pivot ${sheet.pivot.x}, ${sheet.pivot.y}`,
    ];
    element('facts').textContent = facts
      .concat(sheet.premultiplied ? 'premultiplied, so edges look darker here than in the game' : [])
      .join(' · ');
    setPlaying(isPlaying);
    draw();
  };

  const tick = (): void => {
    const { frames, fps, loops } = choices[clipList.selectedIndex].clip;
    // A clip that plays once rests on its end for a moment before it is shown again.
    const cycle = frames.length + (loops ? 0 : Math.ceil(fps / 2));
    const index = Math.min(frames.length - 1, Math.floor(((performance.now() - startedAt) * fps) / 1000) % cycle);
    if (isPlaying && index !== scrubber.valueAsNumber) {
      scrubber.valueAsNumber = index;
      draw();
    }
    requestAnimationFrame(tick);
  };

  clipList.append(
    ...choices.map(({ sheet, clip }) => new Option(sheets.length > 1 ? `${sheet.name}: ${clip.name}` : clip.name)),
  );
  clipList.onchange = chooseClip;
  element('play').onclick = () => setPlaying(!isPlaying);
  scrubber.oninput = () => setPlaying(false);
  document.addEventListener('input', (event) => event.target === clipList || draw());
  addEventListener('resize', draw);
  chooseClip();
  tick();
}
