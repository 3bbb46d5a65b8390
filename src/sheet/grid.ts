import type { Size } from '../rig/geometry.js';
import { RigbakeError } from '../support/errors.js';
import { type LayoutOptions, type PageLayout, pageSize, usableSide } from './layout.js';

export interface Grid {
  columns: number;
  /** The most rows that a page holds. */
  rows: number;
  /** Pixels around the grid, and between its cells. */
  margin: number;
  spacing: number;
}

function lengthOf(count: number, cell: number, { margin, spacing }: Grid): number {
  return 2 * margin + count * (cell + spacing) - spacing;
}

/**
 * Plans a grid for `count` cells. Without `columns`, a page is as nearly square as it can be.
 * Undefined if one cell, or a row of `columns` cells, does not fit on a page.
 */
export function planGrid(count: number, cell: Size, options: LayoutOptions, columns?: number): Grid | undefined {
  const side = usableSide(options);
  const grid = { columns: 0, rows: 0, margin: options.extrude, spacing: options.padding + 2 * options.extrude };
  const cellsThatFit = (length: number, size: number): number =>
    Math.floor((length - 2 * grid.margin + grid.spacing) / (size + grid.spacing));
  grid.rows = cellsThatFit(side, cell.height);
  const squareColumns = Math.max(
    Math.ceil(Math.sqrt((count * cell.height) / cell.width)),
    Math.ceil(count / grid.rows),
  );
  grid.columns = columns ?? Math.min(count, squareColumns, cellsThatFit(side, cell.width));
  if (grid.rows < 1 || grid.columns < 1 || grid.columns > cellsThatFit(side, cell.width)) return undefined;

  // Engines derive the number of columns from the page's width. So if rounding the page's size up makes room for more
  // columns, the grid must use them.
  const rows = Math.min(grid.rows, Math.ceil(count / grid.columns));
  const page = pageSize(
    { width: lengthOf(grid.columns, cell.width, grid), height: lengthOf(rows, cell.height, grid) },
    options,
  );
  const impliedColumns = cellsThatFit(page.width, cell.width);
  if (columns !== undefined && impliedColumns !== columns && count > columns) {
    throw new RigbakeError(
      `a page of that shape is ${impliedColumns} cells wide, so an engine would not find ${columns} columns on it`,
      'Leave out --columns, or --power-of-two and --square.',
    );
  }
  return { ...grid, columns: impliedColumns };
}

/** Places `count` equal cells row by row, on as many pages as they need. */
export function layOutGrid(count: number, cell: Size, grid: Grid, options: LayoutOptions): PageLayout[] {
  const { columns, margin, spacing } = grid;
  const perPage = columns * grid.rows;
  return Array.from({ length: Math.ceil(count / perPage) }, (_, page) => {
    const packedItems = Array.from({ length: Math.min(perPage, count - page * perPage) }, (_, index) => ({
      item: page * perPage + index,
      x: margin + (index % columns) * (cell.width + spacing),
      y: margin + Math.floor(index / columns) * (cell.height + spacing),
      rotated: false,
    }));
    const content = {
      width: lengthOf(columns, cell.width, grid),
      height: lengthOf(Math.ceil(packedItems.length / columns), cell.height, grid),
    };
    return { ...pageSize(content, options), packedItems };
  });
}
