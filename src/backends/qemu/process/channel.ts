import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';

/** A socket to which QEMU connects. We listen only until it has connected, so a running QEMU has no open port. */
export interface Channel {
  /** QEMU's -chardev option for it, when run in the private folder. */
  readonly option: string;
  readonly socket: Promise<Socket>;
  close(): void;
}

/** What fits in a sockaddr_un on every system. */
const LONGEST_SOCKET_PATH = 100;

/** Listens on a unix socket in the private `folder`, or on loopback where a unix socket is not possible. */
export async function openChannel(id: string, folder: string): Promise<Channel> {
  const path = join(folder, id);
  const useLoopback = process.platform === 'win32' || Buffer.byteLength(path) > LONGEST_SOCKET_PATH;
  const server = createServer({ noDelay: true });
  server.maxConnections = 1;
  let accepted: Socket | undefined;
  const socket = new Promise<Socket>((resolve) => {
    server.once('connection', (connection) => {
      server.close();
      // The socket closes after an error, and its users handle that event.
      accepted = connection.on('error', () => undefined);
      resolve(connection);
    });
  });
  await once(server.listen(useLoopback ? { host: '127.0.0.1', port: 0 } : { path }), 'listening');
  const address = server.address();
  const where = typeof address === 'string' ? `path=${id}` : `host=127.0.0.1,port=${address?.port ?? 0},nodelay=on`;
  return {
    option: `socket,id=${id},${where}`,
    socket,
    close() {
      server.close();
      accepted?.destroy();
    },
  };
}
