import type { Socket } from "node:net";
import type { ChannelCredentials, ChannelOptions } from "@grpc/grpc-js";
import { SchedulerServiceClient } from "../generated/gos/v1/scheduler.js";

/** Time for a healthy connection to end in good order. */
const LINGER_MS = 1_000;

/**
 * A gRPC channel whose sockets end with it. By itself, grpc-js waits without limit for a silent peer to finish a TLS
 * handshake or a goodbye, which leaks a socket per attempt and keeps the process alive.
 */
export class Channel {
  readonly stub: SchedulerServiceClient;
  calls = 0;
  readonly #sockets = new Set<Socket>();
  #isClosed = false;

  constructor(target: string, credentials: ChannelCredentials, options: ChannelOptions) {
    const observed = observeSockets(credentials, (socket) => {
      if (this.#isClosed) socket.destroy();
      this.#sockets.add(socket.once("close", () => this.#sockets.delete(socket)));
    });
    this.stub = new SchedulerServiceClient(target, observed, options);
  }

  close(): void {
    this.#isClosed = true;
    this.stub.close();
    setTimeout(() => this.#sockets.forEach((socket) => socket.destroy()), LINGER_MS).unref();
  }
}

/** Credentials are the one place where grpc-js shows its sockets. */
function observeSockets(credentials: ChannelCredentials, onSocket: (socket: Socket) => void): ChannelCredentials {
  const observed = Object.create(credentials) as ChannelCredentials;
  observed._createSecureConnector = (...args) => {
    const connector = credentials._createSecureConnector(...args);
    const connect = connector.connect.bind(connector);
    connector.connect = (socket) => {
      onSocket(socket);
      return connect(socket);
    };
    return connector;
  };
  return observed;
}
