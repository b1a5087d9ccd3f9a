import type { Limits } from '../../../core/limits.js';
import { entryCount } from '../../../core/tensor.js';
import { checkByteCount, damaged } from '../faults.js';
import { type Cursor, unsupported } from './cursor.js';
import { type Hdf5File, type Hdf5Object, messageTypes } from './file.js';
import { checkFilters, undoFilters } from './filters.js';
import { readFilterIds } from './messages.js';

/** A row-major block of entries: a dataset, or one of its chunks. */
interface Block {
  dimensions: readonly number[];
  entryBytes: number;
}

const layoutClasses = { compact: 0, contiguous: 1, chunked: 2 } as const;

function blockBytes({ dimensions, entryBytes }: Block): number {
  return entryCount(dimensions) * entryBytes;
}

/** All the entries of a dataset, in row-major order. */
export function readStorage(file: Hdf5File, object: Hdf5Object, dataset: Block, limits: Limits): Uint8Array {
  if (object.first(messageTypes.externalFiles)) throw unsupported('data kept in other files');
  const layout = object.first(messageTypes.layout);
  if (!layout) throw damaged('.mat', 'a dataset has no layout');
  const [version, layoutClass] = layout.uints(2, 1);
  if (version !== 3 || layoutClass > layoutClasses.chunked) throw unsupported(`version ${version} of the HDF5 layout`);

  if (layoutClass === layoutClasses.chunked) {
    const pipeline = object.first(messageTypes.filters);
    return readChunks(file, layout, pipeline ? readFilterIds(pipeline) : [], dataset, limits);
  }
  const bytes =
    layoutClass === layoutClasses.compact ? layout.take(layout.uint(2)) : file.at(layout.uint(8)).take(layout.uint(8));
  if (bytes.length !== blockBytes(dataset)) throw damaged('.mat', 'the data of a dataset does not match its size');
  return bytes;
}

function readChunks(file: Hdf5File, layout: Cursor, filterIds: number[], dataset: Block, limits: Limits): Uint8Array {
  const rank = layout.uint(1) - 1;
  const treeAddress = layout.uint(8);
  const chunk = { dimensions: layout.uints(rank, 4), entryBytes: layout.uint(4) };
  const matches = rank > 0 && rank === dataset.dimensions.length && chunk.entryBytes === dataset.entryBytes;
  if (!matches || chunk.dimensions.includes(0)) throw damaged('.mat', 'the chunks of a dataset do not match it');
  checkFilters(filterIds);
  // Chunks at the edges are stored whole.
  const chunkCount = entryCount(dataset.dimensions.map((length, axis) => Math.ceil(length / chunk.dimensions[axis])));
  checkByteCount('the array, unpacked,', chunkCount * blockBytes(chunk), limits.maxBinaryBytes);

  const target = new Uint8Array(blockBytes(dataset));
  const seen = new Set<string>();
  for (const { key, address } of file.treeEntries(treeAddress, 8 * (rank + 2))) {
    const [storedBytes, skippedMask] = key.uints(2, 4);
    const corner = key.uints(rank, 8);
    const onGrid = corner.every((at, axis) => at < dataset.dimensions[axis] && at % chunk.dimensions[axis] === 0);
    if (!onGrid || seen.has(corner.join())) throw damaged('.mat', 'a chunk is out of place');
    seen.add(corner.join());
    const applied = filterIds.filter((_, position) => !((skippedMask >>> position) & 1));
    const bytes = undoFilters(file.at(address).take(storedBytes), applied, blockBytes(chunk), chunk.entryBytes);
    copyChunk(bytes, chunk, corner, target, dataset);
  }
  if (seen.size < chunkCount) throw unsupported('an array of which parts were never written');
  return target;
}

function copyChunk(source: Uint8Array, chunk: Block, corner: number[], target: Uint8Array, dataset: Block): void {
  const { entryBytes } = dataset;
  const copy = (axis: number, sourceRow: number, targetRow: number): void => {
    const count = Math.min(chunk.dimensions[axis], dataset.dimensions[axis] - corner[axis]);
    const from = sourceRow * chunk.dimensions[axis];
    const to = targetRow * dataset.dimensions[axis] + corner[axis];
    if (axis === corner.length - 1)
      target.set(source.subarray(from * entryBytes, (from + count) * entryBytes), to * entryBytes);
    else for (let i = 0; i < count; i++) copy(axis + 1, from + i, to + i);
  };
  copy(0, 0, 0);
}
