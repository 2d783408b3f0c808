// Give one picture the palette of another: each colour goes to the mean of those that the optimal plan sends it to.
import { transfer, wasserstein } from "axial-transport";

const picture = (count, colourAt) => ({
  data: Uint8ClampedArray.from({ length: 3 * count }, (_, k) => colourAt(Math.floor(k / 3) / count)[k % 3]),
  shape: [count, 3],
});
const dusk = picture(900, (height) => [60 + 180 * height, 40 + 90 * height ** 2, 130 - 70 * height]);
const meadow = picture(1200, (height) => [40 + 70 * height ** 3, 110 + 110 * height, 30 + 200 * height ** 4]);

const { plan, distance } = wasserstein({ points: meadow }, { points: dusk });
const recoloured = Uint8ClampedArray.from(transfer(plan, dusk, { from: 1, to: 0 }).data);

console.log(`optimal: the palettes are ${distance.toFixed(1)} apart`);
for (const pixel of [0, 600, 1199]) {
  const [before, after] = [meadow.data, recoloured].map((data) => data.subarray(3 * pixel, 3 * pixel + 3).join(" "));
  console.log(`${before} becomes ${after}`);
}
