import { cellFault, type Line } from './lines.js';

interface Place {
  line: Line;
  column: number;
  cell: string;
}

/** `1,234` is a thousand and more in English, and just over one in German. */
const maybeThousands: RegExp = /^[+-]?[1-9]\d{0,2},\d{3}$/;
/** The comma of `(1,2)` parts two numbers. */
const pair: RegExp = /^\([^ij]*\)$/i;

/** Watches the numbers of one table, which must agree on their decimal mark. */
export class DecimalMarks {
  private point: Place | undefined;
  private comma: Place | undefined;

  /** @param commaIsDecimal whether the delimiter alone settles it, as a semicolon does */
  constructor(private commaIsDecimal: boolean) {}

  note(line: Line, column: number, cell: string): void {
    if (!this.point && cell.includes('.')) this.point = { line, column, cell };
    if (!cell.includes(',') || pair.test(cell)) return;
    this.comma ??= { line, column, cell };
    this.commaIsDecimal ||= !maybeThousands.test(cell);
  }

  check(): void {
    if (!this.comma) return;
    const { line, column, cell } = this.comma;
    const mend = 'write every number with a decimal point and no thousands separator';
    if (this.point) {
      throw cellFault(
        line,
        column,
        cell,
        `, with a comma, but line ${this.point.line.number} has a decimal point; ${mend}`,
      );
    }
    if (!this.commaIsDecimal)
      throw cellFault(line, column, cell, `, whose comma may mark decimals or thousands; ${mend}`);
  }
}
