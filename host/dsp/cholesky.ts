/**
 * Solves a symmetric positive system by Cholesky's method, reading only the lower triangle and overwriting it. An
 * unknown that the earlier ones already account for is set to zero.
 */
export function solveNormal(matrix: number[][], right: number[]): number[] {
  const size = right.length;
  const solution = [...right];
  for (let row = 0; row < size; row++) {
    const line = matrix[row];
    for (let column = 0; column <= row; column++) {
      let sum = line[column];
      for (let k = 0; k < column; k++) sum -= line[k] * matrix[column][k];
      if (column < row) line[column] = sum / matrix[column][column];
      else line[row] = sum > 1e-11 * line[row] ? Math.sqrt(sum) : Number.POSITIVE_INFINITY;
    }
    for (let k = 0; k < row; k++) solution[row] -= line[k] * solution[k];
    solution[row] /= line[row];
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let k = row + 1; k < size; k++) solution[row] -= matrix[k][row] * solution[k];
    solution[row] /= matrix[row][row];
  }
  return solution;
}
