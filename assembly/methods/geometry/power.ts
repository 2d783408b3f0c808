/** The cost of a squared distance. */
export function raise(square: f64, power: f64): f64 {
  if (power === 2) return square;
  const distance = sqrt(square);
  if (power === 1) return distance;
  return power === 3 ? square * distance : power === 1.5 ? distance * sqrt(distance) : distance ** power;
}

export function raisePair(squares: v128, power: f64): v128 {
  if (power === 1) return f64x2.sqrt(squares);
  return f64x2(raise(f64x2.extract_lane(squares, 0), power), raise(f64x2.extract_lane(squares, 1), power));
}
