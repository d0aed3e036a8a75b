/** Gaussian elimination with partial pivoting. It skips zeros, so banded matrices cost far less than full ones. */
export class Lu {
  /** Row by row. Fill it, then `factor`. */
  readonly entries: Float64Array;
  private readonly pivots: Int32Array;

  constructor(readonly size: number) {
    this.entries = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
  }

  /** False if the matrix is singular. */
  factor(): boolean {
    const { entries: a, size: n } = this;
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let row = k + 1; row < n; row++) if (Math.abs(a[row * n + k]!) > Math.abs(a[best * n + k]!)) best = row;
      const pivot = a[best * n + k]!;
      if (pivot === 0 || !Number.isFinite(pivot)) return false;
      this.pivots[k] = best;
      if (best !== k) for (let column = 0; column < n; column++) swap(a, k * n + column, best * n + column);
      let end = n;
      while (a[k * n + end - 1] === 0) end--;
      for (let row = k + 1; row < n; row++) {
        if (a[row * n + k] === 0) continue;
        const factor = a[row * n + k]! / pivot;
        a[row * n + k] = factor;
        for (let column = k + 1; column < end; column++) a[row * n + column]! -= factor * a[k * n + column]!;
      }
    }
    return true;
  }

  /** Overwrites the right-hand side with the solution. */
  solve(x: Float64Array): void {
    const { entries: a, size: n } = this;
    for (let row = 0; row < n; row++) {
      swap(x, row, this.pivots[row]!);
      let sum = x[row]!;
      for (let column = 0; column < row; column++) sum -= a[row * n + column]! * x[column]!;
      x[row] = sum;
    }
    for (let row = n - 1; row >= 0; row--) {
      let sum = x[row]!;
      for (let column = row + 1; column < n; column++) sum -= a[row * n + column]! * x[column]!;
      x[row] = sum / a[row * n + row]!;
    }
  }
}

function swap(values: Float64Array, one: number, other: number): void {
  const kept = values[one]!;
  values[one] = values[other]!;
  values[other] = kept;
}

/** As many independent columns as there are rows, by complete pivoting, or nothing if the rank is lower. */
export function pivotColumns(matrix: readonly (readonly number[])[]): number[] | undefined {
  const rows = new Set(matrix.map((row) => [...row]));
  const chosen: number[] = [];
  while (rows.size > 0) {
    let best = { size: 0, row: [] as number[], column: 0 };
    for (const row of rows) {
      row.forEach((entry, column) => {
        if (Math.abs(entry) > best.size) best = { size: Math.abs(entry), row, column };
      });
    }
    if (best.size === 0) return undefined;
    rows.delete(best.row);
    chosen.push(best.column);
    for (const row of rows) {
      const factor = row[best.column]! / best.row[best.column]!;
      for (let column = 0; column < row.length; column++) row[column]! -= factor * best.row[column]!;
      row[best.column] = 0;
    }
  }
  return chosen;
}
