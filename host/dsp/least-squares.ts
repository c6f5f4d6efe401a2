// Small dense least-squares problems, by their normal equations.
import { solveNormal } from "./cholesky.js";
import { gramTriangle } from "./vectors.js";

export interface Fit {
  weights: number[];
  /** The energy that is left, to about 1e-15 of the target's. Too high if the fit was damped. */
  misfit: number;
}

/** How `columns` best make up `target`. `damping` is Marquardt's, and shortens the answer. */
export function fitColumns(columns: Float64Array[], target: Float64Array, damping = 0): Fit {
  const count = columns.length;
  const matrix = gramTriangle(columns.concat([target]));
  const right = matrix[count].slice(0, count);
  for (let row = 0; row < count; row++) matrix[row][row] *= 1 + damping;
  const weights = solveNormal(matrix, right);
  let misfit = matrix[count][count];
  for (let row = 0; row < count; row++) misfit -= weights[row] * right[row];
  return { weights, misfit };
}

export function fitWeights(columns: Float64Array[], target: Float64Array, damping = 0): number[] {
  return fitColumns(columns, target, damping).weights;
}
