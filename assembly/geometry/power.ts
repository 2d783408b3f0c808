/** The cost of a squared distance. */
export function raise(square: f64, power: f64): f64 {
  if (power === 2) return square;
  const distance = sqrt(square);
  if (power === 1) return distance;
  return power === 3 ? square * distance : power === 1.5 ? distance * sqrt(distance) : distance ** power;
}
