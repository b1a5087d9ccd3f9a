// The floor under the service: Fastify reading a body and answering nothing.
import { fastify } from 'fastify';

const app = fastify();
app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
app.post('/*', (_request, reply) => void reply.send('{}'));
app.get('/health/ready', (_request, reply) => void reply.send('{}'));
await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
