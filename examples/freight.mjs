// Freight with spare capacity: the plants could make more than the markets need, and no lane takes over 40 tonnes.
import { entries, solve, verify } from "axial-transport";

const plants = ["Gdańsk", "Lyon", "Porto"];
const markets = ["Berlin", "Madrid", "Milan"];
const vehicles = ["rail", "truck"];

const problem = {
  // Euros a tonne, by plant, market and vehicle. Infinity closes a lane.
  cost: [
    [
      [21, 26],
      [Infinity, 131],
      [48, 74],
    ],
    [
      [41, 60],
      [45, 61],
      [24, 23],
    ],
    [
      [Infinity, 133],
      [27, 29],
      [68, 97],
    ],
  ],
  marginals: [{ max: [70, 90, 70] }, [80, 60, 55], { max: [90, 130] }],
  capacity: 40,
};
const solution = solve(problem);

console.log(`${solution.status}: ${solution.value} euros, verified: ${verify(problem, solution).ok}`);
for (const { index, mass } of entries(solution.plan)) {
  console.log(`${mass} t from ${plants[index[0]]} to ${markets[index[1]]} by ${vehicles[index[2]]}`);
}
// A binding max has a negative potential: what one more tonne of it would change the cost by.
for (const [plant, price] of solution.potentials[0].entries()) {
  if (price < 0) console.log(`One more tonne at ${plants[plant]} would save ${-price} euros.`);
}
