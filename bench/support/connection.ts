import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { pack, unpack } from 'msgpackr';
import type { Tensor } from '../../dist/index.js';

export type Wire = 'msgpack' | 'json';

interface Pending {
  resolve(body: Buffer): void;
  reject(error: Error): void;
}

function isTensor(value: unknown): value is Tensor {
  return typeof value === 'object' && value !== null && 'data' in value;
}

/** A request's fields with its tensors packed. */
export function packed(fields: object, wire: Wire): object {
  const packTensor = ({ shape, data }: Tensor): object => {
    const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
    return { shape, dtype: 'complex64', data: wire === 'json' ? bytes.toString('base64') : bytes };
  };
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => [name, isTensor(value) ? packTensor(value) : value]),
  );
}

export function encodeRequest(path: string, fields: object, wire: Wire): Uint8Array[] {
  const body =
    wire === 'json' ? Buffer.from(JSON.stringify(packed(fields, wire)), 'latin1') : pack(packed(fields, wire));
  const head = `POST ${path} HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/${wire}\r\ncontent-length: ${body.length}\r\n\r\n`;
  return [Buffer.from(head), body];
}

/** One kept-alive loopback connection, one request at a time. Node's own client would cost more than the service. */
export class Connection {
  private socket!: Socket;
  private pending: Pending | undefined;
  private body: Buffer | undefined;
  private received = 0;
  private head = '';

  static async open(port: number): Promise<Connection> {
    const connection = new Connection();
    const buffer = Buffer.allocUnsafe(2 ** 20);
    const callback = (length: number): boolean => connection.receive(buffer.subarray(0, length));
    connection.socket = connect({ port, host: '127.0.0.1', noDelay: true, onread: { buffer, callback } });
    connection.socket.on('close', () => connection.pending?.reject(new Error('the service closed the connection')));
    await once(connection.socket, 'connect');
    return connection;
  }

  private receive(chunk: Buffer): boolean {
    let start = 0;
    if (!this.body) {
      start = chunk.indexOf('\r\n\r\n') + 4;
      this.head = chunk.toString('latin1', 0, start);
      this.body = Buffer.allocUnsafe(Number(/content-length: (\d+)/i.exec(this.head)?.[1]));
      this.received = 0;
    }
    const { body, pending } = this;
    this.received += chunk.copy(body, this.received, start);
    if (this.received < body.length) return true;
    this.body = this.pending = undefined;
    if (this.head.startsWith('HTTP/1.1 200')) pending?.resolve(body);
    else pending?.reject(new Error(`${this.head}${body}`));
    return true;
  }

  send(request: readonly Uint8Array[]): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
      this.socket.cork();
      for (const part of request) this.socket.write(part);
      this.socket.uncork();
    });
  }

  /** The whole call, as a client sees it: from its arrays to the reply's fields and the precoder's bytes. */
  async call(path: string, fields: object, wire: Wire): Promise<Record<string, unknown>> {
    const body = await this.send(encodeRequest(path, fields, wire));
    if (wire === 'msgpack') return unpack(body);
    const reply = JSON.parse(body.toString('latin1'));
    reply.precoder.data = Buffer.from(reply.precoder.data, 'base64');
    return reply;
  }

  close(): void {
    this.socket.destroy();
  }
}
