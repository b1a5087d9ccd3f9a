import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

const sweepMs = 250;

/**
 * Node closes idle connections once, when the server closes. That misses those that fall idle later, and those that a
 * client opened in advance and never used; either would hold a shutdown until its timeout.
 */
export function closeIdleConnectionsOnShutdown(app: FastifyInstance): void {
  const sockets = new Set<Socket>();
  app.server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });
  app.addHook('preClose', (done) => {
    const sweep = setInterval(() => {
      app.server.closeIdleConnections();
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
      if (sockets.size === 0) clearInterval(sweep);
    }, sweepMs).unref();
    done();
  });
}
