import { damaged } from '../faults.js';
import { checkVariableCount } from '../stored-array.js';
import { Cursor, unsupported } from './cursor.js';

export const messageTypes = {
  dataspace: 0x01,
  datatype: 0x03,
  externalFiles: 0x07,
  layout: 0x08,
  filters: 0x0b,
  attribute: 0x0c,
  continuation: 0x10,
  symbolTable: 0x11,
} as const;

/** Messages and tree entries that one file may make us visit. It ends any loop of addresses. */
const maxVisits: number = 2 ** 18;
const maxTreeDepth: number = 16;
const sharedMessageFlag: number = 2;
const softLinkCache: number = 2;

/** A dataset or a group: the messages of its header. */
export class Hdf5Object {
  constructor(private readonly messages: readonly { type: number; body: Uint8Array }[]) {}

  all(type: number): Cursor[] {
    return this.messages.filter((message) => message.type === type).map(({ body }) => new Cursor(body));
  }

  first(type: number): Cursor | undefined {
    return this.all(type)[0];
  }
}

interface Member {
  name: string;
  /** None for a link, which is never followed. */
  address: number | undefined;
}

interface TreeEntry {
  key: Cursor;
  address: number;
}

/** HDF5 in its earliest layout, as MATLAB writes it: version 1 object headers and B-trees, 8-byte addresses. */
export class Hdf5File {
  private visits: number = 0;

  /** @param bytes from the superblock on */
  constructor(private readonly bytes: Uint8Array) {}

  at(address: number): Cursor {
    return new Cursor(this.bytes).skip(address);
  }

  rootMembers(): Member[] {
    const table = this.object(this.rootAddress()).first(messageTypes.symbolTable);
    if (!table) throw unsupported('HDF5 link messages');
    const [treeAddress, heapAddress] = table.uints(2, 8);
    const namesAddress = this.at(heapAddress).expect('HEAP').skip(20).uint(8);
    const members: Member[] = [];
    for (const leaf of this.treeEntries(treeAddress, 8)) {
      const node = this.at(leaf.address).expect('SNOD').skip(2);
      for (let left = node.uint(2); left > 0; left--) {
        const [nameOffset, address] = node.uints(2, 8);
        const isLink = node.uint(4) === softLinkCache;
        node.skip(20);
        members.push({ name: this.at(namesAddress + nameOffset).name(), address: isLink ? undefined : address });
        checkVariableCount(members.length);
      }
    }
    return members;
  }

  object(address: number): Hdf5Object {
    const header = this.at(address);
    if (header.uint(1) !== 1) throw unsupported('a newer HDF5 object header');
    const firstBlockBytes = header.skip(7).uint(4);
    const blocks = [new Cursor(header.skip(4).take(firstBlockBytes))];
    const messages = [];
    for (const block of blocks) {
      while (block.remaining >= 8) {
        this.countVisit();
        const [type, byteCount] = block.uints(2, 2);
        const shared = block.uint(1) & sharedMessageFlag;
        const body = block.skip(3).take(byteCount);
        if (type === messageTypes.continuation) {
          const [next, nextBytes] = new Cursor(body).uints(2, 8);
          blocks.push(new Cursor(this.at(next).take(nextBytes)));
        } else if (shared) {
          throw unsupported('shared HDF5 messages');
        } else {
          messages.push({ type, body });
        }
      }
    }
    return new Hdf5Object(messages);
  }

  /** The entries on the leaves of a B-tree, in order. */
  *treeEntries(address: number, keyBytes: number, depth = 0): Generator<TreeEntry> {
    if (depth > maxTreeDepth) throw damaged('.mat', 'an HDF5 tree refers to itself');
    const node = this.at(address).expect('TREE').skip(1);
    const level = node.uint(1);
    const count = node.uint(2);
    node.skip(16);
    for (let i = 0; i < count; i++) {
      this.countVisit();
      const entry = { key: new Cursor(node.take(keyBytes)), address: node.uint(8) };
      if (level === 0) yield entry;
      else yield* this.treeEntries(entry.address, keyBytes, depth + 1);
    }
  }

  private rootAddress(): number {
    const superblock = this.at(0).expect('\x89HDF\r\n\x1a\n');
    const version = superblock.uint(1);
    if (version > 1) throw unsupported(`version ${version} of the HDF5 superblock`);
    const [addressBytes, lengthBytes] = superblock.skip(4).uints(2, 1);
    if (addressBytes !== 8 || lengthBytes !== 8) throw unsupported('short HDF5 addresses');
    // Tree parameters and flags; four addresses; the root's name.
    return superblock.skip((version === 0 ? 9 : 13) + 32 + 8).uint(8);
  }

  private countVisit(): void {
    if (++this.visits > maxVisits) throw unsupported(`more than ${maxVisits} HDF5 chunks and messages`);
  }
}
