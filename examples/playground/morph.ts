import { entries, type PlanEntry, wassersteinProblem } from "axial-transport";
import type { Pool } from "axial-transport/pool";
import { byId, figure, html, onFiles, type Picked, say } from "./dom.js";

const SIDE = 96;

interface Picture {
  /** How far each pixel is from the background. */
  ink: Float64Array;
  isOnDark: boolean;
}

async function readPicture(file: Picked): Promise<Picture> {
  const bitmap = await createImageBitmap(await file.read()).catch(() =>
    Promise.reject(new Error(`${file.name} is not a picture that this browser reads.`)),
  );
  const context = html("canvas", { width: SIDE, height: SIDE }).getContext("2d") as CanvasRenderingContext2D;
  const scale = SIDE / Math.max(bitmap.width, bitmap.height);
  // Whole pixels, since a rim that is half covered would count as ink.
  const [width, height] = [bitmap.width, bitmap.height].map((length) => Math.max(1, Math.round(length * scale)));
  const [left, top] = [(SIDE - width) >> 1, (SIDE - height) >> 1];
  context.imageSmoothingQuality = "high";
  context.drawImage(bitmap, left, top, width, height);
  const { data } = context.getImageData(0, 0, SIDE, SIDE);
  const light = Float64Array.from(
    { length: SIDE * SIDE },
    (_, k) => (0.3 * data[4 * k] + 0.59 * data[4 * k + 1] + 0.11 * data[4 * k + 2]) / 255,
  );
  const cover = light.map((_, k) => data[4 * k + 3] / 255);
  // The background is what runs round the picture itself. Where that is clear, the shape is whatever is not.
  const rim = [...light.keys()].filter((k) => {
    const [x, y] = [(k % SIDE) - left, Math.floor(k / SIDE) - top];
    return x >= 0 && x < width && y >= 0 && y < height && (x === 0 || y === 0 || x === width - 1 || y === height - 1);
  });
  const isClear = 2 * rim.filter((k) => cover[k] < 0.5).length > rim.length;
  const shades = isClear ? [...light.filter((_, k) => cover[k] >= 0.5)] : rim.map((k) => light[k]);
  const usual = shades.sort((a, b) => a - b)[shades.length >> 1] ?? 0;
  const isOnDark = isClear ? usual > 0.5 : usual < 0.5;
  const ground = isClear ? Number(!isOnDark) : usual;
  const ink = light.map(
    (shade, k) => cover[k] * Math.max(0, Math.round(255 * (isOnDark ? shade - ground : ground - shade))),
  );
  if (!ink.some((mass) => mass > 0)) throw new Error(`${file.name} is blank, so it has nothing to move.`);
  return { ink, isOnDark };
}

/** Each mass has gone `share` of its way, and is spread over the four pixels round it. */
function drawMorph(cells: PlanEntry[], pictures: Picture[], share: number): HTMLCanvasElement {
  const ink = new Float64Array((SIDE + 1) * (SIDE + 1));
  for (const {
    index: [from, to],
    mass,
  } of cells) {
    const row = (1 - share) * Math.floor(from / SIDE) + share * Math.floor(to / SIDE);
    const column = (1 - share) * (from % SIDE) + share * (to % SIDE);
    const at = Math.floor(row) * (SIDE + 1) + Math.floor(column);
    const [down, right] = [row % 1, column % 1];
    ink[at] += mass * (1 - down) * (1 - right);
    ink[at + 1] += mass * (1 - down) * right;
    ink[at + SIDE + 1] += mass * down * (1 - right);
    ink[at + SIDE + 2] += mass * down * right;
  }
  const [first, second] = pictures.map((picture) => picture.ink.reduce((a, b) => a + b, 0));
  const total = (1 - share) * first + share * second;
  const image = new ImageData(SIDE, SIDE);
  for (let k = 0; k < SIDE * SIDE; k++) {
    const amount = total * ink[k + Math.floor(k / SIDE)];
    image.data.fill(pictures[0].isOnDark ? amount : 255 - amount, 4 * k, 4 * k + 3)[4 * k + 3] = 255;
  }
  const canvas = html("canvas", {
    width: SIDE,
    height: SIDE,
    role: "img",
    "aria-label": "One picture on its way to the other",
  });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** Takes two pictures, together or one after the other. */
export function startMorph(pool: Pool): void {
  const [status, slider] = [byId("barycenter-status"), byId<HTMLInputElement>("morph")];
  let pictures: Picture[] = [];
  let redraw = (): void => {};

  const take = async (files: Picked[]): Promise<void> => {
    const read = await Promise.all(files.slice(0, 2).map(readPicture));
    const own = [...pictures, ...read].slice(-2);
    pictures = own;
    say(status, own.length < 2 ? "Now drop a second picture." : "Solving");
    if (own.length < 2) return;
    const [a, b] = own.map(({ ink }) => ({ grid: { data: ink, shape: [SIDE, SIDE] } }));
    const { plan, value, stats, status: verdict } = await pool.solve(wassersteinProblem(a, b));
    if (pictures !== own) return;
    const cells = entries(plan);
    redraw = () => byId("barycenter-picture").replaceChildren(drawMorph(cells, own, slider.valueAsNumber / 100));
    redraw();
    byId("morph-controls").hidden = false;
    say(
      status,
      `${verdict === "optimal" ? "Optimal" : "Stopped"}: a distance of ${figure(Math.sqrt(value), 4)} pixels · ${figure(stats.milliseconds, 3)} ms`,
    );
  };

  onFiles(byId<HTMLInputElement>("pictures"), (files) =>
    take(files).catch((error: Error) => say(status, error.message, true)),
  );
  slider.addEventListener("input", () => redraw());
}
