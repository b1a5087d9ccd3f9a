import { SchedulerError } from '../../../core/errors.js';
import { type Line, lineFault } from './lines.js';

/** A space stands for any run of white space. */
export type Delimiter = ';' | '|' | '\t' | ',' | ' ';

/** Parentheses and quotes keep a cell whole. Their reach is bounded, so a stray one costs little. */
const group: string = String.raw`\([^()]{0,200}\)|"[^"]{0,200}"`;
const groups: RegExp = new RegExp(group, 'g');
const maxCellParts: number = 1000;

/** With spaces as the delimiter, `1 + 2i` is still one cell: no number ends or starts with a lone sign. */
const spacedCell: RegExp = new RegExp(
  String.raw`(?:${group}|\s{1,4}[+\-−]\s{1,20}(?=[\d.ij])|\S){1,${maxCellParts}}`,
  'g',
);

function delimitedCell(delimiter: string): RegExp {
  return new RegExp(`(?<=^|[${delimiter}])(?:${group}|[^${delimiter}]){0,${maxCellParts}}`, 'g');
}

const cellPatterns: Record<Delimiter, RegExp> = {
  ';': delimitedCell(';'),
  '|': delimitedCell('|'),
  '\t': delimitedCell('\t'),
  ',': delimitedCell(','),
  ' ': spacedCell,
};

/** A comma may be a decimal mark, so any other delimiter comes first. */
export function detectDelimiter(row: Line): Delimiter {
  const bare = row.text.slice(0, 4096).replace(groups, '0');
  if (/;[\s;]{0,20}[^\s;]/.test(bare)) return ';';
  if (bare.includes('|')) return '|';
  if (/,\s/.test(bare)) return ',';
  if (/\S {0,20}\t{1,20} {0,20}\S/.test(bare) && !/\t,/.test(bare)) return '\t';
  return bare.includes(',') ? ',' : ' ';
}

/** The cells of a line, trimmed and unquoted, less the empty ones at its end. */
export function splitCells(line: Line, delimiter: Delimiter, maxCells: number): string[] {
  const trimmed = line.text.trimEnd();
  // A semicolon ends each row of a MATLAB literal.
  const text = trimmed.endsWith(';') ? trimmed.slice(0, -1) : trimmed;
  const cells: string[] = [];
  for (const [cell] of text.matchAll(cellPatterns[delimiter])) {
    if (cell.length >= maxCellParts)
      throw lineFault(line, `has a cell of ${maxCellParts} characters or more; use one delimiter throughout`);
    if (cells.push(unquoted(cell.trim())) > maxCells) {
      const detail = `line ${line.number} has over ${maxCells} cells, more than a channel may have; write one row to a line`;
      throw new SchedulerError('too_large', detail, '/channel');
    }
  }
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** A spreadsheet marks text with a leading apostrophe, and Python's repr wraps it in two. */
function unquoted(cell: string): string {
  if (cell.length > 1 && cell[0] === '"' && cell.endsWith('"')) return cell.slice(1, -1).trim();
  return cell[0] === "'" ? cell.slice(1, cell.endsWith("'") ? -1 : undefined) : cell;
}
